package org.kronflow.io;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.kronflow.solve.Status;

/** The bundled methods against their equations, written out with dense matrices for scalar agents with costs a (x - c)^2. */
class BundledMethodsTest {
    private static final int N = 5;
    private static final int STEPS = 30;
    private static final double H = 0.01;
    private static final double[] A = {1, 0.5, 2, 1.5, 1};
    private static final double[] C = {3, -1, 2, 5, -4};
    private static final double[] START = {1, 2, -3, 0.5, 4};
    private static final Graph GRAPH = Graph.undirected(N)
            .edge(0, 1, 1)
            .edge(1, 2, 2)
            .edge(2, 3, 0.5)
            .edge(3, 4, 1)
            .edge(4, 0, 1.5)
            .edge(0, 2, 1)
            .build();

    private static double[] each(IntToDoubleFunction value) {
        return IntStream.range(0, N).mapToDouble(value).toArray();
    }

    private static double weight(int i, int j) {
        return GRAPH.rows().weightOf(i, j);
    }

    private static double metropolis(int i, int j) {
        return Math.signum(weight(i, j))
                / (1 + Math.max(GRAPH.rows().degree(i), GRAPH.rows().degree(j)));
    }

    private static double sum(IntToDoubleFunction term) {
        return Arrays.stream(each(term)).sum();
    }

    private static double[] laplacian(double[] x) {
        return each(i -> sum(j -> weight(i, j) * (x[i] - x[j])));
    }

    private static double[] mixed(double[] x) {
        return each(i -> x[i] + sum(j -> metropolis(i, j) * (x[j] - x[i])));
    }

    private static double[] slope(double[] x) {
        return each(i -> 2 * A[i] * (x[i] - C[i]));
    }

    private static Group.Builder agents() {
        return Group.of(N)
                .cost("a*(x - c)^2")
                .parameter("a", Value.perAgent(A))
                .parameter("c", Value.perAgent(C))
                .start(Value.perAgent(START));
    }

    private static Options options(String name) {
        return Options.defaults()
                .withAlgorithm(MethodFile.bundled(name))
                .withTolerance(0)
                .withMaxSteps(STEPS)
                .withStep(H);
    }

    /** The state's first part is the answer. */
    private static Result check(
            Group.Builder agents, Options options, double[][] first, BiFunction<double[][], Integer, double[][]> step) {
        double[][] state = first;
        for (int k = 1; k <= STEPS; k++) {
            state = step.apply(state, k);
        }
        Result result =
                Solver.solve(Problem.consensus(GRAPH, agents.build()), options.withIntegrator(Integrator.EULER));
        assertArrayEquals(state[0], each(i -> result.x(i)[0]), 1e-9);
        return result;
    }

    @Test
    void eventTriggered() {
        long[] events = {0};
        Result result = check(
                agents(), options("event-triggered"), new double[][] {START, new double[N], each(_ -> 1e9)}, (s, k) -> {
                    double[] held = each(
                            i -> Math.abs(s[0][i] - s[2][i]) > 0.5 * Math.exp(-0.3 * (k - 1) * H) ? s[0][i] : s[2][i]);
                    events[0] += (long) sum(i -> held[i] != s[2][i] ? 1 : 0);
                    return new double[][] {
                        each(i -> s[0][i] - H * (slope(s[0])[i] + laplacian(held)[i] + s[1][i])),
                        each(i -> s[1][i] + H * laplacian(held)[i]),
                        held
                    };
                });
        assertEquals(events[0], result.details().get("events"));
    }

    @Test
    void finiteTime() {
        check(agents(), options("finite-time"), new double[][] {START}, (s, _) -> new double[][] {
            each(i -> s[0][i]
                    + H
                            * sum(j -> weight(i, j)
                                    * Math.signum(s[0][j] - s[0][i])
                                    * Math.sqrt(Math.abs(s[0][j] - s[0][i]))))
        });
    }

    @Test
    void adaptiveGains() {
        double[][] first = IntStream.rangeClosed(0, N)
                .mapToObj(row -> row == 0 ? START : each(_ -> 0.1))
                .toArray(double[][]::new);
        check(
                agents(),
                options("adaptive-gains"),
                first,
                (s, _) -> IntStream.rangeClosed(0, N)
                        .mapToObj(row -> row == 0
                                ? each(i -> s[0][i] + H * sum(j -> weight(i, j) * s[1 + i][j] * (s[0][j] - s[0][i])))
                                : each(j -> s[row][j] + H * Math.pow(s[0][j] - s[0][row - 1], 2)))
                        .toArray(double[][]::new));
    }

    @Test
    void zeroGradientSum() {
        check(agents(), options("zero-gradient-sum"), new double[][] {C}, (s, _) ->
                new double[][] {each(i -> s[0][i] - H * laplacian(s[0])[i] / (2 * A[i]))});
    }

