package org.kronflow.method;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.kronflow.Naive.join;
import static org.kronflow.Naive.kron;
import static org.kronflow.Naive.plus;
import static org.kronflow.Naive.vector;

import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.Naive;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.Switching;
import org.kronflow.graph.Topology;
import org.kronflow.graph.Varying;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;

/** Each flow in mid-course, against a dense transcription of its equations. */
class FlowTest {
    private static final int N = 21;
    private static final double H = 1.0 / 1024;
    private static final int STEPS = 400;
    private static final double[] A = Fixtures.uniform(N, 1, 0.5, 2);
    private static final double[] C = Fixtures.uniform(N, 2, -1, 2);

    private static Options fixed(String flow, Integrator integrator) {
        return Options.defaults()
                .withAlgorithm(flow)
                .withIntegrator(integrator)
                .withStep(H)
                .withUntil(STEPS * H)
                .withTolerance(0);
    }

    private static double[] part(double[] state, int index, int length) {
        return Arrays.copyOfRange(state, index * length, (index + 1) * length);
    }

    private static double[] boxed(double[] x) {
        return vector(N, i -> Math.clamp(x[i], -0.5, A[i]));
    }

    @ParameterizedTest
    @CsvSource({"false, false, false", "false, true, true", "true, false, true"})
    void allocationFlows(boolean free, boolean directed, boolean weighted) {
        Graph graph = Fixtures.tangled(N, directed, weighted);
        double[][] l = Fixtures.denseLaplacian(graph);
        BiFunction<Double, double[], double[]> field = (_, state) -> {
            double[] y = boxed(state);
            double[] s = part(state, 1, N);
            double[] w = free ? kron(l, part(state, 2, N)) : part(state, 2, N);
            double[] u = vector(N, i -> w[i] - y[i] + C[i] / 3);
            return join(
                    vector(N, i -> y[i] - state[i] - 2 * A[i] * (y[i] - C[i]) - 0.3 * Math.signum(y[i] - 0.5) + s[i]),
                    plus(plus(new double[N], 3, u), -7, kron(l, s)),
                    plus(new double[N], -2, kron(l, u)));
        };
        double[] start = join(C, new double[N], A);
        for (Integrator integrator : List.of(Integrator.EULER, Integrator.RK4)) {
            Options options = fixed(free ? "allocation-flow-free" : "allocation-flow", integrator)
                    .withParameter("k1", 3)
                    .withParameter("k2", 7)
                    .withParameter("k3", 2)
                    .withParameter("w0", A);
            double[] expected = integrator == Integrator.EULER
                    ? Naive.euler(field, start, H, STEPS)
                    : Naive.rk4(field, start, H, STEPS);
            Result result = Solver.solve(Fixtures.of(Family.ALLOCATION, graph, false), options);
            assertArrayEquals(boxed(expected), Fixtures.flat(result), 1e-9);
            assertEquals(Arrays.stream(part(expected, 1, N)).average().orElseThrow(), result.price()[0], 1e-9);
        }
    }

