package org.kronflow.network;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.kronflow.kernel.Gathers;
import org.kronflow.kernel.PairGathers;
import org.kronflow.kernel.Stencils;
import org.kronflow.tile.Tile;

/** The rows of one tile of a Laplacian, in the forms that the kernels take. */
final class TileRows {
    private static final int MIN_RUN = 6;

    /** A run may pass over this many odd rows, such as a torus's seam, which the buckets then overwrite. */
    private static final int MAX_GAP = 4;

    private static final class Run {
        final int from;
        final int[] offsets;
        int to;
        double[] weights = new double[0];

        Run(int from, int to, int[] offsets) {
            this.from = from;
            this.to = to;
            this.offsets = offsets;
        }
    }

    private static final class Bucket {
        final int degree;
        final int[] rows;
        final double[] weights;

        Bucket(int degree, int count, boolean weighted) {
            this.degree = degree;
            rows = new int[count * (degree + 1)];
            weights = new double[weighted ? rows.length : 0];
        }
    }

    private final Run[] runs;
    private final Bucket[] buckets;

    /** Only the rows that are wanted are written. With {@code paired}, all go into buckets, which index an array of pairs. */
    TileRows(Network network, ArcWeights weights, Tile tile, boolean paired, IntPredicate wanted) {
        boolean weighted = Double.isNaN(weights.common());
        List<Run> found = new ArrayList<>();
        Map<Integer, IntArrayList> byDegree = new TreeMap<>();
        for (int from = tile.from(); from < tile.to(); ) {
            if (!wanted.test(from)) {
                from++;
                continue;
            }
            int[] arcs = present(network, weights, from);
            int[] offsets = new int[arcs.length];
            for (int k = 0; k < arcs.length; k++) {
                offsets[k] = network.neighbour(arcs[k]) - from;
            }
            int to = from + 1;
            while (to < tile.to() && wanted.test(to) && matches(network, weights, to, offsets)) {
                to++;
            }
            if (paired || to - from < MIN_RUN || arcs.length == 0) {
                IntArrayList rows = byDegree.computeIfAbsent(arcs.length, _ -> new IntArrayList());
                for (int row = from; row < to; row++) {
                    rows.addInt(row);
                }
            } else if (!found.isEmpty()
                    && from - found.getLast().to <= MAX_GAP
                    && Arrays.equals(found.getLast().offsets, offsets)
                    && IntStream.range(found.getLast().to, from).allMatch(wanted)) {
                found.getLast().to = to;
            } else {
                found.add(new Run(from, to, offsets));
            }
            from = to;
        }
        runs = found.toArray(Run[]::new);
        if (weighted) {
            for (Run run : runs) {
                weigh(network, weights, run);
            }
        }
        buckets = new Bucket[byDegree.size()];
        int next = 0;
        for (Map.Entry<Integer, IntArrayList> entry : byDegree.entrySet()) {
            buckets[next++] = bucket(network, weights, entry.getKey(), entry.getValue(), weighted);
        }
        if (paired) {
            for (Bucket bucket : buckets) {
                Arrays.setAll(bucket.rows, k -> 2 * bucket.rows[k]);
            }
        }
    }

    int scatteredRows() {
        return Arrays.stream(buckets)
                .mapToInt(bucket -> bucket.rows.length / (bucket.degree + 1))
                .sum();
    }

    void applyToPairs(double[] out, int outAt, double[] pairs, double common) {
        for (Bucket bucket : buckets) {
            PairGathers.uniform(out, outAt, pairs, bucket.rows, bucket.degree, common);
        }
    }

    static int[] present(Network network, ArcWeights weights, int row) {
        int[] arcs = new int[network.degree(row)];
        int count = 0;
        for (int arc = network.start(row); arc < network.start(row + 1); arc++) {
            if (weights.get(arc) != 0) {
                arcs[count++] = arc;
            }
        }
        return count == arcs.length ? arcs : Arrays.copyOf(arcs, count);
    }

    private static boolean matches(Network network, ArcWeights weights, int row, int[] offsets) {
        int k = 0;
        for (int arc = network.start(row); arc < network.start(row + 1); arc++) {
            if (weights.get(arc) != 0 && (k == offsets.length || network.neighbour(arc) - row != offsets[k++])) {
                return false;
            }
        }
        return k == offsets.length;
    }

    private static void weigh(Network network, ArcWeights weights, Run run) {
        int length = run.to - run.from;
        run.weights = new double[length * run.offsets.length];
        for (int i = 0; i < length; i++) {
            int[] arcs = present(network, weights, run.from + i);
            for (int k = 0; k < Math.min(arcs.length, run.offsets.length); k++) {
                run.weights[k * length + i] = weights.get(arcs[k]);
            }
        }
    }

    private static Bucket bucket(Network network, ArcWeights weights, int degree, IntArrayList rows, boolean weighted) {
        Bucket bucket = new Bucket(degree, rows.size(), weighted);
        int at = 0;
        for (int k = 0; k < rows.size(); k++) {
            bucket.rows[at++] = rows.getInt(k);
            for (int arc : present(network, weights, rows.getInt(k))) {
                if (weighted) {
                    bucket.weights[at] = weights.get(arc);
                }
                bucket.rows[at++] = network.neighbour(arc);
            }
        }
        return bucket;
    }

    /** {@code common} is the weight that all links share, or NaN. */
    void apply(double[] out, int outAt, double[] x, int xAt, double common) {
        if (Double.isNaN(common)) {
            for (Run run : runs) {
                Stencils.weighted(
                        out, outAt + run.from, x, xAt + run.from, run.offsets, run.weights, run.to - run.from);
            }
            for (Bucket bucket : buckets) {
                Gathers.weighted(out, outAt, x, xAt, bucket.rows, bucket.degree, bucket.weights);
            }
        } else {
            for (Run run : runs) {
                Stencils.uniform(out, outAt + run.from, x, xAt + run.from, run.offsets, common, run.to - run.from);
            }
            for (Bucket bucket : buckets) {
                Gathers.uniform(out, outAt, x, xAt, bucket.rows, bucket.degree, common);
            }
        }
    }
}
