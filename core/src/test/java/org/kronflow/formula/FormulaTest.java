package org.kronflow.formula;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.Naive;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.prox.Moduli;
import org.kronflow.prox.Patterns;

class FormulaTest {
    private static final Expr X = Expr.variable(3);
    private static final Map<String, Expr> NAMES =
            Map.of("x", X, "gamma", Expr.number(2), "M", Expr.constant(Column.of(1, 2, 3, 4, 5, 6), 3));

    private record Drawn(String text, ToDoubleFunction<double[]> value) {}

    /** The value, then the gradient, for each of some points stored component by component. */
    private static double[] evaluate(String text, double[] points) {
        int lanes = points.length / 3;
        Tape tape = new Tape(Parser.expression(text, NAMES), X, lanes, 1);
        double[] out = new double[4 * lanes];
        Span span = new Span(0, agent -> agent).cover(0, lanes);
        tape.value(new Lanes().view(out, 0, lanes), new Lanes().view(points, 0, lanes), span);
        tape.gradient(new Lanes().view(out, lanes, lanes), null, new Lanes().view(points, 0, lanes), span);
        return out;
    }

    private static Drawn draw(Random random, int depth) {
        int k = random.nextInt(3);
        double c = random.nextInt(40) / 10.0;
        if (depth == 0) {
            return List.of(
                            new Drawn("x[" + k + "]", x -> x[k]),
                            new Drawn("x[" + (k - 3) + "]", x -> x[k]),
                            new Drawn("" + c, _ -> c),
                            new Drawn("norm(x - " + c + ")", x -> Math.hypot(x[0] - c, Math.hypot(x[1] - c, x[2] - c))),
                            new Drawn("max(x)", x -> Math.max(x[0], Math.max(x[1], x[2]))),
                            new Drawn("(M @ x)[1]", x -> 4 * x[0] + 5 * x[1] + 6 * x[2]),
                            new Drawn("dot(x[:2], x[1:])", x -> x[0] * x[1] + x[1] * x[2]))
                    .get(random.nextInt(7));
        }
        Drawn left = draw(random, depth - 1);
        Drawn right = draw(random, random.nextInt(depth));
        BiFunction<String, DoubleBinaryOperator, Drawn> form = (text, op) -> new Drawn(
                text.replace("A", left.text).replace("B", right.text),
                x -> op.applyAsDouble(left.value.applyAsDouble(x), right.value.applyAsDouble(x)));
        return List.of(
                        form.apply("(A + B)", (a, b) -> a + b),
                        form.apply("(A - B - 1)", (a, b) -> a - b - 1),
                        form.apply("(-A*B)", (a, b) -> -a * b),
                        form.apply("(A / (1 + B^2))", (a, b) -> a / (1 + b * b)),
                        form.apply("min(A, B + 0.0137)", (a, b) -> Math.min(a, b + 0.0137)),
                        form.apply("(abs(A) + sin(B))", (a, b) -> Math.abs(a) + Math.sin(b)),
                        form.apply("log(1 + exp(cos(A)))", (a, _) -> Math.log(1 + Math.exp(Math.cos(a)))),
                        form.apply("sqrt(2 + A**2)", (a, _) -> Math.sqrt(2 + a * a)),
                        form.apply("huber(A, 1)", (a, _) -> Math.abs(a) <= 1 ? a * a / 2 : Math.abs(a) - 0.5),
                        form.apply("((2 + sin(A))^cos(B))", (a, b) -> Math.pow(2 + Math.sin(a), Math.cos(b))),
                        form.apply("norm1([A, B])", (a, b) -> Math.abs(a) + Math.abs(b)))
                .get(random.nextInt(11));
    }

    @Test
    void randomFormulasMatchPlainCodeAndDifferences() {
        Random random = new Random(1);
        int lanes = 21;
        for (int trial = 0; trial < 400; trial++) {
            Drawn formula = draw(random, 1 + trial % 3);
            double[] points = Fixtures.uniform(3 * lanes, trial, -1, 1);
            double[] batch = evaluate(formula.text, points);
            double[] x = Naive.vector(3, k -> points[k * lanes + 5]);
            double[] alone = evaluate(formula.text, x);
            assertArrayEquals(alone, Naive.vector(4, k -> batch[k * lanes + 5]), formula.text);
            assertEquals(formula.value.applyAsDouble(x), alone[0], 1e-11 * (1 + Math.abs(alone[0])), formula.text);
            for (int k = 0; k < 3; k++) {
                double[] unit = new double[3];
                unit[k] = 1e-7;
                double slope = (formula.value.applyAsDouble(Naive.plus(x, 1, unit))
                                - formula.value.applyAsDouble(Naive.plus(x, -1, unit)))
                        / 2e-7;
                assertEquals(slope, alone[1 + k], 1e-5 * (1 + Math.abs(slope) + Math.abs(alone[0])), formula.text);
            }
        }
    }

