package org.kronflow.graph;

import java.util.ArrayDeque;
import java.util.List;
import java.util.stream.Stream;
import org.kronflow.Hashing;
import org.kronflow.InputException;

/** Seeded random graphs, all undirected with weight 1. The same arguments give the same graph everywhere. */
public final class RandomGraphs {
    private RandomGraphs() {}

    /** Every node has exactly {@code degree} neighbours. */
    public static Graph regular(int nodes, int degree, long seed) {
        require(degree >= 0 && degree < Graph.requireNodes(nodes), "degree must be from 0 to nodes - 1");
        require((long) nodes * degree % 2 == 0, "nodes times degree must be even");
        return make(
                "random-regular " + degree, nodes, 0.5 * nodes * degree, seed, new RegularEdges(nodes, degree, seed));
    }

    /** Each pair is linked with the given probability. */
    public static Graph erdosRenyi(int nodes, double probability, long seed) {
        require(probability >= 0 && probability <= 1, "the probability must be from 0 to 1");
        return make("erdos-renyi " + probability, nodes, 0.5 * nodes * (nodes - 1.0) * probability, seed, sink -> {
            long draw = 0;
            // Geometric skips visit only the pairs that are linked.
            for (int i = 1; i < nodes && probability > 0; i++) {
                for (double j = skip(probability, seed, draw++); j < i; j += 1 + skip(probability, seed, draw++)) {
                    sink.edge((int) j, i, 1);
                }
            }
        });
    }

    private static double skip(double probability, long seed, long draw) {
        return Math.floor(Math.log(Hashing.uniform(seed, draw)) / Math.log1p(-probability));
    }

    /** Uniform points in the unit square, linked when within {@code radius}, and numbered from the bottom up. */
    public static Graph geometric(int nodes, double radius, long seed) {
        require(radius >= 0 && Double.isFinite(radius), "the radius must be finite and not negative");
        double edges = 0.5 * nodes * (nodes - 1.0) * Math.min(1, Math.PI * radius * radius);
        return make("geometric " + radius, nodes, edges, seed, sink -> {
            int cells = (int) Math.max(1, Math.min(1 / radius, Math.sqrt(nodes)));
            List<ArrayDeque<Point>> columns =
                    Stream.generate(ArrayDeque<Point>::new).limit(cells).toList();
            double above = 1;
            for (int i = 0; i < nodes; i++) {
                // Order statistics give the heights already sorted, so only a strip of points is ever held.
                above *= Math.pow(Hashing.uniform(seed, 2L * i), 1.0 / (nodes - i));
                Point point = new Point(i, Hashing.uniform(seed, 2L * i + 1), 1 - above);
                int cell = (int) (point.x() * cells);
                for (ArrayDeque<Point> column : columns.subList(Math.max(0, cell - 1), Math.min(cells, cell + 2))) {
                    while (!column.isEmpty() && column.getFirst().y() < point.y() - radius) {
                        column.removeFirst();
                    }
                    for (Point other : column) {
                        double dx = other.x() - point.x();
                        double dy = other.y() - point.y();
                        if (dx * dx + dy * dy <= radius * radius) {
                            sink.edge(other.node(), i, 1);
                        }
                    }
                }
                columns.get(cell).addLast(point);
            }
        });
    }

    private record Point(int node, double x, double y) {}

    /** A ring lattice of even {@code degree} whose edges are each rewired with the given probability. */
    public static Graph smallWorld(int nodes, int degree, double probability, long seed) {
        require(
                degree >= 2 && degree % 2 == 0 && degree < nodes,
                "degree must be even, at least 2 and less than nodes");
        require(probability >= 0 && probability <= 1, "the probability must be from 0 to 1");
        return make("small-world " + degree + " " + probability, nodes, 0.5 * nodes * degree, seed, sink -> {
            long draw = 0;
            for (int i = 0; i < nodes; i++) {
                for (int k = 1; k <= degree / 2; k++) {
                    long hop = Hashing.uniform(seed, draw++) < probability
                            ? 1 + (long) (Hashing.uniform(seed, draw++) * (nodes - 1))
                            : k;
                    sink.edge(i, (int) ((i + hop) % nodes), 1);
                }
            }
        });
    }

    /** Preferential attachment: each new node makes {@code links} draws among earlier nodes, in proportion to degree. */
    public static Graph scaleFree(int nodes, int links, long seed) {
        require(links >= 1 && links < Math.max(2, nodes), "links must be at least 1 and less than nodes");
        return make("scale-free " + links, nodes, (double) nodes * links, seed, sink -> {
            for (long edge = 0; edge < (nodes - 1L) * links; edge++) {
                sink.edge((int) (edge / links + 1), target(edge, links, seed), 1);
            }
        });
    }

    /** Picks an end of an earlier edge, and works out that end again rather than storing it. */
    private static int target(long edge, int links, long seed) {
        long at = edge;
        while (at >= links) {
            long end = (long) (Hashing.uniform(seed, at) * 2 * (at - at % links));
            at = end / 2;
            if (end % 2 == 0) {
                return (int) (at / links + 1);
            }
        }
        return 0;
    }

    private static Graph make(String recipe, int nodes, double edges, long seed, EdgeSource source) {
        return new Graph(
                Graph.requireNodes(nodes),
                false,
                false,
                edges,
                recipe + " on " + nodes + ", seed " + seed,
                false,
                source);
    }

    private static void require(boolean condition, String message) {
        if (!condition) {
            throw new InputException(message);
        }
    }
}
