package org.kronflow;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.PowerLines;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Result;

/** Problems and helpers that several tests share. */
public final class Fixtures {
    private Fixtures() {}

    public static double[] uniform(int length, long seed, double low, double high) {
        return new SplittableRandom(seed).doubles(length, low, high).toArray();
    }

    public static Problem fourGenerators() {
        return Problem.allocation(
                Graphs.directedRing(4),
                Group.of(4)
                        .cost("alpha + beta*abs(x - 35) + gamma*x^2")
                        .parameter("alpha", Value.perAgent(0.5, 1.5, 3, 1))
                        .parameter("beta", Value.perAgent(3, 4, 5, 2))
                        .parameter("gamma", Value.perAgent(2, 1, 0.5, 1.5))
                        .lower(Value.perAgent(20, 25, 35, 25))
                        .upper(Value.perAgent(40, 35, 50, 45))
                        .demand(Value.perAgent(45, 40, 25, 35))
                        .build());
    }

    /** A problem of the family on the graph, with kinks, sets or constraints where the family has them. */
    public static Problem of(Family family, Graph graph, boolean smooth) {
        int n = graph.nodes();
        int width = smooth ? 2 : 1;
        Group.Builder group = Group.of(n)
                .dimension(family == Family.PARTITIONED ? 1 : width)
                .parameter("a", Value.perAgent(uniform(n, 1, 0.5, 2)))
                .parameter("c", Value.perAgent(uniform(n, 2, -1, 2)))
                .start(Value.formula("c"));
        String cost = smooth ? "a*sumsq(x - c) + sum(softplus(x))" : "a*sumsq(x - c) + 0.3*norm1(x - 0.5)";
        return switch (family) {
            case ALLOCATION ->
                Problem.allocation(
                        graph,
                        group.cost(cost)
                                .lower(Value.of(-0.5))
                                .upper(Value.formula("a"))
                                .demand(Value.formula("c/3"))
                                .build());
            case CONSENSUS ->
                Problem.consensus(
                        graph,
                        (smooth ? group : group.constraint("x^2 <= 4*a"))
                                .cost(cost)
                                .build());
            case FEASIBILITY ->
                Problem.feasibility(
                        graph, group.constraint("sumsq(x - c/4) <= a").build());
            case PARTITIONED ->
                Problem.partitioned(
                        graph,
                        group.cost(smooth ? cost : "a*sumsq(x) + norm(x - c) + 0.1*norm1(x)")
                                .build());
            case GLOBAL -> Problem.global(group.cost("sum(x^4 - x^2) + sum(x)").build());
        };
    }

    public static Family familyOf(Algorithm algorithm) {
        return Collections.min(algorithm.families());
    }

    /** All agents' answers, end to end. */
    public static double[] flat(Result result) {
        DoubleStream.Builder all = DoubleStream.builder();
        result.forEachAgent((_, values, at, length) ->
                Arrays.stream(values, at, at + length).forEach(all));
        return all.build().toArray();
    }

    public static double[][] denseLaplacian(Graph graph) {
        double[][] l = new double[graph.nodes()][graph.nodes()];
        for (int i = 0; i < l.length; i++) {
            for (int j = 0; j < l.length; j++) {
                l[i][j] -= graph.rows().weightOf(i, j);
                l[i][i] += graph.rows().weightOf(i, j);
            }
        }
        return l;
    }

    /** A weighted ring with chords. Its numbering has no locality. */
    public static Graph tangled(int nodes, boolean directed, boolean weighted) {
        Random random = new Random(nodes);
        List<Integer> ids = new ArrayList<>(IntStream.range(0, nodes).boxed().toList());
        Collections.shuffle(ids, random);
        Graph.Builder graph = directed ? Graph.directed(nodes) : Graph.undirected(nodes);
        for (int k = 0; k < nodes; k++) {
            graph.edge(ids.get(k), ids.get((k + 1) % nodes), weighted ? 0.5 + random.nextDouble() : 1);
            if (k % 2 == 0) {
                graph.edge(
                        ids.get(k),
                        ids.get(random.nextInt(k % 10 == 0 ? Math.min(nodes, 40) : nodes)),
                        weighted ? 0.5 + random.nextDouble() : 1);
            }
        }
        return graph.build();
    }

    /**
     * Three buses in a ring of equal lines. The cheap generator's line to the load is full at 40, so it gives 30 and the
     * dear one 60, at a cost of 2100. Power and money are in the given units.
     */
    public static Problem triangleGrid(double power, double money) {
        Group buses = Group.of(3)
                .cost("price * x")
                .parameter("price", Value.perAgent(10 * money / power, 30 * money / power, 0))
                .lower(Value.of(0))
                .upper(Value.perAgent(200 * power, 200 * power, 0))
                .demand(Value.perAgent(0, 0, 90 * power))
                .build();
        PowerLines.Bus bus = new PowerLines.Bus(false, 0);
        return Problem.allocation(Graphs.ring(3), buses)
                .withLines(new PowerLines(
                        List.of(0, 1, 2),
                        List.of(bus, bus, bus),
                        List.of(line(0, 1, power, 500), line(1, 2, power, 500), line(0, 2, power, 40)),
                        0));
    }

    public static PowerLines.Line line(int from, int to, double power, double rating) {
        return new PowerLines.Line(from, to, 1000 * power, 0, -rating * power, rating * power, 0, 0);
    }

    /** Rows with about this share of nonzeros, and labels from 0. */
    public static Dataset rows(int count, int features, int classes, double density) {
        double[] values = Arrays.stream(uniform(count * features, 5, 0, 1))
                .map(u -> u < density ? 2 * u / density - 1 : 0)
                .toArray();
        return Dataset.dense(
                values,
                Arrays.stream(uniform(count, 6, 0, classes)).map(Math::floor).toArray(),
                features);
    }
}
