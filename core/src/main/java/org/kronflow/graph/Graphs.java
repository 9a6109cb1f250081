package org.kronflow.graph;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import org.kronflow.InputException;

/** Regular graphs with weight 1, undirected unless they say otherwise. Lattices are numbered by rows. */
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

    /** Two nodes are joined if their numbers differ in one bit. Their count must be a power of two. */
    public static Graph hypercube(int nodes) {
        if (Integer.bitCount(nodes) != 1) {
            throw new InputException("a hypercube needs a power of two of nodes, not " + nodes);
        }
        return connected("hypercube " + nodes, nodes, 0.5 * nodes * Integer.numberOfTrailingZeros(nodes), sink -> {
            for (int i = 0; i < nodes; i++) {
                for (int bits = i; bits != 0; bits &= bits - 1) {
                    sink.edge(i - Integer.lowestOneBit(bits), i, 1);
                }
            }
        });
    }

    /** A directed graph in which i is heard by i + 2^j, modulo the nodes, for each 2^j below their count. */
    public static Graph exponential(int nodes) {
        return circulant("exponential " + nodes, nodes, hops(nodes));
    }

    /** The {@link #exponential} graph with one j in each round, from 0. */
    public static Switching onePeer(int nodes) {
        List<Graph> phases = Arrays.stream(hops(nodes))
                .mapToObj(hop -> circulant("one-peer " + nodes + " " + hop, nodes, hop))
                .toList();
        return new Switching(phases, Collections.nCopies(phases.size(), 1.0));
    }

    private static int[] hops(int nodes) {
        return IntStream.iterate(1, hop -> hop > 0 && hop < Math.max(2, nodes), hop -> 2 * hop)
                .toArray();
    }

    private static Graph circulant(String recipe, int nodes, int... hops) {
        return new Graph(
                Graph.requireNodes(nodes), true, false, (double) nodes * hops.length, recipe, hops[0] == 1, sink -> {
                    for (int i = 0; i < nodes; i++) {
                        for (int hop : hops) {
                            sink.edge(i, (int) ((i + (long) hop) % nodes), 1);
                        }
                    }
                });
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
