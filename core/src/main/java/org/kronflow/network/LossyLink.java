package org.kronflow.network;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.BiConsumer;
import org.kronflow.Heap;
import org.kronflow.kernel.EdgeBlocks;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Halo;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Tile;

/**
 * A link whose messages arrive whole or not at all. It takes a perfect link's Laplacian and corrects the arcs that lost
 * theirs. Fates are hashes, so each post knows which arcs will lose the next, and holds back their messages alone. Every
 * tile must therefore read each post exactly once.
 */
final class LossyLink implements Link {
    private final Network network;
    private final Channels channels;
    private final Laplacian[] phases;
    private final int width;
    private final Runnable onSend;
    private final Fates fates;
    private final Halo halo;
    private final int[] receivers;
    private final double[][] copies;

    /** A bit for each arc whose message is held, in words that no two tiles share. */
    private final long[] holding;

    /** From the place of a tile's first arc on, the blocks that it holds, in the order of their arcs. */
    private final double[] held;

    private Field sent;

    LossyLink(Network network, Channels channels, Laplacian[] phases, int width, Runnable onSend, Fates fates) {
        this.network = network;
        this.channels = channels;
        this.phases = phases;
        this.width = width;
        this.onSend = onSend;
        this.fates = fates;
        Heap.require(8.0 * width * network.arcs(), "the messages");
        halo = network.halo(width);
        receivers = channels.receivers();
        sent = network.domain().constant(0);
        held = new double[Heap.length((double) network.arcs() * width, "the messages")];
        holding = new long[network.arcs() / Long.SIZE + network.domain().tileCount() + 1];
        copies = new double[network.domain().workers()][network.mostArcsPerTile() * width];
    }

    void register(Ledger ledger, String name) {
        ledger.keep(name + " heard", new Heard());
        ledger.keep(name + " sent", AgentStore.NONE);
    }

    @Override
    public void send(Field x) {
        sent = x;
        fates.post();
        halo.begin(x);
        onSend.run();
    }

    @Override
    public void laplacian(Tile tile, Field out) {
        Laplacian perfect = phases[channels.phase() % phases.length];
        perfect.apply(tile, out, sent, width);
        double[] old = copies[tile.worker()];
        correct(tile, out, perfect.weights, old);
        hold(tile, old);
    }

    private int firstWord(Tile tile) {
        return network.start(tile.from()) / Long.SIZE + tile.index();
    }

    private void foresee(Tile tile) {
        int end = network.start(tile.to());
        for (int first = network.start(tile.from()), word = firstWord(tile); first < end; first += Long.SIZE, word++) {
            holding[word] = fates.lostNext(first, Math.min(Long.SIZE, end - first));
        }
    }

    /** Also copies the held messages out, to make room for the next. */
    private void correct(Tile tile, Field out, ArcWeights weights, double[] old) {
        double[] sums = out.data();
        double[] x = sent.data();
        int sumsAt = out.offset(tile, 0) - tile.from();
        int xAt = sent.index(0, 0);
        int from = network.start(tile.from());
        int end = network.start(tile.to());
        int at = from * width;
        for (int first = from, word = firstWord(tile); first < end; first += Long.SIZE, word++) {
            for (long bits = holding[word]; bits != 0; bits &= bits - 1, at += width) {
                int arc = first + Long.numberOfTrailingZeros(bits);
                EdgeBlocks.addDifference(
                        sums,
                        sumsAt + receivers[arc],
                        out.stride(),
                        weights.get(arc),
                        x,
                        xAt + network.neighbour(arc),
                        sent.stride(),
                        held,
                        at,
                        width);
            }
        }
        System.arraycopy(held, from * width, old, 0, at - from * width);
    }

    private void hold(Tile tile, double[] old) {
        double[] x = sent.data();
        int xAt = sent.index(0, 0);
        int end = network.start(tile.to());
        int at = network.start(tile.from()) * width;
        int passed = 0;
        for (int first = network.start(tile.from()), word = firstWord(tile); first < end; first += Long.SIZE, word++) {
            long lost = holding[word];
            long losing = fates.lostNext(first, Math.min(Long.SIZE, end - first));
            holding[word] = losing;
            int begun = at;
            for (long bits = losing; bits != 0; bits &= bits - 1, at += width) {
                EdgeBlocks.take(
                        held,
                        at,
                        x,
                        xAt + network.neighbour(first + Long.numberOfTrailingZeros(bits)),
                        sent.stride(),
                        width);
            }
            for (long twice = lost & losing; twice != 0; twice &= twice - 1) {
                long earlier = Long.lowestOneBit(twice) - 1;
                EdgeBlocks.take(
                        held,
                        begun + Long.bitCount(losing & earlier) * width,
                        old,
                        (passed + Long.bitCount(lost & earlier)) * width,
                        1,
                        width);
            }
            passed += Long.bitCount(lost);
        }
    }

    /** Each arc's last message, where it will be needed, and otherwise zero. */
    private final class Heard implements AgentStore {
        private final BitSet foreseen = new BitSet();
        private long foreseenAt;

        @Override
        public int size(int agent) {
            return width * network.degree(agent);
        }

        @Override
        public void save(int agent, double[] into, int at) {
            Arrays.fill(into, at, at + size(agent), 0);
            visit(agent, (place, k) -> System.arraycopy(held, place, into, at + k * width, width));
        }

        @Override
        public void restore(int agent, double[] from, int at, int size) {
            Tile tile = network.domain().tile(network.domain().tileOf(agent));
            if (foreseenAt != fates.posts()) {
                foreseenAt = fates.posts();
                foreseen.clear();
            }
            if (fates.posts() > 0 && size == size(agent) && !foreseen.get(tile.index())) {
                foresee(tile);
                foreseen.set(tile.index());
            }
            visit(agent, (place, k) -> System.arraycopy(from, at + k * width, held, place, width));
        }

        /** Shows where the agent's held blocks lie, and which of its arcs each belongs to. */
        private void visit(int agent, BiConsumer<Integer, Integer> visitor) {
            Tile tile = network.domain().tile(network.domain().tileOf(agent));
            int skipped = network.start(agent) - network.start(tile.from());
            int rank = 0;
            for (int bit = 0; bit < skipped; bit += Long.SIZE) {
                rank += Long.bitCount(
                        holding[firstWord(tile) + bit / Long.SIZE] << Math.max(0, bit + Long.SIZE - skipped));
            }
            for (int k = 0; k < network.degree(agent); k++) {
                if ((holding[firstWord(tile) + (skipped + k) / Long.SIZE] >>> (skipped + k) & 1) != 0) {
                    visitor.accept((network.start(tile.from()) + rank++) * width, k);
                }
            }
        }
    }
}
