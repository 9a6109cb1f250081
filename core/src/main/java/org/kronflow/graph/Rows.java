package org.kronflow.graph;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.util.Heap;

/** Consecutive rows of an adjacency matrix: for each node, the nodes it hears, in ascending order. */
public final class Rows {
    private final int first;
    private final int[] starts;
    private final int[] heard;
    private final double @Nullable [] weights;

    private Rows(int first, int[] starts, int[] heard, double @Nullable [] weights) {
        this.first = first;
        this.starts = starts;
        this.heard = heard;
        this.weights = weights;
    }

    /** Collects rows [first, end). Self-loops go, and of an edge given twice the first weight stays. */
    static Rows collect(EdgeSource source, boolean mirror, boolean weighted, int first, int end) {
        EdgeSource arcs = sink -> source.emit((from, to, weight) -> {
            if (from != to && to >= first && to < end) {
                sink.edge(from, to - first, weight);
            }
            if (mirror && from != to && from >= first && from < end) {
                sink.edge(to, from - first, weight);
            }
        });
        int[] starts = new int[end - first + 2];
        arcs.emit((_, row, _) -> starts[row + 2]++);
        for (int i = 2; i < starts.length; i++) {
            starts[i] = Heap.length((double) starts[i] + starts[i - 1], "the graph");
        }
        int[] heard = new int[starts[starts.length - 1]];
        double[] weights = weighted ? new double[heard.length] : null;
        arcs.emit((from, row, weight) -> {
            int at = starts[row + 1]++;
            heard[at] = from;
            if (weights != null) {
                weights[at] = weight;
            }
        });
        int kept = 0;
        for (int row = 0; row < end - first; row++) {
            int from = starts[row];
            int to = starts[row + 1];
            sort(heard, weights, from, to);
            starts[row] = kept;
            for (int at = from; at < to; at++) {
                if (kept > starts[row] && heard[kept - 1] == heard[at]) {
                    continue;
                }
                if (weights != null) {
                    weights[kept] = weights[at];
                }
                heard[kept++] = heard[at];
            }
        }
        starts[end - first] = kept;
        return new Rows(
                first,
                Arrays.copyOf(starts, end - first + 1),
                kept == heard.length ? heard : Arrays.copyOf(heard, kept),
                weights);
    }

    private static void sort(int[] heard, double @Nullable [] weights, int from, int to) {
        if (weights == null) {
            Arrays.sort(heard, from, to);
            return;
        }
        long[] keys = new long[to - from];
        double[] original = Arrays.copyOfRange(weights, from, to);
        Arrays.setAll(keys, k -> ((long) heard[from + k] << 32) | k);
        Arrays.sort(keys);
        for (int k = 0; k < keys.length; k++) {
            heard[from + k] = (int) (keys[k] >>> 32);
            weights[from + k] = original[(int) keys[k]];
        }
    }

    /** The position of the node's first arc. Its arcs end where the next node's start. */
    public int start(int node) {
        return starts[node - first];
    }

    public int degree(int node) {
        return start(node + 1) - start(node);
    }

    /** The node that is heard along an arc. */
    public int heard(int arc) {
        return heard[arc];
    }

    public double weight(int arc) {
        return weights == null ? 1 : weights[arc];
    }

    public int arcs() {
        return heard.length;
    }

    /** The weight with which {@code node} hears {@code other}, or 0. */
    public double weightOf(int node, int other) {
        int arc = Arrays.binarySearch(heard, start(node), start(node + 1), other);
        return arc < 0 ? 0 : weight(arc);
    }
}
