package org.kronflow.graph;

/** Regular graphs, all undirected with weight 1. Lattices are numbered by rows. */
public final class Graphs {
    private Graphs() {}

    public static Graph path(int nodes) {
        return lattice("path", 1, nodes, false);
    }

    public static Graph ring(int nodes) {
        return lattice("ring", 1, nodes, true);
    }

    /** A ring in which each node hears only the one before it. */
    public static Graph directedRing(int nodes) {
        return new Graph(Graph.requireNodes(nodes), true, false, nodes, "directed ring " + nodes, true, sink -> {
            for (int i = 0; i < nodes; i++) {
                sink.edge(i, (i + 1) % nodes, 1);
            }
        });
    }

    public static Graph grid(int rows, int columns) {
        return lattice("grid", rows, columns, false);
    }

    public static Graph torus(int rows, int columns) {
        return lattice("torus", rows, columns, true);
    }

    /** Node 0 is the centre. */
    public static Graph star(int nodes) {
        return connected("star " + nodes, nodes, nodes - 1.0, sink -> {
            for (int i = 1; i < nodes; i++) {
                sink.edge(0, i, 1);
            }
        });
    }

    public static Graph complete(int nodes) {
        return connected("complete " + nodes, nodes, 0.5 * nodes * (nodes - 1.0), sink -> {
            for (int i = 0; i < nodes; i++) {
                for (int j = 0; j < i; j++) {
                    sink.edge(j, i, 1);
                }
            }
        });
    }

    private static Graph lattice(String kind, int rows, int columns, boolean wraps) {
        long nodes = (long) Graph.requireNodes(rows) * Graph.requireNodes(columns);
        return connected(kind + " " + rows + "x" + columns, nodes, (rows > 1 ? 2.0 : 1.0) * nodes, sink -> {
            for (int r = 0; r < rows; r++) {
                for (int c = 0; c < columns; c++) {
                    int node = r * columns + c;
                    if (c + 1 < columns) {
                        sink.edge(node, node + 1, 1);
                    } else if (wraps) {
                        sink.edge(node, r * columns, 1);
                    }
                    if (r + 1 < rows) {
                        sink.edge(node, node + columns, 1);
                    } else if (wraps) {
                        sink.edge(node, c, 1);
                    }
                }
            }
        });
    }

    private static Graph connected(String recipe, long nodes, double edges, EdgeSource source) {
        return new Graph(Graph.requireNodes(nodes), false, false, edges, recipe, true, source);
    }
}
