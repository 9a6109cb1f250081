package org.kronflow.network;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.kernel.EdgeBlocks;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Halo;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** A link's messages in flight. A sender's block lies in one piece, so that hearing it costs one cache miss at most. */
final class Posts {
    private final Network network;
    private final int width;
    private final @Nullable Fates fates;
    private final @Nullable Compressor compressor;
    private final Halo halo;
    private final double[][] ring;

    /** The ring, from the newest post on. */
    private final double[][] byAge;

    private final int leastAge;
    private final Sweep dispatch = this::dispatch;
    private Field sent;

    Posts(Network network, int width, @Nullable Fates fates) {
        this.network = network;
        this.width = width;
        this.fates = fates;
        compressor = fates == null ? null : fates.compressor(width);
        leastAge = fates == null ? 0 : fates.leastAge();
        int depth = fates == null ? 1 : fates.depth();
        double numbers = ((double) network.owned() + network.ghosts()) * width;
        Heap.require(8 * numbers * depth, "the messages");
        ring = new double[depth][Heap.length(numbers, "the messages")];
        byAge = Arrays.copyOf(ring, depth);
        halo = network.halo(width);
        sent = network.domain().constant(0);
    }

    void register(Ledger ledger, String name) {
        for (double[] post : ring) {
            ledger.keep(name, ring.length == 1 ? AgentStore.NONE : AgentStore.ragged(() -> post, 0, i -> i, width));
        }
    }

    /** The blocks that land now, unless they are late. */
    double[] due() {
        return byAge[leastAge];
    }

    /** Begins a post, whose tiles must then be dispatched. */
    void begin(Field x) {
        sent = x;
        if (fates != null) {
            fates.post();
            for (int age = 0; age < ring.length; age++) {
                byAge[age] = ring[fates.slot(age)];
            }
        }
    }

    /** Posts each agent's block, and starts the exchange of those that may land now. */
    void send(Field x) {
        begin(x);
        network.domain().sweep(dispatch);
        for (int age = leastAge; age < ring.length; age++) {
            network.domain().finishExchanges();
            halo.begin(byAge[age], 0, 1, width);
        }
    }

    void dispatch(Tile tile) {
        double[] newest = byAge[0];
        int from = tile.from() * width;
        int to = tile.to() * width;
        EdgeBlocks.toBlocks(newest, from, sent.data(), sent.offset(tile, 0), sent.stride(), tile.count(), width);
        if (fates == null) {
            return;
        }
        for (int i = tile.from(); compressor != null && i < tile.to(); i++) {
            compressor.apply(tile.worker(), newest, i * width, width, fates.keyOf(network.id(i)));
        }
        int filled = fates.posts() == 1 ? ring.length : 1;
        for (int age = 1; age < filled; age++) {
            System.arraycopy(newest, from, byAge[age], from, to - from);
        }
        // Rounded when first due, since the posts in a checkpoint of format 1 are not.
        for (int age = leastAge; age < Math.max(filled, leastAge + 1); age++) {
            fates.quantize(byAge[age], from, to);
        }
    }

    /** Gives a run of arcs the blocks of these ages, end to end, and leaves alone those that get none. */
    void deliver(double[] heard, int at, int[] ages, int firstArc, int arcs) {
        for (int k = 0; k < arcs; k++) {
            if (ages[k] != Fates.NONE) {
                EdgeBlocks.take(
                        heard, at + k * width, byAge[ages[k]], network.neighbour(firstArc + k) * width, 1, width);
                if (fates != null) {
                    fates.blur(heard, at + k * width, width, firstArc + k);
                }
            }
        }
    }
}
