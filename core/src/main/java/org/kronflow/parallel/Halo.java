package org.kronflow.parallel;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.mpi.Communicator;
import org.kronflow.tile.Field;

/** Refreshes the ghost entries of an array from the ranks that own them. On one rank it does nothing. */
public final class Halo {
    /** For each peer in turn, the positions sent to it and those it fills. Both ends list them in the same order. */
    public static final class Plan {
        final int[] peers;
        final int[][] sent;
        final int[][] received;

        public Plan(int[] peers, int[][] sent, int[][] received) {
            this.peers = peers;
            this.sent = sent;
            this.received = received;
        }
    }

    private final Domain domain;
    private final Plan plan;
    private final int width;
    private final Communicator.@Nullable Transfer transfer;
    private final double[] outgoing;
    private final double[] incoming;
    private double[] data = new double[0];
    private int base;
    private int stride;
    private int spacing;

    public Halo(Domain domain, Plan plan, int width) {
        this.domain = domain;
        this.plan = plan;
        this.width = width;
        int[] sendCounts =
                Arrays.stream(plan.sent).mapToInt(list -> list.length * width).toArray();
        int[] receiveCounts = Arrays.stream(plan.received)
                .mapToInt(list -> list.length * width)
                .toArray();
        outgoing = new double[Arrays.stream(sendCounts).sum()];
        incoming = new double[Arrays.stream(receiveCounts).sum()];
        transfer = plan.peers.length == 0 ? null : domain.ranks().connect(plan.peers, sendCounts, receiveCounts);
    }

    /** Starts the exchange. The next sweep ends it, after its interior tiles. */
    public void begin(Field field) {
        begin(field.data(), field.index(0, 0), field.stride(), 1);
    }

    /** For an array whose positions lie {@code positionStride} apart. */
    public void begin(double[] array, int first, int componentStride, int positionStride) {
        spacing = positionStride;
        if (transfer == null) {
            return;
        }
        data = array;
        base = first;
        stride = componentStride;
        int at = 0;
        for (int[] list : plan.sent) {
            for (int c = 0; c < width; c++) {
                for (int position : list) {
                    outgoing[at++] = data[base + c * stride + spacing * position];
                }
            }
        }
        transfer.begin(outgoing);
        domain.await(this);
    }

    void end() {
        requireNonNull(transfer).end(incoming);
        int at = 0;
        for (int[] list : plan.received) {
            for (int c = 0; c < width; c++) {
                for (int position : list) {
                    data[base + c * stride + spacing * position] = incoming[at++];
                }
            }
        }
    }
}
