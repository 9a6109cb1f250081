package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.algorithm.Evidence;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** The rows x[k] - 10 x[k + 1] = 1 leave one direction free, and holding the last variable still puts the first at 1e18. */
class CentralTest {
    private static final int LENGTH = 20;
    private static final String NEAR_CHAIN = "norm(B @ x - 1) + 0.01*sumsq(x)";
    private static final Options CENTRAL = Options.defaults().withAlgorithm("central");

    private static Group.Builder chain(String cost) {
        double[][] rows = new double[LENGTH - 1][LENGTH];
        for (int k = 0; k < rows.length; k++) {
            rows[k][k] = 1;
            rows[k][k + 1] = -10;
        }
        return Group.of(3).dimension(LENGTH).cost(cost).parameter("B", Value.matrix(rows));
    }

    /** The constant solution -1/9, less its part along the free direction. */
    private static double[] shortestSolution() {
        double[] free =
                IntStream.range(0, LENGTH).mapToDouble(k -> Math.pow(0.1, k)).toArray();
        double along =
                Arrays.stream(free).sum() / Arrays.stream(free).map(v -> v * v).sum();
        return Arrays.stream(free).map(v -> (along * v - 1) / 9).toArray();
    }

    @ParameterizedTest
    @CsvSource({"central, true", "central, false", "barrier-newton, true", "barrier-newton, false"})
    void newtonStaysNearWhereLimitsLeaveADirectionFree(String method, boolean constrained) {
        Group.Builder group = constrained ? chain("sumsq(x)").constraint("B @ x >= 1") : chain(NEAR_CHAIN);
        Result result = Solver.solve(
                Problem.consensus(Graphs.ring(3), group.build()),
                Options.defaults().withAlgorithm(method));
        assertEquals(Status.CONVERGED, result.status());
        assertEquals(method, result.algorithm());
        assertArrayEquals(shortestSolution(), result.x(0), 1e-5);
    }

    /** The two half-spaces meet, but only about 1 / angle away. */
    @ParameterizedTest
    @CsvSource({"1e-8, CONVERGED", "1e-9, CONVERGED", "0, INFEASIBLE"})
    void freeDirectionsDoNotHideAFarFeasiblePoint(double angle, Status expected) {
        double[] normals = {-1, -2, -3, -4, 1 + angle, 2 - angle, 3, 4 + angle};
        Group group = Group.of(2)
                .dimension(4)
                .constraint("dot(a, x) <= b")
                .parameter("a", Value.perAgentVectors(normals, 4))
                .parameter("b", Value.perAgent(-1, 0))
                .build();
        Problem problem = Problem.feasibility(Graphs.path(2), group);
        assertEquals(expected, Solver.solve(problem, CENTRAL).status());
        assertEquals(expected, Solver.solve(problem, Options.defaults()).status());
    }

    @Test
    void theSplittingTakesOverFromNewtonAndResumes(@TempDir Path folder) {
        // The cost is concave at the start, where Newton's method gives up.
        Problem problem = Problem.consensus(
                Graphs.ring(3),
                Group.of(3).cost("x^4 - x^2 + 1").start(Value.of(0.1)).build());
        Result whole = Solver.solve(problem, CENTRAL);
        assertEquals(Status.CONVERGED, whole.status());
        assertEquals("central-splitting", whole.algorithm());
        assertEquals(Evidence.RESIDUALS, whole.evidence());
        assertEquals(3 * 0.75, whole.objective(), 1e-4);

        Path file = folder.resolve("state");
        Solver.solve(problem, CENTRAL.withMaxSteps(whole.steps() - 1).withCheckpoint(file, 60));
        try (Solver solver = new Solver(problem, CENTRAL)) {
            solver.resume(file);
            assertArrayEquals(whole.x(0), solver.solve().x(0));
        }
    }

    @Test
    void equalAgentsTakeEqualShares() {
        Result result = Solver.solve(
                Problem.allocation(
                        Graphs.ring(3), chain(NEAR_CHAIN).demand(Value.of(0.1)).build()),
                CENTRAL);
        assertEquals(Evidence.BOUND, result.evidence());
        assertEquals(3 * (1.9 * Math.sqrt(LENGTH - 1) + 1e-4 * LENGTH), result.objective(), 1e-4);
    }
}
