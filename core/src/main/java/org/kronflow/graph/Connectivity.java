package org.kronflow.graph;

import java.util.Arrays;

/** Tests that matter only for directed graphs. */
final class Connectivity {
    private Connectivity() {}

    static boolean balanced(Graph graph) {
        return !graph.isDirected()
                || graph.regularByDesign()
                || Arrays.stream(surplus(graph)).allMatch(value -> value == 0);
    }

    /** For each node, the weight it hears less the weight it is heard with; zero where that is only rounding. */
    static double[] surplus(Graph graph) {
        Rows rows = graph.rows();
        double[] in = new double[graph.nodes()];
        double[] out = new double[graph.nodes()];
        for (int node = 0; node < in.length; node++) {
            for (int arc = rows.start(node); arc < rows.start(node + 1); arc++) {
                in[node] += rows.weight(arc);
                out[rows.heard(arc)] += rows.weight(arc);
            }
        }
        Arrays.setAll(in, node -> Math.abs(in[node] - out[node]) <= 1e-12 * in[node] ? 0 : in[node] - out[node]);
        return in;
    }

    static boolean stronglyConnected(Topology topology) {
        if (topology.phases().stream().anyMatch(Graph::regularByDesign)) {
            return true;
        }
        if (!topology.directed()) {
            return topology.union().components().count() == 1;
        }
        Graph arcs = Graph.join(topology.phases(), true);
        return reachesAll(arcs) && reachesAll(arcs.reversed());
    }

    private static boolean reachesAll(Graph graph) {
        Rows rows = graph.rows();
        int[] queue = new int[graph.nodes()];
        boolean[] seen = new boolean[queue.length];
        seen[0] = true;
        int tail = 1;
        for (int head = 0; head < tail; head++) {
            for (int arc = rows.start(queue[head]); arc < rows.start(queue[head] + 1); arc++) {
                int next = rows.heard(arc);
                if (!seen[next]) {
                    seen[next] = true;
                    queue[tail++] = next;
                }
            }
        }
        return tail == queue.length;
    }
}