    @Test
    void garbledTextIsRefusedWithAColumnOrCompiles() {
        Random random = new Random(2);
        String[] pieces = {
            "x", "M", "gamma", "(", ")", "[", "]", ",", ":", "+", "-", "*", "/", "^", "@", "1", "0", "2.5", " ", "max(",
            "norm(", "dot(", "huber(", "sum(", "x[", "é", "<=", "."
        };
        int compiled = 0;
        for (int trial = 0; trial < 60_000; trial++) {
            String text = random.ints(1 + random.nextInt(8), 0, pieces.length)
                    .mapToObj(k -> pieces[k])
                    .collect(Collectors.joining());
            try {
                Expr cost = Algebra.sum(Parser.expression(text, NAMES));
                assertTrue(new Tape(cost, X, 1, 1).work() > 0);
                Patterns.separable(Term.split(cost), 3, 1, 1);
                compiled++;
            } catch (InputException e) {
                assertTrue(e.getMessage().startsWith("column "), text + ": " + e.getMessage());
            }
        }
        assertTrue(compiled > 1000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
-2^2 | -4
2^3^2 | 512
2^-1 | 0.5
8/4/2 - 1 - 1 | -1
1 - -x[0]*2 | 3
sum([1, 1] @ M @ x) | 46
sum([[1, 0], [0, 2]] @ M) | 36
M[1, 2] + min(3, 2, x[0]) | 7
softplus(1000*x[0]) | 1000
log(exp(1000*x[0]) + exp(-1000)) | 1000
log(sum(exp(1000*x))) | 3000
""")
    void followsNumpyAndDoesNotOverflow(String text, double expected) {
        assertEquals(expected, evaluate(text, new double[] {1, 2, 3})[0], 1e-12);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
1 + gama*x[0] | column 5: unknown name 'gama'; did you mean 'gamma'?
sofplus(x) | did you mean 'softplus'?
x + [1, 2] | column 3: cannot combine a vector of length 3 with a vector of length 2
x[3] | column 3: the index is outside
x @ M | cannot form the matrix product
2 x | column 3: expected an operator
__import__(1) | unknown function
""")
    void errorsPointAtTheCause(String text, String expected) {
        String message = assertThrows(InputException.class, () -> Parser.expression(text, NAMES))
                .getMessage();
        assertTrue(message.contains(expected), message);
    }

    @Test
    void sizeIsLimitedAboveRealUse() {
        assertThrows(InputException.class, () -> Parser.expression("(".repeat(100_000) + "1", NAMES));
        assertThrows(InputException.class, () -> Parser.expression("x" + "*x[0]".repeat(100_000), NAMES));
        assertEquals(20_001, evaluate("x[0]" + " + x[0]".repeat(20_000), new double[] {1, 2, 3})[0]);
    }

    @Test
    void aKinkGivesItsLeastSlope() {
        for (String text : List.of("norm1(x)", "norm(x)", "sum(max(0, x))", "sum(max(x, 0))", "sqrt(sumsq(x))")) {
            assertArrayEquals(new double[4], evaluate(text, new double[3]), 0, text);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
norm(M @ x - 1) + sum(softplus(-x)) - sum(log(x)) | true
max(sumsq(x), exp(x[0])) + sum(x*log(x)) | true
sum(x^3) | false
abs(sumsq(x) - 1) | false
-gamma*norm1(x) | false
sum(x^2 / (20*x^2 + 1)) | false
""")
    void convexityIsShownOnlyWhereItHolds(String text, boolean convex) {
        assertEquals(
                convex,
                new Convexity(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, 1)
                        .shows(Parser.expression(text, NAMES)));
    }

    @Test
    void theModulusOfAQuadraticIsItsLeastEigenvalue() {
        Expr cost = Parser.expression("x @ [[2, -1, 0], [-1, 2, -1], [0, -1, 2]] @ x + norm(x)", NAMES);
        assertEquals(
                2 * (2 - Math.sqrt(2)),
                Moduli.of(Term.split(cost), X, new Convexity(-1, 1, 1), 1, agent -> agent)
                        .get(0, 0),
                1e-10);
    }
}
