package org.kronflow.method;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.kronflow.Naive.kron;
import static org.kronflow.Naive.plus;
import static org.kronflow.Naive.vector;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.Hashing;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.kronflow.solve.Status;
import org.kronflow.tile.Impairments;

/** The iterative methods against their textbook recursions, with dense matrices, on costs a (x - c)^2. */
class IterativeTest {
    private static final int N = 19;
    private static final int ROUNDS = 25;
    private static final double STEP = 0.05;
    private static final double[] A = Fixtures.uniform(N, 1, 0.5, 2);
    private static final double[] C = Fixtures.uniform(N, 2, -1, 2);
    private static final double[] START = Fixtures.uniform(N, 3, -1, 1);
    private static final Graph GRAPH = Fixtures.tangled(N, false, false);
    private static final Graph DIGRAPH = Fixtures.tangled(N, true, false);
    private static final double[][] W = new double[N][N];
    private static final double[][] PUSH = new double[N][N];

    static {
        for (int i = 0; i < N; i++) {
            for (int j = 0; j < N; j++) {
                double weight = GRAPH.rows().weightOf(i, j)
                        / (1 + Math.max(GRAPH.rows().degree(i), GRAPH.rows().degree(j)));
                W[i][j] += weight + (i == j ? 1 : 0);
                W[i][i] -= weight;
                PUSH[i][j] = (i == j ? 1 : DIGRAPH.rows().weightOf(i, j))
                        / (1 + DIGRAPH.reversed().rows().degree(j));
            }
        }
    }

    private static Group.Builder group() {
        return Group.of(N)
                .cost("a*(x - c)^2")
                .parameter("a", Value.perAgent(A))
                .parameter("c", Value.perAgent(C))
                .start(Value.perAgent(START));
    }

    private static double[] gradient(double[] x) {
        return vector(N, i -> 2 * A[i] * (x[i] - C[i]));
    }

    private static double[] lazy(double[] x) {
        return plus(plus(new double[N], 0.5, x), 0.5, kron(W, x));
    }

    private static double[] shrink(double[] v) {
        return vector(N, i -> Math.min(1, Math.signum(v[i]) * Math.max(0, Math.abs(v[i]) - STEP)));
    }

    private static double[] ratio(double[] u, double[] v) {
        return vector(N, i -> u[i] / v[i]);
    }

    private static Problem composite() {
        return Problem.consensus(
                GRAPH, group().cost("a*(x - c)^2 + abs(x)").upper(Value.of(1)).build());
    }

    private static Options options(String algorithm) {
        return Options.defaults()
                .withAlgorithm(algorithm)
                .withStep(STEP)
                .withTolerance(0)
                .withMaxSteps(ROUNDS);
    }

    private static void assertMatches(double[] expected, Problem problem, Options options) {
        assertArrayEquals(expected, Fixtures.flat(Solver.solve(problem, options)), 1e-8);
    }

    @Test
    void dgdAndAverage() {
        double[] x = START;
        double[] mean = START;
        for (int k = 0; k < ROUNDS; k++) {
            x = shrink(plus(kron(W, x), -STEP, gradient(x)));
            mean = kron(W, mean);
        }
        assertMatches(x, composite(), options("dgd"));
        assertMatches(
                mean,
                Problem.consensus(
                        GRAPH, Group.of(N).start(Value.perAgent(START)).build()),
                options("average"));
    }

