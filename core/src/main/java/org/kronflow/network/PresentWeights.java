package org.kronflow.network;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.graph.Varying;
import org.kronflow.tile.Tile;

/** The arcs' weights as they are now: the phase's, times any factor that varies, and zero on an edge that is down. */
public record PresentWeights(
        Network network,
        Channels channels,
        List<ArcWeights> phases,
        @Nullable Varying varying,
        @Nullable Outages outages) {
    /** From the tile's first arc on. */
    public void write(double[] into, Tile tile) {
        int first = network.start(tile.from());
        int arcs = network.start(tile.to()) - first;
        phases.get(channels.phase() % phases.size()).copyTo(into, first, arcs);
        for (int k = 0; outages != null && k < arcs; k += Long.SIZE) {
            for (long down = outages.down(first + k, Math.min(Long.SIZE, arcs - k)); down != 0; down &= down - 1) {
                into[k + Long.numberOfTrailingZeros(down)] = 0;
            }
        }
        for (int i = tile.from(); varying != null && i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                if (into[arc - first] != 0) {
                    into[arc - first] *= factor(varying, network.id(network.neighbour(arc)), network.id(i));
                }
            }
        }
    }

    private double factor(Varying topology, int from, int to) {
        double time = channels.time();
        double factor = topology.graph().isDirected()
                ? topology.factor().at(time, from, to)
                : topology.factor().at(time, Math.min(from, to), Math.max(from, to));
        if (!(factor >= 0 && factor <= 1)) {
            throw new InputException("the factor of edge [" + from + ", " + to + "] at time " + Text.number(time)
                    + " is " + Text.number(factor) + ", outside 0 to 1");
        }
        return factor;
    }
}
