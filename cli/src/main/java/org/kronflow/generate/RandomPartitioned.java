package org.kronflow.generate;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.Hashing;
import org.kronflow.Heap;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.output.Json;

/** The two random families of partitioned problems, on a ring with half as many random chords as nodes. */
public final class RandomPartitioned {
    private final int agents;
    private final long seed;
    private final Rows rows;

    public RandomPartitioned(int agents, long seed) {
        this.agents = agents;
        this.seed = seed;
        Heap.require(100.0 * agents, "a graph of " + agents + " nodes");
        Graph.Builder graph = Graph.undirected(agents);
        Random random = new Random(Hashing.mix(seed, -1));
        for (int node = 0; node < agents; node++) {
            graph.edge(node, (node + 1) % agents);
        }
        for (int chord = 0; chord < agents / 2; chord++) {
            graph.edge(random.nextInt(agents), random.nextInt(agents));
        }
        rows = graph.build().rows();
    }

    public Map<String, Object> problem(boolean elasticNet) {
        Json.Streamed edges = json -> json.list(_ -> {
            for (int node = 0; node < agents; node++) {
                for (int other : neighbours(node)) {
                    if (node < other) {
                        json.value(List.of(node, other));
                    }
                }
            }
        });
        Json.Streamed groups = json -> json.list(_ -> {
            for (int agent = 0; agent < agents; agent++) {
                json.value(elasticNet ? elasticNet(agent) : quadratic(agent));
            }
        });
        return Json.object(
                "format",
                1,
                "problem",
                "partitioned",
                "graph",
                Json.object("nodes", agents, "edges", edges),
                "agents",
                groups);
    }

    private int[] neighbours(int agent) {
        return IntStream.range(rows.start(agent), rows.start(agent + 1))
                .map(rows::heard)
                .toArray();
    }

    /** An agent's block of a hidden point: the one that meets all inequalities, or the sparse truth. */
    private double[] block(int agent, boolean sparse) {
        Random random = new Random(Hashing.mix(seed, 2L * agent));
        return IntStream.range(0, 1 + random.nextInt(4))
                .mapToDouble(_ -> sparse && random.nextDouble() > 0.3 ? 0 : random.nextGaussian())
                .toArray();
    }

    private double[] local(int agent, boolean sparse) {
        return IntStream.concat(IntStream.of(agent), Arrays.stream(neighbours(agent)))
                .mapToObj(holder -> block(holder, sparse))
                .flatMapToDouble(Arrays::stream)
                .toArray();
    }

    private Map<String, Object> quadratic(int agent) {
        Random random = new Random(Hashing.mix(seed, 2L * agent + 1));
        double[] inside = local(agent, false);
        int n = inside.length;
        List<double[]> faces = gaussian(random, 1 + random.nextInt(2), n, 1);
        double[] levels = faces.stream()
                .mapToDouble(face -> round(dot(face, inside) + 0.01 + random.nextDouble()))
                .toArray();
        Map<String, Object> parameters = Json.object(
                "P",
                definite(random, n),
                "alpha",
                round(random.nextDouble()),
                "w",
                random.doubles(n).map(value -> round(10 * value)).toArray());
        return Json.object(
                "dimension",
                block(agent, false).length,
                "cost",
                "dot(x, P @ x) + alpha*norm(x - w)",
                "params",
                parameters,
                "polyhedron",
                Json.object("A", faces, "b", levels));
    }

    /** Eigenvalues from 1 to 5, turned by random reflections. */
    private static List<double[]> definite(Random random, int n) {
        double[][] p = new double[n][n];
        for (int k = 0; k < n; k++) {
            p[k][k] = 1 + 4 * random.nextDouble();
        }
        for (double[] v : gaussian(random, n, n, 1)) {
            double scale = 2 / Math.max(1e-8, dot(v, v));
            double[] pv =
                    Arrays.stream(p).mapToDouble(row -> scale * dot(row, v)).toArray();
            double along = scale * dot(pv, v);
            for (int i = 0; i < n; i++) {
                for (int j = 0; j < n; j++) {
                    p[i][j] += along * (v[i] * v[j]) - (v[i] * pv[j] + pv[i] * v[j]);
                }
            }
        }
        return Arrays.stream(p)
                .map(row -> Arrays.stream(row).map(RandomPartitioned::round).toArray())
                .toList();
    }

    private Map<String, Object> elasticNet(int agent) {
        Random random = new Random(Hashing.mix(seed, 2L * agent + 1));
        double[] truth = local(agent, true);
        int measurements = 1 + random.nextInt(4);
        List<double[]> b = gaussian(random, measurements, truth.length, 1 / Math.sqrt(measurements));
        double[] c = b.stream()
                .mapToDouble(row -> round(dot(row, truth) + 1e-3 * random.nextGaussian()))
                .toArray();
        return Json.object(
                "dimension",
                block(agent, true).length,
                "cost",
                "norm(B @ x - c) + 0.05*sumsq(x) + 0.01*norm1(x)",
                "params",
                Json.object("B", b, "c", c));
    }

    private static List<double[]> gaussian(Random random, int rows, int columns, double scale) {
        return Stream.generate(() -> DoubleStream.generate(() -> round(scale * random.nextGaussian()))
                        .limit(columns)
                        .toArray())
                .limit(rows)
                .toList();
    }

    private static double round(double value) {
        return Math.rint(1e6 * value) / 1e6;
    }

    private static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int k = 0; k < b.length; k++) {
            sum += a[k] * b[k];
        }
        return sum;
    }
}
