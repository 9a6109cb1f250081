package org.kronflow.bench;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.kronflow.algorithm.Integrator;
import org.kronflow.generate.RandomDispatch;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.RandomGraphs;
import org.kronflow.problem.Balance;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;

/** The graphs and problems that the benchmarks share. */
public final class Workloads {
    public static final String DISPATCH = "alpha + beta*abs(x - 35) + gamma*x^2";

    private Workloads() {}

    /** "lattice" is a torus, "mesh" a triangulated grid with shuffled numbers, and "random" is 4-regular. */
    public static Graph graph(String kind, int agents) {
        int side = (int) Math.round(Math.sqrt(agents));
        return switch (kind) {
            case "lattice" -> Graphs.torus(side, side);
            case "random" -> RandomGraphs.regular(agents, 4, 1);
            default -> mesh(side);
        };
    }

    private static Graph mesh(int side) {
        Random random = new Random(1);
        int[] id = IntStream.range(0, side * side).toArray();
        for (int k = 1; k < id.length; k++) {
            int other = random.nextInt(k + 1);
            id[k] = id[other];
            id[other] = k;
        }
        Graph.Builder graph = Graph.undirected(id.length);
        for (int node = 0; node < id.length; node++) {
            boolean right = node % side + 1 < side;
            boolean down = node + side < id.length;
            if (right) {
                graph.edge(id[node], id[node + 1]);
            }
            if (down) {
                graph.edge(id[node], id[node + side]);
            }
            int lean = random.nextInt(2);
            if (right && down) {
                graph.edge(id[node + lean], id[node + side + 1 - lean]);
            }
        }
        return graph.build();
    }

    /** The columns of the dispatch family. */
    public static Map<String, double[]> generators(int agents) {
        RandomDispatch family = new RandomDispatch(agents, 1);
        double[][] values = new double[RandomDispatch.COLUMNS.size()][agents];
        for (int agent = 0; agent < agents; agent++) {
            double[] row = family.row(agent);
            for (int k = 0; k < row.length; k++) {
                values[k][agent] = row[k];
            }
        }
        Map<String, double[]> columns = new TreeMap<>();
        for (int k = 0; k < values.length; k++) {
            columns.put(RandomDispatch.COLUMNS.get(k), values[k]);
        }
        return columns;
    }

    public static Problem dispatch(Graph graph, Map<String, double[]> columns) {
        Group.Builder group = Group.of(graph.nodes())
                .cost(DISPATCH)
                .lower(Value.formula("pmin"))
                .upper(Value.formula("pmax"))
                .demand(Value.formula("load"));
        columns.forEach((name, values) -> group.parameter(name, Value.perAgent(values)));
        return Problem.allocation(graph, group.build());
    }

    /** Each agent is drawn to a point of its own. */
    public static Problem quadratic(Family family, Graph graph, int dimension) {
        Group group = Group.of(graph.nodes())
                .dimension(dimension)
                .cost("a*sumsq(x - c)")
                .parameter("a", Value.perAgent(uniform(graph.nodes(), 1, 0.5, 2)))
                .parameter("c", Value.perAgentVectors(uniform(dimension * graph.nodes(), 2, 1, 2), dimension))
                .build();
        return Problem.of(family, graph, List.of(group));
    }

    /** Vehicles behind one connection that binds in the cheap hours, on a random graph of degree 4. */
    public static Problem vehicles(int count) {
        double[] tariff = IntStream.range(0, 24)
                .mapToDouble(hour -> 0.2 + 0.1 * Math.sin(hour * Math.PI / 12))
                .toArray();
        Group group = Group.of(count)
                .dimension(tariff.length)
                .cost("dot(tariff, x) + 0.005*sumsq(x)")
                .constraint("0.9 * sum(x) >= need")
                .parameter("tariff", Value.of(tariff))
                .parameter("need", Value.perAgent(uniform(count, 1, 8, 40)))
                .lower(Value.of(0))
                .upper(Value.perAgent(uniform(count, 2, 3.7, 11)))
                .demand(Value.of(1.6))
                .build();
        return Problem.allocation(graph("random", count), group).withBalance(Balance.AT_MOST);
    }

    /** Euler steps of a flow on one thread, with no stopping tests. */
    public static Options euler(String flow, double step) {
        return Options.defaults()
                .withAlgorithm(flow)
                .withIntegrator(Integrator.EULER)
                .withStep(step)
                .withTolerance(0)
                .withThreads(1);
    }

    public static double[] uniform(int length, long seed, double low, double high) {
        return new Random(seed).doubles(length, low, high).toArray();
    }
}
