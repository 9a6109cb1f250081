package org.kronflow;

import static java.util.Objects.requireNonNull;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleBinaryOperator;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.mpi.Communicator;

/** Ranks that are threads, so that the distributed code is tested where there is no MPI. */
public final class ThreadRanks implements Communicator {
    private final int rank;
    private final CyclicBarrier barrier;
    private final double[][] offered;
    private final List<BlockingQueue<double[]>> wires;

    private ThreadRanks(int rank, CyclicBarrier barrier, double[][] offered, List<BlockingQueue<double[]>> wires) {
        this.rank = rank;
        this.barrier = barrier;
        this.offered = offered;
        this.wires = wires;
    }

    public static <T> List<T> run(int size, Function<Communicator, T> work) {
        CyclicBarrier barrier = new CyclicBarrier(size);
        double[][] offered = new double[size][];
        List<BlockingQueue<double[]>> wires = Stream.<BlockingQueue<double[]>>generate(LinkedBlockingQueue::new)
                .limit((long) size * size)
                .toList();
        try (ExecutorService pool = Executors.newFixedThreadPool(size)) {
            return IntStream.range(0, size)
                    .mapToObj(rank -> CompletableFuture.supplyAsync(
                            () -> work.apply(new ThreadRanks(rank, barrier, offered, wires)), pool))
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .toList();
        }
    }

    @Override
    public int rank() {
        return rank;
    }

    @Override
    public int size() {
        return offered.length;
    }

    @Override
    public void sum(double[] values, int count) {
        reduce(values, count, Double::sum);
    }

    @Override
    public void max(double[] values, int count) {
        reduce(values, count, Math::max);
    }

    private void reduce(double[] values, int count, DoubleBinaryOperator operation) {
        offered[rank] = Arrays.copyOf(values, count);
        wait(() -> barrier.await(20, TimeUnit.SECONDS));
        for (int r = 0; r < size(); r++) {
            assertEquals(count, offered[r].length);
            for (int k = 0; k < count; k++) {
                values[k] = r == 0 ? offered[0][k] : operation.applyAsDouble(values[k], offered[r][k]);
            }
        }
        wait(() -> barrier.await(20, TimeUnit.SECONDS));
    }

    private static <T> T wait(Callable<T> call) {
        try {
            return requireNonNull(call.call(), "a peer is silent");
        } catch (Exception e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public Transfer connect(int[] peers, int[] sendCounts, int[] receiveCounts) {
        return new Transfer() {
            @Override
            public void begin(double[] outgoing) {
                for (int p = 0, at = 0; p < peers.length; at += sendCounts[p++]) {
                    wires.get(rank * size() + peers[p]).add(Arrays.copyOfRange(outgoing, at, at + sendCounts[p]));
                }
            }

            @Override
            public void end(double[] incoming) {
                for (int p = 0, at = 0; p < peers.length; at += receiveCounts[p++]) {
                    BlockingQueue<double[]> wire = wires.get(peers[p] * size() + rank);
                    double[] message = ThreadRanks.wait(() -> wire.poll(20, TimeUnit.SECONDS));
                    assertEquals(receiveCounts[p], message.length);
                    System.arraycopy(message, 0, incoming, at, message.length);
                }
            }
        };
    }
}
