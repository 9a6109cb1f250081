package org.kronflow.network;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.kernel.EdgeBlocks;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Tile;

/** A link whose arcs each have their own fate or their own changing weight. */
public final class ArcLink implements Link {
    /** One worker's room for a tile: a weight and an age for each arc, and a block for each agent. */
    private static final class Room {
        final double[] weights;
        final int[] ages;
        final double[] blocks;
        final double[] heard;

        Room(int agents, int arcs, int width, double @Nullable [] remembered) {
            weights = new double[arcs];
            ages = new int[arcs];
            blocks = new double[Heap.length((double) agents * width, "the messages")];
            heard = remembered != null ? remembered : new double[Heap.length((double) arcs * width, "the messages")];
        }
    }

    private final Network network;
    private final int width;
    private final PresentWeights weights;
    private final Runnable onSend;
    private final @Nullable Fates fates;
    private final Posts posts;
    private final Room[] rooms;

    /** Each arc's last message. Where all arrive there is none, and a tile's messages never leave its room. */
    private final double @Nullable [] remembered;

    private Field sent;

    ArcLink(Network network, int width, PresentWeights weights, Runnable onSend, @Nullable Fates fates) {
        this.network = network;
        this.width = width;
        this.weights = weights;
        this.onSend = onSend;
        this.fates = fates;
        boolean remembers = fates != null && fates.canWithhold();
        double numbers = remembers ? (double) network.arcs() * width : 0;
        posts = new Posts(network, width, fates);
        Heap.require(8 * numbers, "the messages");
        remembered = remembers ? new double[Heap.length(numbers, "the messages")] : null;
        sent = network.domain().constant(0);
        int arcs = network.mostArcsPerTile();
        int agents = network.domain().tile(0).count();
        rooms = new Room[network.domain().workers()];
        Arrays.setAll(rooms, _ -> new Room(agents, arcs, width, remembered));
    }

    void register(Ledger ledger, String name) {
        ledger.keep(
                name + " heard",
                remembered == null ? AgentStore.NONE : AgentStore.ragged(remembered, network.starts(), width));
        posts.register(ledger, name + " sent");
    }

    @Override
    public void send(Field x) {
        sent = x.require(width);
        posts.send(x);
        onSend.run();
    }

    /** Where the block of the tile's first arc lies among those heard. */
    private int firstHeard(Tile tile) {
        return remembered == null ? 0 : network.start(tile.from()) * width;
    }

    /** Fills the worker's room with the tile's own blocks, its arcs' weights and what they heard. */
    private Room listen(Tile tile) {
        Room room = rooms[tile.worker()];
        int first = network.start(tile.from());
        int arcs = network.start(tile.to()) - first;
        EdgeBlocks.toBlocks(room.blocks, 0, sent.data(), sent.offset(tile, 0), sent.stride(), tile.count(), width);
        weights.write(room.weights, tile);
        if (fates != null) {
            fates.ages(room.ages, 0, first, arcs);
        }
        posts.deliver(room.heard, firstHeard(tile), room.ages, first, arcs);
        return room;
    }

    @Override
    public void laplacian(Tile tile, Field out) {
        Room room = listen(tile);
        EdgeBlocks.sumDifferences(
                room.blocks,
                room.heard,
                firstHeard(tile),
                room.weights,
                network.starts(),
                tile.from(),
                tile.to(),
                width);
        out.require(width);
        EdgeBlocks.fromBlocks(out.data(), out.offset(tile, 0), out.stride(), room.blocks, 0, tile.count(), width);
        Laplacian.zeroFrom(tile, out, width);
    }

    /** Writes what each of the tile's arcs last heard, in {@link ArcOrder}, with components a stride apart. */
    public void heard(Tile tile, double[] out, int at, int stride) {
        Room room = listen(tile);
        for (int c = 0; c < width; c++) {
            network.arcOrder().arrange(tile, out, at + c * stride, room.heard, firstHeard(tile) + c, width);
        }
    }

    /** Elementwise, over each agent and those that it hears. */
    public void largest(Tile tile, Field out) {
        Room room = listen(tile);
        int first = network.start(tile.from());
        int heardAt = firstHeard(tile);
        for (int i = tile.from(), own = 0; i < tile.to(); i++, own += width) {
            for (int k = network.start(i) - first; k < network.start(i + 1) - first; k++) {
                for (int c = 0; c < width && room.weights[k] != 0; c++) {
                    room.blocks[own + c] = Math.max(room.blocks[own + c], room.heard[heardAt + k * width + c]);
                }
            }
        }
        tile.copy(out, sent);
        EdgeBlocks.fromBlocks(out.data(), out.offset(tile, 0), out.stride(), room.blocks, 0, tile.count(), width);
    }
}
