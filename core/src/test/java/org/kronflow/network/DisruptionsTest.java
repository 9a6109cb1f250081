package org.kronflow.network;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.algorithm.Equations;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Disruptions;
import org.kronflow.tile.Impairments;

/** What receivers hear, seen through a method in which each of two agents sends the round's number and answers what it heard. */
class DisruptionsTest {
    private static final Options ECHO = Options.defaults()
            .withTolerance(0)
            .withAlgorithm(Equations.method("echo", Family.CONSENSUS)
                    .state("x", "0")
                    .round("x = k - L(k)")
                    .answer("x"));

    private static double[] ages(Options options) {
        try (Solver solver =
                new Solver(Problem.consensus(Graphs.path(2), Group.of(2).build()), options)) {
            return IntStream.rangeClosed(1, 8000)
                    .mapToDouble(round -> {
                        solver.step(1);
                        return round - solver.result().x(0)[0];
                    })
                    .toArray();
        }
    }

    @Test
    void burstsKeepTheShareAndHaveTheirMeanLength() {
        double[] ages = ages(ECHO.withImpairments(new Impairments(0.3, 0, 0, 0, 1))
                .withDisruptions(new Disruptions(5, 0, 0, Compression.NONE)));
        double lost = Arrays.stream(ages).filter(age -> age > 0).count();
        assertEquals(0.3, lost / ages.length, 0.04);
        assertEquals(5, lost / Arrays.stream(ages).filter(age -> age == 1).count(), 0.6);
    }

    @Test
    void theNewestOfRandomlyDelayedMessagesCounts() {
        double[] ages = Arrays.stream(ages(ECHO.withImpairments(new Impairments(0, 1, 0, 0, 1))
                        .withDisruptions(new Disruptions(0, 2, 0, Compression.NONE))))
                .skip(5)
                .toArray();
        double[] shares = IntStream.rangeClosed(1, 3)
                .mapToDouble(
                        age -> Arrays.stream(ages).filter(seen -> seen == age).count() / (double) ages.length)
                .toArray();
        assertArrayEquals(new double[] {1 / 3.0, 4 / 9.0, 2 / 9.0}, shares, 0.02);
    }

    /** More agents than a tile holds, and blocks that fill no vector, one, and one and a half. */
    @ParameterizedTest
    @CsvSource({"1, 0, 0.01", "4, 2, 0", "6, 3, 0.01"})
    void lateAndRoundedMessagesMatchANaiveLoop(int width, int delay, double unit) {
        int agents = 1100;
        Graph graph = Fixtures.tangled(agents, true, true);
        double[][] l = Fixtures.denseLaplacian(graph);
        double[] first = Fixtures.uniform(agents, 1, -5, 5);
        double[] shift = Fixtures.uniform(width, 2, -5, 5);
        List<double[]> past = new ArrayList<>();
        past.add(IntStream.range(0, agents * width)
                .mapToDouble(at -> first[at / width] * shift[at % width])
                .toArray());
        for (int round = 0; round < 7; round++) {
            double[] now = past.getLast();
            double[] heard = Arrays.stream(past.get(Math.max(0, round - delay)))
                    .map(sent -> unit == 0 ? sent : unit * Math.rint(sent / unit))
                    .toArray();
            double[] next = now.clone();
            for (int at = 0; at < next.length; at++) {
                for (int j = 0; j < agents; j++) {
                    next[at] +=
                            j == at / width ? 0 : 0.01 * l[at / width][j] * (now[at] - heard[j * width + at % width]);
                }
            }
            past.add(next);
        }
        Result result = Solver.solve(
                Problem.consensus(
                        graph,
                        Group.of(agents)
                                .dimension(width)
                                .parameter("first", Value.perAgent(first))
                                .parameter("shift", Value.of(shift))
                                .start(Value.formula("first * shift"))
                                .build()),
                ECHO.withAlgorithm(Equations.method("diffuse", Family.CONSENSUS)
                                .state("x", "start")
                                .round("x = x - 0.01 * L(x)")
                                .answer("x"))
                        .withMaxSteps(7)
                        .withImpairments(new Impairments(0, delay, unit, 0, 1)));
        assertArrayEquals(past.getLast(), Fixtures.flat(result), 1e-12);
    }

