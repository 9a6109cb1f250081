package org.kronflow.graph;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;

/** Some or all rows of an adjacency matrix: for each node, the nodes it hears, in ascending order. */
public final class Rows {
    /** The library's sort costs more to enter than a row this short takes. */
    private static final int SHORT_ROW = 12;

    private final IntUnaryOperator place;
    private final int[] starts;
    private final int[] heard;
    private final double @Nullable [] weights;

    private Rows(IntUnaryOperator place, int[] starts, int[] heard, double @Nullable [] weights) {
        this.place = place;
        this.starts = starts;
        this.heard = heard;
        this.weights = weights;
    }

    /** Collects the rows that have a place from 0 up to the count. Self-loops go, and of an edge given twice the first weight stays. */
    static Rows collect(EdgeSource source, boolean mirror, boolean weighted, IntUnaryOperator place, int count) {
        EdgeSource arcs = sink -> source.emit((from, to, weight) -> {
            int ahead = from == to ? -1 : place.applyAsInt(to);
            int back = from == to || !mirror ? -1 : place.applyAsInt(from);
            if (ahead >= 0 && ahead < count) {
                sink.edge(from, ahead, weight);
            }
            if (back >= 0 && back < count) {
                sink.edge(to, back, weight);
            }
        });
        int[] starts = new int[count + 2];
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
        for (int row = 0; row < count; row++) {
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
        starts[count] = kept;
        return new Rows(place, starts, kept == heard.length ? heard : Arrays.copyOf(heard, kept), weights);
    }

    private static void sort(int[] heard, double @Nullable [] weights, int from, int to) {
        if (weights == null && to - from <= SHORT_ROW) {
            for (int k = from + 1; k < to; k++) {
                int node = heard[k];
                int at = k;
                for (; at > from && heard[at - 1] > node; at--) {
                    heard[at] = heard[at - 1];
                }
                heard[at] = node;
            }
            return;
        }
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

    /** The position of the node's first arc. Among consecutive rows, its arcs end where the next node's start. */
    public int start(int node) {
        return starts[place.applyAsInt(node)];
    }

    /** One past the node's last arc. */
    public int end(int node) {
        return starts[place.applyAsInt(node) + 1];
    }

    public int degree(int node) {
        return end(node) - start(node);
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
        int arc = Arrays.binarySearch(heard, start(node), end(node), other);
        return arc < 0 ? 0 : weight(arc);
    }

    boolean isSameAs(Rows other) {
        return Arrays.equals(heard, other.heard)
                && Arrays.equals(starts, 0, starts.length - 1, other.starts, 0, other.starts.length - 1)
                && IntStream.range(0, heard.length).allMatch(arc -> weight(arc) == other.weight(arc));
    }
}
