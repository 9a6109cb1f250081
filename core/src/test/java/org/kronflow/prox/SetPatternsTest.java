package org.kronflow.prox;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.algorithm.Integrator;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Parser;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Diagnosis;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

class SetPatternsTest {
    private static final int AGENTS = 37;

    /** Stated twice, a constraint is the same set, but is left to the general local solver. */
    @ParameterizedTest
    @ValueSource(strings = {"norm(x) <= r", "r*sumsq(c - 2*x) <= 1", "dot(c, x) >= 2*r", "r*norm(x - c)/3 <= 0.2"})
    void aLoneConstraintIsFusedAndMovesAsUnderTheLocalSolver(String constraint) {
        Group.Builder group = Group.of(AGENTS)
                .dimension(3)
                .parameter("r", Value.perAgent(Fixtures.uniform(AGENTS, 1, 0.5, 1)))
                .parameter("c", Value.perAgentVectors(Fixtures.uniform(3 * AGENTS, 2, -1, 2), 3))
                .cost("r*sumsq(x + c)")
                .demand(Value.formula("c/2"))
                .constraint(constraint);
        Problem once = Problem.allocation(Graphs.ring(AGENTS), group.build());
        Problem twice = Problem.allocation(
                Graphs.ring(AGENTS), group.constraint(constraint).build());
        Options steps = Options.defaults().withTolerance(0).withMaxSteps(30);
        for (Options options : new Options[] {
            steps.withAlgorithm("allocation-flow").withIntegrator(Integrator.EULER),
            steps.withAlgorithm("dual-subgradient")
        }) {
            String stages = Diagnosis.of(once, options).getFirst().stages().toString();
            assertFalse(stages.contains("no closed form"), stages);
            assertArrayEquals(
                    Fixtures.flat(Solver.solve(twice, options)), Fixtures.flat(Solver.solve(once, options)), 1e-7);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "norm(x) >= 1",
                "norm(x) <= some - 0.5",
                "sumsq(x) <= -1",
                "some*sum(x) >= 1",
                "norm(x[:2]) <= 1",
                "sumsq([1, 2, 3]*x) <= 1",
                "sum([1, 2, 3]*x^2) <= 1",
                "sumsq(x) + x[0] <= 1",
                "norm1(x) <= 1",
                "x <= 1"
            })
    void otherShapesAndEmptySetsAreNotTaken(String text) {
        Expr x = Expr.variable(3);
        Expr some = Expr.constant(new Column(new double[] {1, 0}, 1), 0);
        assertNull(SetPatterns.of(Parser.inequality(text, Map.of("x", x, "some", some)), x, 2));
    }
}
