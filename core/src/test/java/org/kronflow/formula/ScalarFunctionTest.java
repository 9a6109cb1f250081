package org.kronflow.formula;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.kronflow.Fixtures;
import org.kronflow.algorithm.Equations;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;

/** The tape, the compiler and Newton's method read one table. Each is checked here against differences of its values. */
class ScalarFunctionTest {
    private static final double NUDGE = 1e-5;

    static Stream<String> formulas() {
        Stream<String> named = Stream.of(ScalarFunction.values())
                .filter(function -> !function.word.isEmpty())
                .map(function -> function.word + (function.arity == 1 ? "(x)" : "(x, 0.9)"));
        return Stream.concat(
                named,
                Stream.of(
                        "x^2.7",
                        "1.3^x",
                        "abs(x - 1)^2.5",
                        "max(x - 1, 0)^3",
                        "x*log(x)",
                        "softplus(x)",
                        "log(exp(x) + exp(x^2))"));
    }

    private static double value(String formula, double x) {
        return Tape.constant(Parser.expression(formula, Map.of("x", Expr.number(x))), 1)
                .get(0, 0);
    }

    private static double slope(String formula, double x) {
        return (value(formula, x + NUDGE) - value(formula, x - NUDGE)) / (2 * NUDGE);
    }

    @ParameterizedTest
    @MethodSource("formulas")
    void compiledAndTapedGradientsAreTheSlopesOfTheValues(String formula) {
        double[] points = Fixtures.uniform(40, 1, 0.2, 2);
        Equations gradient = Equations.method("slope", Family.CONSENSUS)
                .state("x", "start")
                .round("x = grad(x)")
                .answer("x");
        // A product of matrices cannot be fused, so the second cost goes to the tape.
        for (String cost : List.of(formula, formula + " + sum([[0, 0], [0, 0]] @ [x, x])")) {
            Problem problem = Problem.consensus(
                    Graphs.ring(points.length),
                    Group.of(points.length)
                            .cost(cost)
                            .start(Value.perAgent(points))
                            .build());
            Result result = Solver.solve(
                    problem,
                    Options.defaults().withAlgorithm(gradient).withTolerance(0).withMaxSteps(1));
            assertArrayEquals(
                    Arrays.stream(points).map(x -> slope(formula, x)).toArray(), Fixtures.flat(result), 1e-6, cost);
        }
    }

    @ParameterizedTest
    @EnumSource(ScalarFunction.class)
    void theCurvatureThatNewtonUsesIsTheSlopeOfTheSlope(ScalarFunction function) {
        RuleProgram program = new RuleProgram(List.of(function.slope, function.curvature), 3);
        for (double u : Fixtures.uniform(20, 2, 0.2, 3)) {
            double[] v = Arrays.copyOf(new double[] {u - NUDGE, u, u + NUDGE, 2.5, 2.5, 2.5}, 12);
            program.run(v, 6, 0, 3, 3);
            assertEquals((v[8] - v[6]) / (2 * NUDGE), v[10], 1e-6 * (1 + Math.abs(v[10])), "at " + u);
        }
    }

    @ParameterizedTest
    @MethodSource("formulas")
    void newtonStopsWhereTheSlopeOfTheValuesIsZero(String formula) {
        Group group = Group.of(2)
                .cost(formula + " + 5*(x - 1.7)^2")
                .start(Value.of(1.5))
                .build();
        double x = Solver.solve(
                        Problem.consensus(Graphs.path(2), group),
                        Options.defaults().withAlgorithm("barrier-newton").withTolerance(1e-10))
                .x(0)[0];
        assertEquals(0, slope(formula, x) + 10 * (x - 1.7), 1e-4);
    }
}