    /** The paper's first example: lengths 3, 4 and 5 on a triangle. In the second case each agent shares other places. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void partialConsensusFlow(boolean scattered) {
        int[][] shared = scattered
                ? new int[][] {{2, 0, 1}, {3, 1, 0}, {1, 4, 2}}
                : new int[][] {{0, 1, 2}, {0, 1, 2}, {0, 1, 2}};
        int[] first = {0, 3, 7, 12};
        double[][] k = new double[12][12];
        for (int i = 0; i < 3; i++) {
            for (int j = 0; j < 3; j++) {
                for (int c = 0; c < 3; c++) {
                    k[first[i] + shared[i][c]][first[j] + shared[j][c]] = i == j ? 2 : -1;
                }
            }
        }
        Group[] groups = IntStream.range(0, 3)
                .mapToObj(i -> Group.of(1)
                        .dimension(3 + i)
                        .shared(shared[i])
                        .parameter("c", Value.of(Arrays.copyOfRange(C, first[i], first[i + 1])))
                        .cost("sumsq(x - c) + 0.1*norm1(x)")
                        .constraint("exp(x[1]) <= 1.1")
                        .lower(Value.of(-0.2))
                        .upper(Value.of(1))
                        .build())
                .toArray(Group[]::new);
        double delta = 1 + 3;
        double[] expected = Naive.euler(
                (_, state) -> {
                    double[] x = part(state, 0, 12);
                    double[] p = vector(3, i -> Math.max(0, state[24 + i] + Math.exp(x[first[i] + 1]) - 1.1));
                    double[] force = plus(kron(k, x), 1, kron(k, part(state, 1, 12)));
                    for (int i = 0; i < 3; i++) {
                        force[first[i] + 1] += p[i] * Math.exp(x[first[i] + 1]);
                    }
                    return join(
                            vector(
                                    12,
                                    j -> 2
                                            * delta
                                            * (Math.clamp(
                                                            x[j]
                                                                    - 2 * (x[j] - C[j])
                                                                    - 0.1 * Math.signum(x[j])
                                                                    - force[j],
                                                            -0.2,
                                                            1)
                                                    - x[j])),
                            kron(k, x),
                            vector(3, i -> delta * (p[i] - state[24 + i])));
                },
                new double[27],
                H,
                STEPS);
        assertArrayEquals(
                part(expected, 0, 12),
                Fixtures.flat(Solver.solve(
                        Problem.consensus(Graphs.complete(3), groups),
                        fixed("partial-consensus-flow", Integrator.EULER))),
                1e-9);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void diminishingFlowsOnASwitchingGraph(boolean saddle) {
        List<Graph> phases = List.of(Graphs.directedRing(N), Fixtures.tangled(N, true, true));
        List<double[][]> l = phases.stream().map(Fixtures::denseLaplacian).toList();
        double[] state = join(C, new double[N]);
        for (int step = 0; step < STEPS; step++) {
            double b = 1.3 / (step * H + 0.5);
            double[] old = state;
            double[] flow = kron(l.get(step % 48 < 16 ? 0 : 1), part(old, 0, N));
            double[] g = vector(N, i -> old[i] * old[i] - A[i] / 2);
            state = join(
                    vector(
                            N,
                            i -> old[i]
                                    - H
                                            * (flow[i]
                                                    + b
                                                            * (saddle
                                                                    ? 2 * (old[i] - C[i]) + old[N + i] * 2 * old[i]
                                                                    : g[i] > 0 ? 2 * old[i] : 0))),
                    vector(N, i -> Math.clamp(old[N + i] + H * b * g[i], 0, 0.2)));
        }
        Group.Builder group = Group.of(N)
                .parameter("a", Value.perAgent(A))
                .parameter("c", Value.perAgent(C))
                .start(Value.formula("c"))
                .constraint("x^2 <= a/2");
        Topology topology = new Switching(phases, List.of(16 * H, 32 * H));
        Problem problem = saddle
                ? Problem.consensus(topology, group.cost("(x - c)^2").build())
                : Problem.feasibility(topology, group.build());
        Options options = saddle
                ? fixed("saddle-flow", Integrator.EULER)
                        .withParameter("b0", 0.5)
                        .withParameter("zmax", 0.2)
                : fixed("feasibility-flow", Integrator.EULER).withGain(t -> 1.3 / (t + 0.5));
        assertArrayEquals(part(state, 0, N), Fixtures.flat(Solver.solve(problem, options)), 1e-9);
    }

    /** Two agents' difference decays by the integral of twice the weight, however the steps fall. */
    @Test
    void stepsStopAtSwitchesAndFollowVaryingWeights() {
        Group pair =
                Group.of(2).start(Value.perAgent(1, -1)).constraint("x <= 5").build();
        Options options = Options.defaults()
                .withAlgorithm("feasibility-flow")
                .withIntegrator(Integrator.RK4)
                .withStep(0.007)
                .withUntil(1)
                .withTolerance(0);
        Result switched = Solver.solve(
                Problem.feasibility(
                        new Switching(
                                List.of(Graphs.path(2), Graph.undirected(2).build()), List.of(0.15, 0.3)),
                        pair),
                options);
        assertEquals(Math.exp(-2 * 0.4), switched.x(0)[0], 1e-9);
        assertEquals(1, switched.time().orElseThrow());
        assertEquals(
                Math.exp(-2 * Math.sin(1)),
                Solver.solve(Problem.feasibility(new Varying(Graphs.path(2), (t, _, _) -> Math.cos(t)), pair), options)
                        .x(0)[0],
                1e-9);
    }