    @Test
    void gradientTracking() {
        double[] x = START;
        double[] y = gradient(x);
        for (int k = 0; k < ROUNDS; k++) {
            double[] next = plus(kron(W, x), -STEP, y);
            y = plus(plus(kron(W, y), 1, gradient(next)), -1, gradient(x));
            x = next;
        }
        assertMatches(x, Problem.consensus(GRAPH, group().build()), options("gradient-tracking"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"extra", "nids"})
    void twoStepMethods(String name) {
        boolean extra = name.equals("extra");
        double[] old = START;
        double[] z = extra ? plus(kron(W, old), -STEP, gradient(old)) : lazy(plus(old, -STEP, gradient(old)));
        for (int k = 1; k < ROUNDS; k++) {
            double[] x = shrink(z);
            double[] change = plus(gradient(x), -1, gradient(old));
            z = extra
                    ? plus(plus(plus(z, 1, kron(W, x)), -1, lazy(old)), -STEP, change)
                    : plus(plus(z, -1, x), 1, lazy(plus(plus(plus(x, 1, x), -1, old), -STEP, change)));
            old = x;
        }
        assertMatches(shrink(z), composite(), options(name));
    }

    @Test
    void admm() {
        double rho = 0.7;
        double[][] z = IntStream.range(0, N)
                .mapToObj(i -> vector(N, j -> GRAPH.rows().weightOf(i, j) * rho * START[i]))
                .toArray(double[][]::new);
        double[] x = START;
        for (int k = 0; k < ROUNDS; k++) {
            double[][] old = z;
            double[] now = vector(
                    N,
                    i -> (2 * A[i] * C[i] + Arrays.stream(old[i]).sum())
                            / (2 * A[i] + rho * GRAPH.rows().degree(i)));
            z = IntStream.range(0, N)
                    .mapToObj(i -> vector(
                            N,
                            j -> GRAPH.rows().weightOf(i, j)
                                    * (0.4 * old[i][j] + 0.6 * (2 * rho * now[j] - old[j][i]))))
                    .toArray(double[][]::new);
            x = now;
        }
        assertMatches(
                x,
                Problem.consensus(GRAPH, group().build()),
                options("admm").withParameter("rho", rho).withParameter("alpha", 0.6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"push-sum", "subgradient-push", "push-diging"})
    void pushMethods(String name) {
        double[] u = START;
        double[] v = vector(N, _ -> 1);
        double[] x = START;
        double[] y = gradient(x);
        for (int k = 0; k < ROUNDS; k++) {
            u = kron(PUSH, name.equals("push-diging") ? plus(u, -STEP, y) : u);
            v = kron(PUSH, v);
            y = plus(plus(kron(PUSH, y), 1, gradient(ratio(u, v))), -1, gradient(x));
            x = ratio(u, v);
            if (name.equals("subgradient-push")) {
                u = plus(u, -STEP / Math.sqrt(k + 1), gradient(x));
            }
        }
        assertMatches(x, Problem.consensus(DIGRAPH, group().build()), options(name));
    }

    @Test
    void gossipAveragesDisjointPairsOfNeighbours() {
        try (Solver solver = new Solver(
                Problem.consensus(
                        GRAPH, Group.of(N).start(Value.perAgent(START)).build()),
                Options.defaults().withAlgorithm("gossip"))) {
            solver.step(1);
            double[] x = Fixtures.flat(solver.result());
            int[] moved = IntStream.range(0, N).filter(i -> x[i] != START[i]).toArray();
            assertTrue(moved.length >= 2);
            for (int i : moved) {
                assertEquals(
                        1,
                        IntStream.of(moved)
                                .filter(j -> GRAPH.rows().weightOf(i, j) > 0
                                        && x[i] == x[j]
                                        && x[i] == (START[i] + START[j]) / 2)
                                .count());
            }
            assertEquals(
                    Arrays.stream(START).average().orElseThrow(), solver.solve().x(0)[0], 1e-6);
        }
    }

    @Test
    void allocationMethods() {
        double[] price = new double[N];
        double[] y = START;
        double[] multiplier = new double[N];
        double[] tracked = START;
        double[] excess = vector(N, i -> START[i] - 0.4);
        for (int k = 0; k < ROUNDS; k++) {
            double[] mixed = kron(W, price);
            y = vector(N, i -> C[i] + mixed[i] / (2 * A[i]));
            price = plus(mixed, STEP / Math.sqrt(k + 1), plus(vector(N, _ -> 0.4), -1, y));
            double[] delta = lazy(excess);
            double[] ell = lazy(multiplier);
            double[] old = tracked;
            tracked = vector(N, i -> (2 * A[i] * C[i] - ell[i] + 0.7 * (old[i] - delta[i])) / (2 * A[i] + 0.7));
            excess = plus(plus(delta, 1, tracked), -1, old);
            multiplier = plus(ell, 0.7, excess);
        }
        Problem problem =
                Problem.allocation(GRAPH, group().demand(Value.of(0.4)).build());
        assertMatches(y, problem, options("dual-subgradient"));
        assertMatches(tracked, problem, options("tracking-admm").withParameter("rho", 0.7));
    }

    /** Each answer is an argmin that has no closed form to the solver, though it has one here. */
    @ParameterizedTest
    @ValueSource(strings = {"a*exp(x)", "-a*log(x)", "a*x^1.5"})
    void dualSubgradientAnswersItsPricesExactly(String cost) {
        double[] price = new double[N];
        double[] y = new double[N];
        for (int k = 0; k < ROUNDS; k++) {
            double[] mixed = kron(W, price);
            y = vector(N, i -> {
                double free = switch (cost) {
                    case "a*exp(x)" -> Math.log(Math.max(0, mixed[i]) / A[i]);
                    case "a*x^1.5" -> Math.pow(Math.max(0, mixed[i]) / (1.5 * A[i]), 2);
                    default -> mixed[i] < 0 ? -A[i] / mixed[i] : Double.POSITIVE_INFINITY;
                };
                return Math.clamp(free, 0, 1.5);
            });
            price = plus(mixed, 0.5 / Math.sqrt(k + 1), plus(vector(N, _ -> 0.7), -1, y));
        }
        Group group = group().cost(cost)
                .lower(Value.of(0))
                .upper(Value.of(1.5))
                .start(Value.of(0.4))
                .demand(Value.of(0.7))
                .build();
        Result result = Solver.solve(
                Problem.allocation(GRAPH, group), options("dual-subgradient").withStep(0.5));
        assertArrayEquals(y, Fixtures.flat(result), 1e-8);
    }

    /** With cost a |z - c|^2 over scalar blocks, theta[i][j][k] is agent i's multiplier for block k, shared with j. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void dualSplit(boolean asynchronous) {
        double[][][] theta = new double[N][N][N];
        IntFunction<int[]> neighbours = i -> IntStream.range(0, N)
                .filter(j -> GRAPH.rows().weightOf(i, j) > 0)
                .toArray();
        Supplier<double[][]> solve = () -> IntStream.range(0, N)
                .mapToObj(i -> vector(
                        N,
                        k -> C[i]
                                - Arrays.stream(neighbours.apply(i))
                                                .mapToDouble(j -> theta[i][j][k] - theta[j][i][k])
                                                .sum()
                                        / (2 * A[i])))
                .toArray(double[][]::new);
        double[] xi = vector(
                N,
                i -> Math.sqrt(2
                        * Arrays.stream(neighbours.apply(i))
                                .mapToDouble(j -> Math.pow(0.5 / A[i] + 0.5 / A[j], 2))
                                .sum()));
        double[][] z = solve.get();
        for (int turn = 0; turn < (asynchronous ? ROUNDS * N : ROUNDS - 1); turn++) {
            int[] firing = asynchronous
                    ? new int[] {(int) (N * Hashing.uniform(Hashing.mix(0, turn), 1))}
                    : IntStream.range(0, N).toArray();
            for (int i : firing) {
                for (int j : neighbours.apply(i)) {
                    for (int k : new int[] {i, j}) {
                        theta[i][j][k] += (z[i][k] - z[j][k]) / xi[i] / (asynchronous ? 1 : N);
                    }
                }
            }
            z = solve.get();
        }
        double[][] last = z;
        Problem problem =
                Problem.partitioned(GRAPH, group().cost("a*sumsq(x - c)").build());
        assertMatches(
                vector(N, i -> last[i][i]),
                problem,
                options(asynchronous ? "dual-split-async" : "dual-split").withParameter("gamma", "theorem"));
    }

    /** Two agents with Metropolis weight 1/2. The first message always arrives, and a receiver keeps the last it got. */
    @Test
    void impairmentsDoWhatTheManualSays() {
        Problem pair = Problem.consensus(
                Graphs.path(2), Group.of(2).start(Value.perAgent(0, 8.4)).build());
        BiFunction<Impairments, Integer, double[]> run = (faults, rounds) -> Fixtures.flat(
                Solver.solve(pair, options("average").withMaxSteps(rounds).withImpairments(faults)));
        assertArrayEquals(new double[] {7.35, 1.05}, run.apply(new Impairments(1, 0, 0, 0, 1), 3), 1e-12);
        assertArrayEquals(new double[] {5.25, 3.15}, run.apply(new Impairments(0, 1, 0, 0, 1), 3), 1e-12);
        assertArrayEquals(new double[] {4, 4.2}, run.apply(new Impairments(0, 0, 1, 0, 1), 1), 1e-12);
        assertArrayEquals(new double[] {0, 8.4}, run.apply(new Impairments(0, 0, 0, 0, 1e-12), 9));
        assertEquals(
                Status.LIMIT,
                Solver.solve(
                                pair,
                                Options.defaults()
                                        .withAlgorithm("average")
                                        .withMaxSteps(2000)
                                        .withImpairments(new Impairments(0, 0, 0, 0.01, 1)))
                        .status());
    }

    @Test
    void admmSurvivesLossDelayAndSleep() {
        double optimum = IntStream.range(0, N).mapToDouble(i -> A[i] * C[i]).sum()
                / Arrays.stream(A).sum();
        for (Impairments faults : List.of(
                new Impairments(0.4, 0, 0, 0, 1), new Impairments(0, 3, 0, 0, 1), new Impairments(0.1, 0, 0, 0, 0.5))) {
            Result result = Solver.solve(
                    Problem.consensus(GRAPH, group().build()),
                    Options.defaults().withImpairments(faults));
            assertEquals(Status.CONVERGED, result.status());
            assertEquals(optimum, result.x(3)[0], 1e-5);
        }
    }

    @Test
    void pushDigingNeedsNoTuningOnDigraphs() {
        for (Graph graph : List.of(DIGRAPH, Graphs.directedRing(N))) {
            assertEquals(
                    Status.CONVERGED,
                    Solver.solve(
                                    Problem.consensus(graph, group().build()),
                                    Options.defaults().withAlgorithm("push-diging"))
                            .status());
        }
    }
}
