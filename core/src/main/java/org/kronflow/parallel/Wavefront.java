package org.kronflow.parallel;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * An order in which to take several steps per pass over memory. A tile may take a step once its neighbours have taken
 * the step before, so a front of tiles moves through the data while they are in cache. The work must keep what
 * neighbours read in two buffers. Tiles next to another worker's or rank's catch up afterwards, a step at a time.
 */
public final class Wavefront {
    /** Tiles by which the front moves at a time: the prefetcher needs long runs. */
    private static final int STRIDE = 8;

    /** Stands in a list of neighbours for another rank's tile. */
    public static final int REMOTE = -1;

    /** The step that follows {@code level} earlier ones of the same run. */
    public interface Work {
        /** Starts the exchange of what other ranks read in that step. */
        void send(int level);

        void step(Tile tile, int level);
    }

    private final Domain domain;
    private final Work work;
    private final Sweep advance = this::advance;
    private final int depth;
    private final int[][] fronts;
    private final int[][] leftovers;
    private final int[] levels;
    private int wanted;

    /** {@code neighbours} lists, for each tile, the tiles it reads; that relation must be symmetric. */
    public Wavefront(Domain domain, int[][] neighbours, int depth, Work work) {
        this.domain = domain;
        this.work = work;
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
        IntArrayList wave = new IntArrayList();
        for (int lead = from; lead < to; lead += STRIDE) {
            int end = Math.min(to, lead + STRIDE);
            wave.clear();
            for (int t = lead; t < end; t++) {
                wave.addInt(t);
            }
            // Each wave takes one step, in the order of memory, and lets its neighbours try the next.
            while (!wave.isEmpty()) {
                int[] ready = wave.stream()
                        .mapToInt(Integer::intValue)
                        .sorted()
                        .distinct()
                        .filter(t -> t >= from && t < end && mayStep(t, neighbours[t], reached, from, to))
                        .toArray();
                wave.clear();
                for (int t : ready) {
                    reached[t]++;
                    order.addInt(t);
                    wave.addInt(t);
                    Arrays.stream(neighbours[t]).forEach(wave::addInt);
                }
            }
        }
        return order.toIntArray();
    }

    private boolean mayStep(int tile, int[] reads, int[] reached, int from, int to) {
        for (int other : reads) {
            int known = other >= from && other < to ? reached[other] : 0;
            if (other == REMOTE || known < reached[tile]) {
                return false;
            }
        }
        return reached[tile] < depth;
    }

    public int depth() {
        return depth;
    }

    /** Takes so many steps on every tile, at most {@link #depth}. */
    public void run(int steps) {
        Arrays.fill(levels, 0);
        wanted = steps;
        for (int level = 0; level < steps; level++) {
            work.send(level);
            if (level == 0) {
                domain.sweepInOrder(advance, fronts);
            }
            domain.finishExchanges();
            domain.sweep(advance, leftovers[level]);
        }
    }

    private void advance(Tile tile) {
        if (levels[tile.index()] < wanted) {
            work.step(tile, levels[tile.index()]++);
        }
    }
}
