package org.kronflow.network;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;
import org.kronflow.graph.Rows;
import org.kronflow.tile.Tile;

/** The order in which a rank stores its agents: batch by batch, and within a batch for locality. */
final class Ordering {
    /** Below this many agents, everything is in cache in any order. */
    private static final int SMALL = 2048;

    private static final int SAMPLES = 4096;

    private Ordering() {}

    /** The place in the partition of each local number, or null if they are the same. */
    static int @Nullable [] of(Partition partition, Rows rows, int @Nullable [] batches) {
        int count = partition.count();
        boolean keep = count < SMALL || latticeLike(partition, rows);
        if (keep && batches == null) {
            return null;
        }
        int[] order = IntStream.range(0, count).toArray();
        if (!keep) {
            new Traversal(rows, count, partition::agent, partition::place).sort(order, 0, count);
            // Rows of one degree share a loop, and are quickest when they also lie together.
            for (int from = 0; from < count; from += Tile.MAX_AGENTS) {
                sortBy(
                        order,
                        from,
                        Math.min(count, from + Tile.MAX_AGENTS),
                        place -> rows.degree(partition.agent(place)));
            }
        }
        if (batches != null) {
            sortBy(order, 0, count, place -> batches[place]);
        }
        return order;
    }

    /** A stable sort. */
    private static void sortBy(int[] order, int from, int to, IntUnaryOperator key) {
        int[] original = Arrays.copyOfRange(order, from, to);
        long[] keys = new long[original.length];
        Arrays.setAll(keys, k -> ((long) key.applyAsInt(original[k]) << 32) | k);
        Arrays.sort(keys);
        for (int k = 0; k < keys.length; k++) {
            order[from + k] = original[(int) keys[k]];
        }
    }

    /** Whether most rows repeat the previous row's offsets, which contiguous loads can use as they are. */
    private static boolean latticeLike(Partition partition, Rows rows) {
        int repeats = 0;
        for (int sample = 0; sample < SAMPLES; sample++) {
            int k = 1 + (int) (Hashing.uniform(0, sample) * (partition.count() - 1));
            int node = partition.agent(k);
            int before = partition.agent(k - 1);
            boolean same = rows.degree(node) == rows.degree(before);
            for (int j = 0; same && j < rows.degree(node); j++) {
                same = rows.heard(rows.start(node) + j) == rows.heard(rows.start(before) + j) + 1;
            }
            if (same) {
                repeats++;
            }
        }
        return repeats > SAMPLES / 2;
    }
}
