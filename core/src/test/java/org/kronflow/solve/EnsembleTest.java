package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.ThreadRanks;
import org.kronflow.compare.Comparison;
import org.kronflow.compare.Finish;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** A run that goes in lanes with others must be the run that it is alone. */
class EnsembleTest {
    private static final double[] STEPS = {0.002, 0.004, 0.007, 0.01, 0.02, 0.03, 5, 0.05, 0.015};

    private static Problem problem(Family family) {
        Group.Builder group = Group.of(9)
                .dimension(2)
                .parameter("c", Value.perAgentVectors(Fixtures.uniform(18, 1, -1, 2), 2))
                .cost("2*sumsq(x - c)");
        return Problem.of(
                family,
                Fixtures.tangled(9, false, true),
                List.of((family == Family.ALLOCATION ? group.demand(Value.of(1)) : group).build()));
    }

    private static void assertAsAlone(Problem problem, List<Options> all) {
        Map<Integer, Result> together = new ConcurrentHashMap<>();
        Solver.solveAll(problem, all, (index, result, _, _) -> together.put(index, result));
        for (int k = 0; k < all.size(); k++) {
            Result alone = Solver.solve(problem, all.get(k));
            Result lane = together.get(k);
            assertEquals(
                    List.of(alone.status(), alone.steps(), alone.time(), alone.gradientEvaluations()),
                    List.of(lane.status(), lane.steps(), lane.time(), lane.gradientEvaluations()),
                    "run " + k);
            assertEquals(alone.messages(), lane.messages());
            assertArrayEquals(Fixtures.flat(alone), Fixtures.flat(lane), 0, "run " + k);
        }
    }

    private static List<Options> sweep(Options base) {
        return Arrays.stream(STEPS).mapToObj(base.withThreads(1)::withStep).toList();
    }

    @ParameterizedTest
    @CsvSource({
        "gradient-tracking, loss, 0",
        "dgd, loss, 0.2",
        "nids, delay, 1:3",
        "extra, activation, 0.7",
        "dgd, compress, qsgd:4",
        "push-diging, noise, 0.001",
        "dgd, delay, 2"
    })
    void rounds(String method, String fault, String value) {
        assertAsAlone(
                problem(Family.CONSENSUS),
                sweep(Options.defaults()
                        .withAlgorithm(method)
                        .withSetting(fault, value)
                        .withMaxSteps(700)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"euler", "rk4", "prox"})
    void flowsEndAtTheirOwnSteps(String integrator) {
        assertAsAlone(
                problem(Family.ALLOCATION),
                sweep(Options.defaults()
                        .withAlgorithm("allocation-flow")
                        .withSetting("integrator", integrator)
                        .withUntil(0.93)));
    }

    @Test
    void parametersOnEdges() {
        Options admm = Options.defaults()
                .withAlgorithm("admm")
                .withSetting("loss", "0.2")
                .withThreads(1);
        assertAsAlone(
                problem(Family.CONSENSUS),
                Arrays.stream(STEPS)
                        .mapToObj(step -> admm.withParameter("rho", 100 * step).withMaxSteps(300))
                        .toList());
    }

    @ParameterizedTest
    @CsvSource({"0.2, 0", "1, 0", "0.2, 5", "1, 5"})
    void rowsOfData(double density, int batch) {
        Options options =
                Options.defaults().withAlgorithm("dgd").withTolerance(0).withMaxSteps(30);
        for (String cost : List.of("sum(softplus(-(b - 1) * (A @ x[0:6])))", "crossentropy(A @ reshape(x, 6, 3), b)")) {
            Problem problem = Problem.consensus(
                    Graphs.ring(3),
                    Group.of(3)
                            .dimension(18)
                            .data(Fixtures.rows(61, 6, 3, density))
                            .cost(cost)
                            .build());
            assertAsAlone(problem, sweep(batch == 0 ? options : options.withBatch(batch)));
        }
    }

    @Test
    void smallRunsAreDealtOverRanks() {
        Problem problem = problem(Family.CONSENSUS);
        List<Options> all =
                sweep(Options.defaults().withAlgorithm("gradient-tracking").withMaxSteps(700));
        List<Map<Integer, Result>> byRank = ThreadRanks.run(2, ranks -> {
            Map<Integer, Result> results = new ConcurrentHashMap<>();
            Solver.solveAll(
                    problem,
                    all.stream().map(options -> options.withRanks(ranks)).toList(),
                    (index, result, _, _) -> results.put(index, result));
            return results;
        });
        for (int k = 0; k < all.size(); k++) {
            Result alone = Solver.solve(problem, all.get(k));
            assertEquals(alone.status(), byRank.getFirst().get(k).status());
            assertArrayEquals(
                    Fixtures.flat(alone), Fixtures.flat(byRank.getFirst().get(k)));
        }
    }

    @Test
    void aComparisonSweepsAndTunes() {
        Options common = Options.defaults().withMaxSteps(400);
        List<Finish> swept = Comparison.of(problem(Family.CONSENSUS), common)
                .add("nids", "nids")
                .sweep("step", "0.001", "0.2")
                .run();
        assertEquals(
                List.of("nids step=0.001", "nids step=0.2", "nids (2) step=0.001", "nids (2) step=0.2"),
                swept.stream().map(run -> run.entry().label()).toList());
        assertTrue(swept.getFirst().scores().get("distance") > 1e-2
                && swept.get(1).scores().get("distance") < 1e-5);
        Result tuned = Comparison.of(problem(Family.CONSENSUS), common)
                .add("nids")
                .tune("step")
                .run()
                .getFirst()
                .result();
        assertTrue(tuned.steps() <= swept.get(1).result().steps());
    }
}
