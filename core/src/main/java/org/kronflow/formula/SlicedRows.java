package org.kronflow.formula;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A small sparse matrix laid out for products. Rows of like length go four at a time, so that four sums run side by side
 * and loops are predictable. Indices take 16 bits, and a matrix of ones needs no values.
 */
final class SlicedRows {
    private static final int SLICE = 4;

    private final int inputs;
    private final int[] targets;
    private final int[] ends;
    private final char[] indices;
    private final double @Nullable [] values;

    /** Entry k adds {@code weights[k]} times input {@code from[k]} to output {@code to[k]}. */
    SlicedRows(int inputs, int outputs, int[] from, int[] to, double[] weights) {
        this.inputs = inputs;
        int[] lengths = new int[outputs];
        Arrays.stream(to).forEach(row -> lengths[row]++);
        int[] order = IntStream.range(0, outputs)
                .filter(row -> lengths[row] > 0)
                .boxed()
                .sorted(Comparator.comparingInt(row -> -lengths[row]))
                .mapToInt(Integer::intValue)
                .toArray();
        ends = new int[Math.ceilDiv(order.length, SLICE)];
        targets = new int[SLICE * ends.length];
        // A slice that lacks rows adds zeros to its first.
        Arrays.setAll(targets, k -> order[k < order.length ? k : k / SLICE * SLICE]);
        int[] next = new int[outputs];
        int total = 0;
        for (int k = 0; k < order.length; k++) {
            total += k % SLICE == 0 ? SLICE * lengths[order[k]] : 0;
            ends[k / SLICE] = total;
            next[order[k]] = (k < SLICE ? 0 : ends[k / SLICE - 1]) + k % SLICE;
        }
        indices = new char[total];
        Arrays.fill(indices, (char) inputs);
        double[] placed = new double[total];
        for (int k = 0; k < from.length; k++) {
            indices[next[to[k]]] = (char) from[k];
            placed[next[to[k]]] = weights[k];
            next[to[k]] += SLICE;
        }
        values = Arrays.stream(weights).allMatch(weight -> weight == 1) ? null : placed;
    }

    /** Adds the product to a strided vector. The input has room for one more element, which padding reads. */
    void addProduct(double[] x, double[] out, int at, int stride) {
        x[inputs] = 0;
        double[] weights = values;
        // The input's length is a power of two, so the mask changes no index, and spares each a check.
        int mask = x.length - 1;
        for (int slice = 0, p = 0; slice < ends.length; slice++) {
            double a = 0;
            double b = 0;
            double c = 0;
            double d = 0;
            int end = ends[slice];
            if (weights == null) {
                for (; p < end; p += SLICE) {
                    a += x[indices[p] & mask];
                    b += x[indices[p + 1] & mask];
                    c += x[indices[p + 2] & mask];
                    d += x[indices[p + 3] & mask];
                }
            } else {
                for (; p < end; p += SLICE) {
                    a += weights[p] * x[indices[p] & mask];
                    b += weights[p + 1] * x[indices[p + 1] & mask];
                    c += weights[p + 2] * x[indices[p + 2] & mask];
                    d += weights[p + 3] * x[indices[p + 3] & mask];
                }
            }
            out[at + stride * targets[SLICE * slice]] += a;
            out[at + stride * targets[SLICE * slice + 1]] += b;
            out[at + stride * targets[SLICE * slice + 2]] += c;
            out[at + stride * targets[SLICE * slice + 3]] += d;
        }
    }
}