    @Test
    void failingLinksKeepTheMean() {
        double[] starts = Fixtures.uniform(12, 1, 0, 9);
        Problem problem = Problem.consensus(
                Graphs.ring(12), Group.of(12).start(Value.perAgent(starts)).build());
        Result result = Solver.solve(
                problem,
                Options.defaults()
                        .withAlgorithm("average")
                        .withDisruptions(new Disruptions(0, 0, 0.5, Compression.NONE)));
        assertEquals(Arrays.stream(starts).average().orElseThrow(), result.x(3)[0], 1e-5);
        assertTrue(result.steps()
                > 1.5
                        * (double) Solver.solve(problem, Options.defaults().withAlgorithm("average"))
                                .steps());
    }

    @ParameterizedTest
    @CsvSource({"topk:2, 0, -4, 3, 132", "sign, 2.666666666666667, -2.666666666666667, 2.666666666666667, 67"})
    void compressorsGiveTheirDefinitions(String how, double a, double b, double c, long bits) {
        Options options = ECHO.withAlgorithm(Equations.method("echo", Family.CONSENSUS)
                        .state("x", "start")
                        .round("x = x - L(x)")
                        .answer("x"))
                .withMaxSteps(1);
        Result result = Solver.solve(
                Problem.consensus(
                        Graphs.path(2),
                        Group.of(2).dimension(3).start(Value.of(1, -4, 3)).build()),
                options.withDisruptions(new Disruptions(0, 0, 0, Compression.parse(how))));
        assertArrayEquals(new double[] {a, b, c}, result.x(0), 1e-14);
        assertEquals(2 * bits, result.bits());
    }

    @ParameterizedTest
    @ValueSource(strings = {"admm", "nids"})
    void aResumeChangesNoBit(String name, @TempDir Path folder) {
        Problem problem = Fixtures.of(Family.CONSENSUS, Fixtures.tangled(30, false, false), true);
        for (Disruptions more : List.of(Disruptions.NONE, new Disruptions(3, 2, 0.1, Compression.parse("qsgd:8")))) {
            Options options = Options.defaults()
                    .withAlgorithm(name)
                    .withTolerance(0)
                    .withMaxSteps(30)
                    .withImpairments(new Impairments(0.3, 0, 0, 0, 1))
                    .withDisruptions(more);
            assertEquals(
                    11,
                    Solver.solve(problem, options.withMaxSteps(11).withCheckpoint(folder.resolve("state"), 1e9))
                            .steps());
            try (Solver solver = new Solver(problem, options)) {
                solver.resume(folder.resolve("state"));
                assertArrayEquals(Fixtures.flat(Solver.solve(problem, options)), Fixtures.flat(solver.solve()));
            }
        }
    }

    @Test
    void aBatchGradientHasNoBias() {
        Dataset rows = new Dataset(
                new int[] {0, 1, 2, 3, 4}, new int[4], new double[] {1, 2, 3, 10}, new double[] {1, 1, 1, 1}, 1);
        Problem problem = Problem.consensus(
                Graphs.path(1), Group.of(1).data(rows).cost("sum(b * (A @ x))").build());
        Options options = ECHO.withAlgorithm(Equations.method("mean", Family.CONSENSUS)
                        .state("x", "0")
                        .round("x = x + (grad(x) - x) / k")
                        .answer("x"))
                .withBatch(2);
        assertTrue(Set.of(6.0, 8.0, 10.0, 22.0, 24.0, 26.0)
                .contains(Solver.solve(problem, options.withMaxSteps(1)).x(0)[0]));
        assertEquals(16, Solver.solve(problem, options.withMaxSteps(20_000)).x(0)[0], 0.2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"average", "push-sum", "gossip"})
    void anUpdateMovesTheAverage(String name) {
        Graph ring = Graphs.ring(4);
        Function<Double, Problem> values = last -> Problem.consensus(
                ring, Group.of(4).start(Value.perAgent(1, 2, 3, last)).build());
        try (Solver solver = new Solver(values.apply(6.0), Options.defaults().withAlgorithm(name))) {
            assertEquals(3, solver.solve().x(0)[0], 1e-5);
            solver.update(values.apply(14.0));
            assertEquals(5, solver.solve().x(0)[0], 1e-5);
        }
    }
}
