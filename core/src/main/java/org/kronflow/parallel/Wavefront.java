package org.kronflow.parallel;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * An order in which to take several steps per pass over memory. A tile may take a step once its neighbours have taken
 * the step before, so a front of tiles moves through the data while they are in cache. The work must keep what
 * neighbours read in two buffers, and choose between them by {@link #level}.
 */
public final class Wavefront {
    private final Domain domain;
    private final int depth;
    private final int[][] fronts;
    private final int[][] leftovers;
    private final int[] levels;

    /** {@code neighbours} lists, for each tile, the tiles it reads; that relation must be symmetric. */
    public Wavefront(Domain domain, int[][] neighbours, int depth) {
        this.domain = domain;
        this.depth = depth;
        int tiles = domain.tileCount();
        int[] reached = new int[tiles];
        fronts = new int[domain.workers()][];
        Arrays.setAll(
                fronts,
                share -> front(
                        neighbours, reached, domain.shareStart(share, tiles), domain.shareStart(share + 1, tiles)));
        leftovers = new int[depth][];
        Arrays.setAll(
                leftovers,
                level -> IntStream.range(0, tiles)
                        .filter(t -> reached[t] <= level)
                        .toArray());
        levels = new int[tiles];
    }

    /** As far as one worker can go alone, counting other workers' tiles as not yet started. */
    private int[] front(int[][] neighbours, int[] reached, int from, int to) {
        IntArrayList order = new IntArrayList();
        IntArrayList waiting = new IntArrayList();
        for (int lead = from; lead < to; lead++) {
            waiting.addInt(lead);
            while (!waiting.isEmpty()) {
                int t = waiting.removeAt(waiting.size() - 1);
                boolean ready = t >= from && t <= lead && reached[t] < depth;
                for (int k = 0; ready && k < neighbours[t].length; k++) {
                    ready = reached[t]
                            <= (neighbours[t][k] >= from && neighbours[t][k] < to ? reached[neighbours[t][k]] : 0);
                }
                if (!ready) {
                    continue;
                }
                reached[t]++;
                order.addInt(t);
                waiting.addInt(t);
                for (int other : neighbours[t]) {
                    waiting.addInt(other);
                }
            }
        }
        return order.toIntArray();
    }

    public int depth() {
        return depth;
    }

    /** Takes {@link #depth} steps on every tile. */
    public void run(Sweep step) {
        Arrays.fill(levels, 0);
        domain.sweepInOrder(step, fronts);
        for (int[] tiles : leftovers) {
            domain.sweep(step, tiles);
        }
    }

    /** The steps that the tile has taken in this run. Call it once per step. */
    public int level(Tile tile) {
        return levels[tile.index()]++;
    }
}
