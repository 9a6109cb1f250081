package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.ThreadRanks;
import org.kronflow.algorithm.Evidence;
import org.kronflow.batch.BatchFunction;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.tile.Impairments;

/** What backs a verdict, and what the judge may cost. */
class JudgeTest {
    private static Problem pair(String first, String second) {
        return Problem.consensus(
                Graphs.path(2),
                Group.of(1).dimension(2).cost(first).build(),
                Group.of(1).dimension(2).cost(second).build());
    }

    /** Local solves that take seconds. */
    private static Problem slow() {
        return Problem.consensus(
                Graphs.ring(64),
                Group.of(64)
                        .dimension(300)
                        .cost("norm1(M @ x - 1) + sumsq(x)")
                        .constraint("M @ x <= 0.5")
                        .parameter("M", Value.perAgentMatrices(Fixtures.uniform(64 * 300 * 300, 1, -1, 1), 300, 300))
                        .build());
    }

    @Test
    void eachEndingNamesItsEvidence() {
        assertEquals(
                Evidence.BOUND,
                Solver.solve(Fixtures.fourGenerators(), Options.defaults()).evidence());
        assertNull(Solver.solve(Fixtures.fourGenerators(), Options.defaults().withMaxSteps(2))
                .evidence());
        assertEquals(
                Evidence.CERTIFICATE,
                Solver.solve(Fixtures.fourGenerators().withDemand(0, Value.of(99)), Options.defaults())
                        .evidence());
        assertEquals(
                Evidence.CERTIFICATE,
                Solver.solve(pair("x[0]", "x[1]^2"), Options.defaults()).evidence());
        Group inCode = Group.of(2)
                .cost("exp(x) - x")
                .start(Value.of(1))
                .set((out, x, span) -> out.copyFrom(x, 1, span.count()))
                .build();
        Result unchecked = Solver.solve(Problem.consensus(Graphs.path(2), inCode), Options.defaults());
        assertEquals(Evidence.RESIDUALS, unchecked.evidence());
        assertTrue(unchecked.message().contains("nothing else checks the cost"), unchecked.message());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "norm(V)^2",
                "norm(V) * norm(V)",
                "sum(abs(V)^2)",
                "sumsq(abs(V))",
                "(2 * norm(V))^2 / 4",
                "sumsq(max(0, V)) + sum(min(V, 0)^2)"
            })
    void aSmoothCostIsSmoothHoweverItIsSpelt(String cost) {
        Result result = Solver.solve(
                pair(cost.replace("V", "x"), cost.replace("V", "x - [2, 4]")),
                Options.defaults().withAlgorithm("gradient-tracking"));
        assertEquals(List.of(Status.CONVERGED, List.of()), List.of(result.status(), result.warnings()));
        assertArrayEquals(new double[] {1, 2}, result.x(0), 1e-4);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "sum(x * log(x))",
                "sum(2 * log(x) * x / 2)",
                "x[0] * log(x[0]) + x[1] * log(x[1] / 2) + x[1] * log(2)"
            })
    void entropyIsZeroAtZero(String cost) {
        Group group = Group.of(2)
                .dimension(2)
                .cost(cost)
                .lower(Value.of(0))
                .upper(Value.of(0, 5))
                .demand(Value.of(0, 2))
                .build();
        Result result = Solver.solve(Problem.allocation(Graphs.path(2), group), Options.defaults());
        assertEquals(Status.CONVERGED, result.status());
        assertEquals(4 * Math.log(2), result.objective(), 1e-6);
    }

    @Test
    void aStartOutsideTheDomainIsNamed() {
        Result result = Solver.solve(
                pair("sumsq(x)", "-sum(log(x))"), Options.defaults().withAlgorithm("extra"));
        assertTrue(result.message().contains("the start of agent 1 is outside"), result.message());
    }

    /** dgd at a fixed step rests off the optimum, at a point that has a closed form. */
    @Test
    void aGivenSolutionIsAllThatIsJudged() {
        Problem problem = pair("sumsq(x - 1)", "sumsq(x + 1)");
        Options dgd = Options.defaults().withAlgorithm("dgd").withStep(0.1).withMaxSteps(500);
        Result atRest =
                Solver.solve(problem.withSolution(List.of(new double[] {1 / 6.0}, new double[] {-1 / 6.0})), dgd);
        assertEquals(Evidence.SOLUTION, atRest.evidence());
        assertEquals(
                Status.LIMIT,
                Solver.solve(problem.withSolution(List.of(new double[] {1, 1})), Options.defaults())
                        .status());
        assertThrows(InputException.class, () -> problem.withSolution(List.of(new double[3])));
    }

    @Test
    void withoutAToleranceOnlyTheEndIsTested() {
        AtomicLong values = new AtomicLong();
        BatchFunction counted = new BatchFunction() {
            @Override
            public void value(Lanes out, Lanes x, Span span) {
                values.incrementAndGet();
                IntStream.range(0, span.count()).forEach(lane -> out.set(0, lane, x.get(0, lane) * x.get(0, lane) / 2));
            }

            @Override
            public void gradient(Lanes out, Lanes x, Span span) {
                out.copyFrom(x, 1, span.count());
            }
        };
        Problem problem = Problem.consensus(
                Graphs.ring(4), Group.of(4).cost(counted).start(Value.of(1)).build());
        LongUnaryOperator beyondSteps = steps -> {
            values.set(0);
            Solver.solve(
                    problem,
                    Options.defaults()
                            .withAlgorithm("dgd")
                            .withStep(1e-4)
                            .withTolerance(0)
                            .withMaxSteps(steps));
            return values.get() - steps;
        };
        assertEquals(beyondSteps.applyAsLong(10), beyondSteps.applyAsLong(5000));
    }

    @Test
    void costlyTestsThinOut() {
        AtomicLong tests = new AtomicLong();
        Problem large = Fixtures.of(Family.ALLOCATION, Graphs.torus(300, 300), false);
        Solver.solve(
                large,
                Options.defaults()
                        .withAlgorithm("allocation-flow")
                        .withMaxSteps(1500)
                        .withProgress(_ -> tests.incrementAndGet()));
        assertTrue(tests.get() >= 7 && tests.get() <= 15, tests + " tests");
    }

    /** The limit of seconds is a guard against a hang, far above the seconds that a stop takes and far below the whole solve. */
    @ParameterizedTest
    @ValueSource(strings = {"admm", "barrier-newton"})
    @org.junit.jupiter.api.Timeout(60)
    void aCancellationEndsALongStepOnEveryRank(String method, @TempDir Path folder) {
        Problem problem = slow();
        Path file = folder.resolve("state");
        Options options = Options.defaults().withAlgorithm(method).withThreads(1);
        List<Result> results = ThreadRanks.run(2, ranks -> {
            try (Solver solver = new Solver(problem, options.withRanks(ranks).withCheckpoint(file, 1e9))) {
                // A rank's own local solves look at its own signal only, and a launcher signals all ranks.
                if (ranks.rank() == 1 || method.equals("admm")) {
                    CompletableFuture.delayedExecutor(300, TimeUnit.MILLISECONDS)
                            .execute(solver::cancel);
                }
                return solver.solve();
            }
        });
        assertEquals(
                List.of("interrupted", "interrupted"),
                results.stream().map(Result::message).toList());
        assertTrue(Files.exists(file));
    }

    @Test
    void underLossAutoKeepsItsFixedPointOrWarns() {
        Options lossy = Options.defaults().withImpairments(new Impairments(0.2, 1, 0, 0, 0.9));
        Problem problem = Fixtures.of(Family.ALLOCATION, Graphs.ring(7), false);
        Result result = Solver.solve(problem, lossy);
        assertEquals(List.of(Status.CONVERGED, List.of()), List.of(result.status(), result.warnings()));
        assertEquals(Solver.solve(problem, Options.defaults()).objective(), result.objective(), 1e-4);
        assertTrue(Solver.solve(Fixtures.fourGenerators(), lossy.withMaxSteps(1))
                .warnings()
                .toString()
                .contains("keeps its fixed point"));
    }
}