    @Test
    void coupledMinimizersWithLinkPenaltiesAndAnEquality() {
        double[] gammas = plus(new double[N - 1], 10, Arrays.copyOf(A, N - 1));
        double[][] g = new double[N][N - 1];
        double[][] transposed = new double[N - 1][N];
        for (int e = 0; e < N - 1; e++) {
            g[e][e] = transposed[e][e] = 1;
            g[e + 1][e] = transposed[e][e + 1] = -1;
        }
        double[] expected = Naive.rk4(
                (_, state) -> {
                    double[] z = part(state, 0, N);
                    double[] differences = kron(transposed, z);
                    double[] coupling = kron(g, vector(N - 1, e -> gammas[e] * differences[e] + state[N + e]));
                    double h = z[N - 1] * z[N - 1] - 1;
                    coupling[N - 1] += 2 * z[N - 1] * (gammas[N - 2] * h + state[2 * N - 1]);
                    return join(
                            vector(N, i -> -(40.0 / N * (4 * Math.pow(z[i], 3) - 2 * z[i]) + coupling[i])),
                            differences,
                            new double[] {h});
                },
                join(C, new double[N]),
                H,
                STEPS);
        Problem problem = Problem.global(
                Group.of(N).cost("x^4 - x^2").start(Value.perAgent(C)).build(), "x^2 = 1");
        assertArrayEquals(
                part(expected, 0, N),
                Fixtures.flat(Solver.solve(
                        problem, fixed("coupled-minimizers", Integrator.RK4).withParameter("gamma", gammas))),
                1e-9);
    }

    /** One agent with cost x^2 and b(t) = exp(-t/2) has a closed form. */
    @ParameterizedTest
    @CsvSource({"EULER, 1", "PROX, 1", "RKC, 2", "RK4, 4", "DOPRI5, 5"})
    void integratorsHaveTheirOrder(Integrator integrator, int order) {
        Problem problem = Problem.consensus(
                Graphs.path(1), Group.of(1).cost("x^2").start(Value.of(1)).build());
        DoubleUnaryOperator error = h -> Math.abs(Solver.solve(
                                problem,
                                Options.defaults()
                                        .withAlgorithm("saddle-flow")
                                        .withGain(t -> Math.exp(-t / 2))
                                        .withIntegrator(integrator)
                                        .withStep(h)
                                        .withUntil(1)
                                        .withTolerance(0))
                        .x(0)[0]
                - Math.exp(-4 * (1 - Math.exp(-0.5))));
        assertEquals(
                order, Math.log(error.applyAsDouble(1 / 40.0) / error.applyAsDouble(1 / 80.0)) / Math.log(2), 0.15);
    }

    @Test
    void adaptiveIntegratorsMeetTheirTolerance() {
        Problem problem = Fixtures.of(Family.GLOBAL, Graphs.path(8), true);
        Options options = Options.defaults().withUntil(0.5).withTolerance(0);
        double[] expected = Fixtures.flat(
                Solver.solve(problem, options.withIntegrator(Integrator.RK4).withStep(2e-5)));
        for (Integrator integrator : List.of(Integrator.DOPRI5, Integrator.RKC)) {
            assertArrayEquals(expected, Fixtures.flat(Solver.solve(problem, options.withIntegrator(integrator))), 1e-6);
        }
    }

    /** A second kink of no weight to speak of sends the same problem down the composed path. Large tori take several steps per pass. */
    @Test
    void theFusedStepHasTheComposedStepsBits() {
        for (Graph graph : List.of(Graphs.torus(300, 280), Graphs.ring(80_000), Fixtures.tangled(3000, false, false))) {
            Problem problem = Fixtures.of(Family.ALLOCATION, graph, false);
            Problem composed = problem.withGroup(
                    0,
                    problem.groups().getFirst().toBuilder()
                            .cost("a*sumsq(x - c) + 0.3*norm1(x - 0.5) + abs(x - 9)*1e-300")
                            .build());
            Options options = Options.defaults()
                    .withAlgorithm("allocation-flow")
                    .withIntegrator(Integrator.EULER)
                    .withStep(H)
                    .withThreads(2);
            assertArrayEquals(stepped(composed, options), stepped(problem, options));
        }
    }

    private static double[] stepped(Problem problem, Options options) {
        try (Solver solver = new Solver(problem, options)) {
            solver.step(75);
            return Fixtures.flat(solver.result());
        }
    }
}
