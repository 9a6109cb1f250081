package org.kronflow.prox;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.util.Arrays;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.Naive;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Parser;
import org.kronflow.formula.Tape;

/** The closed forms against the tape, which is itself tested against plain arithmetic. */
class QuadricsTest {
    private static final int AGENTS = 37;
    private static final Expr X = Expr.variable(3);
    private static final Span ALL = new Span(0, agent -> agent).cover(0, AGENTS);
    private static final Map<String, Expr> NAMES = Map.of(
            "x",
            X,
            "r",
            drawn(1, 0),
            "c",
            drawn(3, 0),
            "M",
            drawn(6, 3),
            "some",
            Expr.constant(new Column(Naive.vector(AGENTS, agent -> agent % 2), 1), 0));

    private static Expr drawn(int size, int columns) {
        return Expr.constant(new Column(Fixtures.uniform(size * AGENTS, size, -1, 2), size), columns);
    }

    private static Expr parse(String texts) {
        return Algebra.concat(Arrays.stream(texts.split(";", -1))
                .map(text -> Parser.inequality(text, NAMES))
                .toList());
    }

    private static Lanes lanes(double[] values) {
        return new Lanes().view(values, 0, AGENTS);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "dot(c, x) <= r",
                "M @ x >= r",
                "sumsq(x) <= r",
                "r*sumsq(2*x - c) + x[1] <= 3",
                "sum(c*(x - 1)^2) <= 1",
                "sumsq(some*x - c) <= 2",
                "sumsq(x - c) <= 4; x[0] - x[2] <= 0; r <= 1; M @ x <= 1"
            })
    void valuesAndGradientsAgree(String text) {
        Expr conditions = parse(text);
        Quadrics closed = QuadricPatterns.of(conditions, X, AGENTS, 1);
        Tape tape = new Tape(conditions, X, AGENTS, 1);
        Lanes x = lanes(Fixtures.uniform(3 * AGENTS, 7, -2, 2));
        Lanes weights = lanes(Fixtures.uniform(conditions.size() * AGENTS, 8, 0, 3));
        Lanes expected = lanes(new double[5 * AGENTS]);
        Lanes found = lanes(new double[5 * AGENTS]);
        tape.value(expected, x, ALL);
        closed.value(found, x, ALL);
        assertArrayEquals(expected.data(), found.data(), 1e-12);
        tape.gradient(expected, weights, x, ALL);
        closed.pullback(found, x, weights, ALL);
        assertArrayEquals(expected.data(), found.data(), 1e-12);
        new Tape(Algebra.positivePart(conditions), X, AGENTS, 1).gradient(expected, null, x, ALL);
        closed.excessGradient(found, x, ALL);
        assertArrayEquals(expected.data(), found.data(), 1e-12);
    }

    @Test
    void aFarBallLosesNoDigits() {
        Lanes out = lanes(new double[AGENTS]);
        QuadricPatterns.of(parse("sumsq(x - 1e9) <= 1"), X, AGENTS, 1)
                .value(out, lanes(Naive.vector(3 * AGENTS, _ -> 1e9 + 0.5)), ALL);
        assertEquals(-0.25, out.get(0, AGENTS - 1));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"x[0]*x[1] <= 1", "sumsq(M @ x) <= 1", "norm(x) <= 1", "x^2 <= 1", "sumsq(x) + sumsq(x - c) <= 1"
            })
    void otherFormsAreLeftToTheTape(String text) {
        assertNull(QuadricPatterns.of(parse(text), X, AGENTS, 1));
    }
}
