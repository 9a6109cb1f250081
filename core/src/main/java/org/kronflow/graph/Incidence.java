package org.kronflow.graph;

import java.util.Arrays;
import org.kronflow.Heap;
import org.kronflow.kernel.Linear;

/**
 * The incidence matrix B of a graph, applied to blocks of length n stored agent by agent. Edge e leaves {@link #from}
 * (+1) and enters {@link #to} (-1), so that B diag(weights) B' is the Laplacian of an undirected graph.
 */
public final class Incidence {
    private final int[] ends;

    public Incidence(Graph graph) {
        Rows rows = graph.rows();
        ends = new int[Heap.length(2.0 * graph.edges(), "the incidence matrix")];
        int at = 0;
        for (int node = 0; node < graph.nodes(); node++) {
            for (int arc = rows.start(node); arc < rows.start(node + 1); arc++) {
                if (graph.isDirected() || rows.heard(arc) < node) {
                    ends[at++] = rows.heard(arc);
                    ends[at++] = node;
                }
            }
        }
    }

    public int edges() {
        return ends.length / 2;
    }

    public int from(int edge) {
        return ends[2 * edge];
    }

    public int to(int edge) {
        return ends[2 * edge + 1];
    }

    /** out = B' x: the difference along each edge. */
    public void differences(double[] out, double[] x, int n) {
        for (int e = 0; e < edges(); e++) {
            Linear.combine(out, e * n, 1, x, from(e) * n, -1, x, to(e) * n, n);
        }
    }

    /** out = B flows: what leaves each node. */
    public void divergence(double[] out, double[] flows, int n) {
        Arrays.fill(out, 0);
        for (int e = 0; e < edges(); e++) {
            Linear.combine(out, from(e) * n, 1, out, from(e) * n, 1, flows, e * n, n);
            Linear.combine(out, to(e) * n, 1, out, to(e) * n, -1, flows, e * n, n);
        }
    }
}
