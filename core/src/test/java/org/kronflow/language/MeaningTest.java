package org.kronflow.language;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.ThreadRanks;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.Switching;
import org.kronflow.graph.Topology;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;

/** A formula means what it says, however its values are stored. */
class MeaningTest {
    private static final Options ONCE = Options.defaults().withTolerance(0).withMaxSteps(1);

    private static Equations method() {
        return Equations.method("m", Family.CONSENSUS).state("x", "start").answer("x");
    }

    private static Problem alone(double start) {
        return Problem.consensus(
                Graphs.path(1), Group.of(1).cost("x^2").start(Value.of(start)).build());
    }

    private static Result flow(Equations method, Options options) {
        return Solver.solve(alone(1), options.withTolerance(0).withAlgorithm(method));
    }

    /** One agent's round, where the ring's Laplacian acts on the shared components alone. */
    private static double[] naive(double[][] x, int[][] shared, int i) {
        double[] own = x[i];
        double[] apart = new double[own.length];
        double[] mean = own.clone();
        for (int k = 0; k < shared[i].length; k++) {
            int slot = k;
            IntToDoubleFunction of = j -> x[j % x.length][shared[j % x.length][slot]];
            apart[shared[i][k]] =
                    2 * of.applyAsDouble(i) - of.applyAsDouble(i + 1) - of.applyAsDouble(i + x.length - 1);
            mean[shared[i][k]] =
                    IntStream.range(0, x.length).mapToDouble(of).average().orElseThrow();
        }
        double scalars = Arrays.stream(own).map(v -> v + 1).average().orElseThrow()
                + own[own.length - 1]
                + 2 * own[1]
                + Arrays.stream(own).map(v -> v - 9).max().orElseThrow();
        return IntStream.range(0, own.length)
                .mapToDouble(c -> scalars + 3 * apart[c] + mean[c] + 2 * (own[c] - c - 1))
                .toArray();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9})
    void scatteredComponentsAndDifferentLengths(int seed) {
        Random random = new Random(seed);
        double[][] x = new double[5][];
        int[][] shared = new int[5][];
        List<Group> groups = new ArrayList<>();
        for (int i = 0; i < 5; i++) {
            x[i] = random.doubles(seed % 2 == 0 ? 4 : 2 + random.nextInt(3)).toArray();
            shared[i] = seed == 3
                    ? new int[] {0, 1}
                    : random.ints(0, x[i].length).distinct().limit(2).toArray();
            groups.add(Group.of(1)
                    .dimension(x[i].length)
                    .shared(shared[i])
                    .start(Value.of(x[i]))
                    .cost("sumsq(x - c)")
                    .parameter(
                            "c",
                            Value.of(IntStream.rangeClosed(1, x[i].length)
                                    .asDoubleStream()
                                    .toArray()))
                    .build());
        }
        Equations round = method().round(
                        "both = L(join(x, 2*x))",
                        "x = mean(x + 1) + x[-1] + 2*x[1] + max(x - 9) + both[dimension:] + edgesum(x - other(x)) + average(x) + grad(x)");
        Result result = Solver.solve(Problem.of(Family.CONSENSUS, Graphs.ring(5), groups), ONCE.withAlgorithm(round));
        for (int i = 0; i < 5; i++) {
            assertArrayEquals(naive(x, shared, i), result.x(i), 1e-12, "agent " + i);
        }
    }

    @Test
    void listsAndMatricesKeepTheirShape() {
        Problem last = Problem.consensus(
                Graphs.ring(3),
                Group.of(3).dimension(3).shared(2).cost("sumsq(x - 1)").build());
        Options scaled =
                ONCE.withAlgorithm(method().parameter("w", "1").round("x = W(x) - [0.1, 0.2, 0.3] * w * grad(x)"));
        assertArrayEquals(
                new double[] {0.2, 0.4, 0.6}, Solver.solve(last, scaled).x(0), 1e-15);
        assertArrayEquals(
                new double[] {0.2, 0.8, 1.8},
                Solver.solve(last, scaled.withParameter("w", "component:1,2,3")).x(0),
                1e-15);
        assertTrue(Solver.solve(last, scaled.withParameter("w", "1,2,3"))
                .warnings()
                .toString()
                .contains("taken by agent"));
        assertEquals(
                7,
                Solver.solve(alone(1), ONCE.withAlgorithm(method().round("M = [[1, 2], [3, 4]]", "x = sum(M[1])")))
                        .x(0)[0]);
    }

    @ParameterizedTest
    @ValueSource(ints = {3, 12})
    void farPointsLandOnTheNearestCorner(int n) {
        double[] corner = new double[n];
        corner[0] = 1;
        Group.Builder group = Group.of(1)
                .dimension(n)
                .cost("sumsq(x)")
                .start(Value.of(
                        IntStream.range(0, n).mapToDouble(c -> 1e17 / (1 + c)).toArray()));
        for (Group set : List.of(
                group.build().toBuilder().simplex(Value.of(1)).build(),
                group.l1Ball(Value.of(0), Value.of(1)).build())) {
            assertArrayEquals(
                    corner,
                    Solver.solve(
                                    Problem.consensus(Graphs.path(1), set),
                                    ONCE.withAlgorithm(method().round("x = projectset(x)")))
                            .x(0),
                    1e-12);
        }
    }

    @Test
    void flowsWithMemoryAndPulses() {
        Equations hold = method().with(Equations.Part.MEMORY, "xh", "start")
                .flow("xh = where(abs(x - xh) > 0.4, x, xh)", "x' = -xh");
        assertEquals(0.24, flow(hold, Options.defaults().withUntil(1)).x(0)[0], 2e-3);
        assertThrows(InputException.class, () -> flow(hold, Options.defaults().withIntegrator(Integrator.RK4)));
        assertEquals(
                2,
                flow(
                                method().flow("x' = where(t >= 5, where(t < 6, 1, 0), 0)"),
                                Options.defaults().withUntil(17))
                        .x(0)[0],
                1e-9);
        assertEquals(
                6,
                flow(method().flow("x' = t % 4 < 1"), Options.defaults().withUntil(19))
                        .x(0)[0],
                1e-9);
    }

    /** x' = -x(t - 1) from a constant past is 1 - t, and then gains (t - 1)^2 / 2. */
    @Test
    void aDelayedFlowAndADelayedRound() {
        assertEquals(
                -0.5,
                flow(
                                method().flow("x' = -past(x, 1)"),
                                Options.defaults()
                                        .withIntegrator(Integrator.RK4)
                                        .withStep(0.01)
                                        .withUntil(2))
                        .x(0)[0],
                1e-9);
        assertEquals(
                13,
                Solver.solve(alone(1), ONCE.withMaxSteps(5).withAlgorithm(method().round("x = x + past(x, 1)")))
                        .x(0)[0]);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {"8*randk(x, 2); 136", "-topk(x, 2)/3; 136", "norm1(x)/16*sign(x); 80", "qsgd(x, 4); 128", "x; 1024"
            })
    void bitsFollowWhatIsSent(String sent, long bits) {
        Result result = Solver.solve(
                Problem.consensus(
                        Graphs.ring(4),
                        Group.of(4).dimension(16).start(Value.of(1)).build()),
                ONCE.withAlgorithm(method().round("x = x + L(" + sent + ")")));
        assertEquals(bits * 8, result.bits());
    }

    @Test
    void arcsKnowTheirWeightsAndParametersInAnyGraph() {
        Graph forward = Graph.directed(3)
                .edge(0, 1, 2)
                .edge(1, 2, 3)
                .edge(2, 0, 4)
                .edge(0, 2, 5)
                .edgeValue("len", 0, 2, 7)
                .build();
        Group group = Group.of(3)
                .start(Value.perAgent(1, 10, 100))
                .parameter("a", Value.perAgent(1, 2, 3))
                .build();
        for (Topology topology :
                List.of(forward, new Switching(List.of(forward, forward.reversed()), List.of(1.0, 1.0)))) {
            Problem problem = Problem.consensus(topology, group);
            assertArrayEquals(
                    new double[] {101, 3, 13 + 7},
                    Fixtures.flat(Solver.solve(
                            problem,
                            ONCE.withAlgorithm(
                                    method().round("x = edgemax(other(x)) + agent.a + edgesum(edge.len)")))));
            Options steps = ONCE.withMaxSteps(5).withSetting("link-failure", "0.3");
            assertArrayEquals(
                    Fixtures.flat(Solver.solve(problem, steps.withAlgorithm(method().round("x = x - 0.1*L(x)")))),
                    Fixtures.flat(Solver.solve(
                            problem,
                            steps.withAlgorithm(method().round("x = x - 0.1*edgesum(weight * (x - other(x)))")))),
                    1e-12);
        }
    }

    @Test
    void eventsAreCountedWhereTheyFire() {
        Problem problem = Problem.consensus(
                Graphs.ring(4), Group.of(4).start(Value.perAgent(0, 1, 2, 3)).build());
        Result result = Solver.solve(
                problem,
                ONCE.withMaxSteps(6)
                        .withAlgorithm(method().round("x = x + (id == 0) + 0*L(broadcast(x, abs(x - last) > 1.5))")
                                .record("size", "x")));
        assertEquals(List.of(6L, 12L), List.of(result.details().get("events"), result.messages()));
        assertEquals(
                Map.of("size", Map.of("mean", 3.0, "max", 6.0)),
                result.details().get("records"));
    }

    @Test
    void statefulOperatorsKeepTheirBitsOnRanksAndAcrossACheckpoint(@TempDir Path folder) {
        Problem problem = Fixtures.of(Family.CONSENSUS, Fixtures.tangled(40, false, true), true);
        Equations all = method().with(Equations.Part.EDGES, "g", "1")
                .round(
                        "d = other(broadcast(x, norm(x - last) > 0.05)) - past(x, 1.5)",
                        "g = g + 0.01*sumsq(d + edgerand())")
                .repeat("1 + k % 2", "x = x + 0.02*edgesum(d / g) + 0.001*randn()");
        Options options = ONCE.withAlgorithm(all).withSetting("loss", "0.2").withMaxSteps(20);
        ThreadRanks.run(
                3,
                ranks -> Solver.solve(
                        problem,
                        options.withRanks(ranks).withMaxSteps(9).withCheckpoint(folder.resolve("state"), 1e9)));
        try (Solver solver = new Solver(problem, options)) {
            solver.resume(folder.resolve("state"));
            assertArrayEquals(Fixtures.flat(Solver.solve(problem, options)), Fixtures.flat(solver.solve()));
        }
    }

    /** The mean starts at 0 and lands on each round's optimum, so it is always one behind. */
    @Test
    void regretAddsUpEachRoundsLoss() {
        Problem moving = Problem.consensus(
                Graphs.path(2), Group.of(2).cost("(x - t - 1)^2").build());
        assertEquals(
                10,
                (Double) Solver.solve(moving, ONCE.withMaxSteps(5).withAlgorithm(method().round("x = x - grad(x) / 2")))
                        .details()
                        .get("regret"),
                1e-7);
    }
}