    @Test
    void networkNewton() {
        check(
                agents(),
                options("network-newton").withParameter("alpha", 0.1).withParameter("K", 2),
                new double[][] {START},
                (s, _) -> {
                    double[] spread = each(i -> sum(j -> metropolis(i, j)));
                    double[] g = each(i -> s[0][i] - mixed(s[0])[i] + 0.1 * slope(s[0])[i]);
                    double[] d = new double[N];
                    for (int term = 0; term <= 2; term++) {
                        double[] old = d;
                        d = each(i -> (spread[i] * old[i] + sum(j -> metropolis(i, j) * old[j]) - g[i])
                                / (0.2 * A[i] + 2 * spread[i]));
                    }
                    double[] direction = d;
                    return new double[][] {each(i -> s[0][i] + direction[i])};
                });
    }

    /** A central difference of a quadratic is exact, and the directions are those that any method's first draw gives. */
    @Test
    void zerothOrder() {
        Equations draw = Equations.method("draw", Family.CONSENSUS)
                .state("u", "0")
                .round("u = randn()")
                .answer("u");
        check(agents(), options("zeroth-order").withParameter("radius", 0.1), new double[][] {START}, (s, k) -> {
            Result u = Solver.solve(
                    Problem.consensus(GRAPH, agents().build()),
                    Options.defaults().withAlgorithm(draw).withTolerance(0).withMaxSteps(k));
            return new double[][] {
                each(i -> mixed(s[0])[i] - H / Math.sqrt(k) * slope(s[0])[i] * Math.pow(u.x(i)[0], 2))
            };
        });
    }

    @Test
    void frankWolfe() {
        check(
                agents().lower(Value.of(-5)).upper(Value.of(6)),
                options("frank-wolfe"),
                new double[][] {START, new double[N], new double[N]},
                (s, k) -> {
                    double[] mean = mixed(s[0]);
                    double[] y = mixed(each(i -> s[1][i] + slope(mean)[i] - s[2][i]));
                    return new double[][] {
                        each(i -> mean[i] + 2.0 / (k + 1) * ((y[i] > 0 ? -5 : 6) - mean[i])), y, slope(mean)
                    };
                });
    }

    /** By the polynomials themselves: the iterate is T_k(M / rho) x / T_k(1 / rho). */
    @Test
    void chebyshevGossip() {
        check(
                agents(),
                options("chebyshev-gossip").withParameter("rho", 0.99),
                new double[][] {START, START, new double[N], {1, 0}},
                (s, k) -> {
                    double twice = k == 1 ? 1 : 2;
                    double[] next = each(i -> twice / 0.99 * (s[1][i] - H * laplacian(s[1])[i]) - s[2][i]);
                    double scale = twice / 0.99 * s[3][0] - s[3][1];
                    return new double[][] {each(i -> next[i] / scale), next, s[1], {scale, s[3][0]}};
                });
    }

    @Test
    void trimmedMean() {
        check(agents(), options("trimmed-mean"), new double[][] {START}, (s, k) -> {
            double[] middle = each(i -> DoubleStream.concat(
                            DoubleStream.of(s[0][i]),
                            IntStream.range(0, N)
                                    .filter(j -> weight(i, j) > 0)
                                    .mapToDouble(j -> s[0][j])
                                    .sorted()
                                    .skip(1)
                                    .limit(GRAPH.rows().degree(i) - 2L))
                    .average()
                    .orElseThrow());
            return new double[][] {each(i -> middle[i] - H / k * slope(middle)[i])};
        });
    }

    @Test
    void faultyAgentsAreLeftOutOfTheVerdict() {
        Problem problem = Problem.consensus(
                Graphs.complete(6),
                Group.of(1).start(Value.of(100)).cost("x^2").scored(false).build(),
                Group.of(5).cost("(x - 2)^2 + 1").build());
        Result result = Solver.solve(
                problem,
                Options.defaults()
                        .withAlgorithm(MethodFile.bundled("trimmed-mean"))
                        .withParameter("decay", 0));
        assertEquals(Status.CONVERGED, result.status());
        assertArrayEquals(
                new double[] {5, 100, 2}, new double[] {result.objective(), result.x(0)[0], result.x(1)[0]}, 1e-6);
    }

    @Test
    void nashSeeking() {
        check(agents(), options("nash-seeking"), new double[][] {START, START}, (s, _) -> {
            double[] next = each(i -> s[0][i] - H * (slope(s[0])[i] + mixed(s[1])[i] + s[0][i] / N));
            return new double[][] {next, each(i -> mixed(s[1])[i] + next[i] - s[0][i])};
        });
    }

    @Test
    void momentum() {
        check(agents(), options("momentum-sgd"), new double[][] {START, new double[N]}, (s, _) -> {
            double[] velocity = each(i -> 0.9 * s[1][i] + slope(s[0])[i]);
            return new double[][] {mixed(each(i -> s[0][i] - H * velocity[i])), velocity};
        });
    }
}
