package org.kronflow.network;

import java.util.stream.IntStream;
import org.kronflow.kernel.IndexRuns;
import org.kronflow.tile.Tile;

/**
 * Where values on arcs lie. Within a tile, every agent's first arc comes first, then every second arc, and so on. So lanes
 * run across agents, as they do in a field, and each agent still meets its arcs in their own order.
 */
public final class ArcOrder {
    private final Network network;
    private final int[] positions;
    private final IndexRuns[] receivers;
    private final IndexRuns[] senders;

    ArcOrder(Network network) {
        this.network = network;
        positions = new int[network.arcs()];
        receivers = new IndexRuns[network.domain().tileCount()];
        senders = new IndexRuns[receivers.length];
        network.domain().sweep(this::arrange);
    }

    private void arrange(Tile tile) {
        int first = network.start(tile.from());
        int[] lanes = new int[network.start(tile.to()) - first];
        int[] heard = new int[lanes.length];
        int[] open = IntStream.range(tile.from(), tile.to()).toArray();
        for (int slot = 0, next = 0, count = open.length; count > 0; slot++) {
            int kept = 0;
            for (int k = 0; k < count; k++) {
                int agent = open[k];
                if (slot < network.degree(agent)) {
                    open[kept++] = agent;
                    positions[network.start(agent) + slot] = first + next;
                    lanes[next] = agent - tile.from();
                    heard[next++] = network.neighbour(network.start(agent) + slot);
                }
            }
            count = kept;
        }
        receivers[tile.index()] = new IndexRuns(lanes);
        senders[tile.index()] = new IndexRuns(heard);
    }

    /** Among all of this rank's arcs. */
    public int position(int arc) {
        return positions[arc];
    }

    /** For each of the tile's positions, the place in the tile of the agent that hears. */
    public IndexRuns receivers(Tile tile) {
        return receivers[tile.index()];
    }

    /** The same for the local number of the agent that is heard. */
    public IndexRuns senders(Tile tile) {
        return senders[tile.index()];
    }

    /** Puts a tile's numbers, which lie arc by arc and a stride apart, in their positions. */
    public void arrange(Tile tile, double[] out, int outAt, double[] byArc, int at, int stride) {
        int first = network.start(tile.from());
        for (int arc = first, end = network.start(tile.to()), from = at; arc < end; arc++, from += stride) {
            out[outAt + positions[arc] - first] = byArc[from];
        }
    }
}
