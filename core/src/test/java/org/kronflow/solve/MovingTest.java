package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** Problems that change with time, against closed forms and against the problem held at each instant. */
class MovingTest {
    private static final Equations DESCENT = Equations.method("descent", Family.CONSENSUS)
            .state("x", "start")
            .flow("x' = -grad(x)")
            .answer("x");

    /** The second spelling makes a second batch, whose gradient is a call. */
    @ParameterizedTest
    @CsvSource({
        "RK4, (x - sin(t))^2 / 2",
        "DOPRI5, (x - sin(t))^2 / 2",
        "RK4, x^2 / 2 - x * sin(t)",
        "DOPRI5, x^2 / 2 - x * sin(t)"
    })
    void everyStageSeesItsOwnTime(Integrator scheme, String second) {
        Problem problem = Problem.consensus(
                Graphs.path(2),
                Group.of(1).cost("(x - sin(t))^2 / 2").build(),
                Group.of(1).cost(second).build());
        Options options =
                Options.defaults().withAlgorithm(DESCENT).withIntegrator(scheme).withUntil(3);
        Result result = Solver.solve(problem, scheme == Integrator.RK4 ? options.withStep(0.01) : options);
        double exact = (Math.sin(3) - Math.cos(3) + Math.exp(-3)) / 2;
        assertArrayEquals(new double[] {exact, exact}, Fixtures.flat(result), 1e-7);
        assertEquals(3.0, result.details().get("instant"));
    }

    @ParameterizedTest
    @CsvSource({"(x - t)^2, 1", "(x + t - 2 * t)^2, 1", "x^2 - 2 * t * x, 1", "(x - c)^2, 3"})
    void theTimeIsNeverSimplifiedAway(String cost, double speed) {
        Problem problem = Problem.consensus(
                Graphs.path(1),
                Group.of(1).cost(cost).parameter("c", Value.formula("3 * t")).build());
        assertEquals(
                4 * speed,
                Solver.solve(
                                problem,
                                Options.defaults()
                                        .withAlgorithm("dgd")
                                        .withStep(0.5)
                                        .withMaxSteps(5))
                        .x(0)[0],
                1e-12);
    }

    private static Problem dispatch(String kink, boolean twoBatches) {
        Group.Builder group = Group.of(3)
                .cost("(a + 0.3 * sin(t)) * x^2 + cos(t) * x + " + kink)
                .parameter("a", Value.perAgent(1, 2, 3))
                .lower(Value.formula("0.5 + 0.4 * sin(2 * t)"))
                .upper(Value.formula("2 + cos(t) / a"))
                .demand(Value.formula("1.5 + 0.5 * sin(t + a)"));
        return Problem.allocation(
                Graphs.ring(6), group.build(), (twoBatches ? group.cost("a * (x - t / 9)^2") : group).build());
    }

    @ParameterizedTest
    @CsvSource({
        "tracking-admm, 0, false",
        "tracking-admm, abs(x - 1), false",
        "tracking-admm, 0, true",
        "tracking-admm, abs(x - t), false",
        "dual-subgradient, 0, true",
        "halpern-pdhg, abs(x - 1), false"
    })
    void aRoundSeesTheProblemOfItsInstant(String method, String kink, boolean twoBatches) {
        Problem problem = dispatch(kink, twoBatches);
        Options named = Options.defaults()
                .withAlgorithm(method)
                .withTolerance(0)
                .withPeriod(0.3)
                .withMaxSteps(25);
        Options options = method.startsWith("dual") ? named.withStep(0.5) : named.withParameter("rho", 1);
        Result moving = Solver.solve(problem, options);
        try (Solver held = new Solver(problem.at(0), options)) {
            for (int k = 0; k < 25; k++) {
                held.update(problem.at(0.3 * k));
                held.step(1);
            }
            assertArrayEquals(Fixtures.flat(held.result()), Fixtures.flat(moving), 1e-7);
            assertEquals(held.result().objective(), moving.objective(), 1e-6);
        }
    }

    @Test
    void aSetThatMovesOtherwiseNeedsAOneStageScheme() {
        Problem problem = Problem.consensus(
                Graphs.path(1),
                Group.of(1)
                        .dimension(2)
                        .cost("sumsq(x)")
                        .ball(Value.formula("[t, 0]"), Value.of(1))
                        .build());
        assertTrue(assertThrows(
                        InputException.class,
                        () -> Solver.solve(
                                problem,
                                Options.defaults().withAlgorithm(DESCENT).withIntegrator(Integrator.RK4)))
                .getMessage()
                .contains("euler or prox"));
    }
}
