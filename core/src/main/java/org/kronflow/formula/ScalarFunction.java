package org.kronflow.formula;

import static org.kronflow.formula.Rule.ONE;
import static org.kronflow.formula.Rule.U;
import static org.kronflow.formula.Rule.W;
import static org.kronflow.formula.Rule.ZERO;
import static org.kronflow.formula.Rule.ifEqual;
import static org.kronflow.formula.Rule.ifLess;
import static org.kronflow.formula.Rule.number;

import java.util.Optional;
import java.util.stream.Stream;

/**
 * The elementwise functions of u, or of u and w, that have no kink. The parser, the convexity rules, the tape, the
 * compiler and Newton's method all read this table, so a new function is one more entry.
 */
@SuppressWarnings("ImmutableEnumChecker") // Rules are immutable trees.
public enum ScalarFunction {
    EXP(named("exp", U.exp())
            .slope(U.exp())
            .curvature(U.exp())
            .is(Shape.CONVEX_RISING)
            .atLeast(0)),
    LOG(named("log", U.log())
            .slope(ifLess(U, ZERO, number(Double.NaN), ONE.over(U)))
            .curvature(ONE.over(U).over(U).negated())
            .is(Shape.CONCAVE_RISING)
            .ofPositive()),
    SQRT(named("sqrt", root())
            .slope(number(0.5).over(root()))
            .curvature(number(-0.25).over(root()).over(U))
            .is(Shape.CONCAVE_RISING)
            .atLeast(0)
            .ofPositive()),
    SIN(named("sin", sine()).slope(cosine()).curvature(sine().negated())),
    COS(named("cos", cosine()).slope(sine().negated()).curvature(cosine().negated())),
    TANH(named("tanh", tanh())
            .slope(ONE.minus(tanh().squared()))
            .curvature(ONE.minus(tanh().squared()).times(tanh()).times(-2))),
    SIGMOID(named("sigmoid", logistic(U, ZERO))
            .slope(bell(U))
            .curvature(bell(U).times(ONE.minus(logistic(U, ZERO).times(2))))
            .atLeast(0)),
    HUBER(named("huber", huberSlope().times(U.minus(huberSlope().times(0.5))))
            .slope(huberSlope())
            .curvature(ifLess(W, U.abs(), ZERO, ONE))
            .secant(W.over(U.abs().max(W)))
            .withParameter()
            .is(Shape.CONVEX_EVEN)),
    /** Its convexity and its domain depend on the exponent. */
    POWER(unnamed(U.power(W))
            .slope(ifEqual(W, ZERO, W, W.times(U.power(W.plus(-1)))))
            .curvature(ifEqual(powerFactor(), ZERO, ZERO, powerFactor().times(U.power(W.plus(-2)))))
            .secondSlope(U.power(W).times(U.log()), ZERO)),
    /** |u|^w, for w above 1. */
    ABS_POWER(unnamed(U.abs().power(W))
            .slope(ifLess(U, ZERO, W.negated(), W).times(U.abs().power(W.plus(-1))))
            .curvature(ifEqual(U, ZERO, ZERO, powerFactor().times(U.abs().power(W.plus(-2)))))
            .withParameter()
            .is(Shape.CONVEX_EVEN)),
    /** max(0, u)^w, for w from 2 on. */
    HINGE_POWER(unnamed(U.max(ZERO).power(W))
            .slope(W.times(U.max(ZERO).power(W.plus(-1))))
            .curvature(ifLess(ZERO, U, powerFactor().times(U.power(W.plus(-2))), ZERO))
            .withParameter()
            .is(Shape.CONVEX_RISING)
            .atLeast(0)),
    /** u log(u), which is 0 at 0. */
    X_LOG_X(unnamed(ifEqual(U, ZERO, ZERO, U.times(U.log())))
            .slope(U.log().plus(1))
            .curvature(ONE.over(U))
            .is(Shape.CONVEX)
            .ofPositive()),
    /** log(exp(u) + exp(w)). */
    LOG_ADD_EXP(unnamed(U.max(W).plus(decay(U.minus(W)).apply(Rule.Kind.LOG_ONE_PLUS)))
            .slope(logistic(U, W))
            .curvature(bell(U.minus(W)))
            .secant(ONE.over(U.minus(W).abs().times(2).plus(4)))
            .secondSlope(logistic(W, U), number(-1))
            .is(Shape.SMOOTH_MAXIMUM)),
    /** u^2 / w, by which Newton's method states a norm. */
    QUAD_OVER_LIN(unnamed(U.over(W).times(U))
            .slope(U.over(W).times(2))
            .curvature(number(2).over(W))
            .secondSlope(U.over(W).squared().negated(), U.over(W).negated())),
    /** exp(u), going on as a parabola beyond u = w, so that Newton's method can start far off. */
    CONTINUED_EXP(unnamed(cappedExp()
                    .times(beyond().times(0.5).plus(1).times(beyond()).plus(1)))
            .slope(cappedExp().times(beyond().plus(1)))
            .curvature(cappedExp())
            .withParameter()),
    /** The comparisons give 1 or 0. */
    LESS(unnamed(ifLess(U, W, ONE, ZERO)).secondSlope(ZERO, ZERO)),
    EQUAL(unnamed(ifEqual(U, W, ONE, ZERO)).secondSlope(ZERO, ZERO)),
    /** u where w is not 0, and 0 elsewhere, even if u has no value there. */
    MASK(unnamed(ifEqual(W, ZERO, ZERO, U))
            .slope(ifEqual(W, ZERO, ZERO, ONE))
            .withParameter()
            .is(Shape.LINEAR_RISING));

    /** What the composition rules may use. */
    public enum Shape {
        NONE,
        LINEAR_RISING,
        CONVEX,
        CONVEX_RISING,
        /** Least, and zero, at zero. */
        CONVEX_EVEN,
        CONCAVE_RISING,
        /** Convex, rising in both arguments, and no less than either. */
        SMOOTH_MAXIMUM
    }

    /** What formulas call it; empty if it arises only by rewriting. */
    public final String word;

    public final int arity;
    /** Whether w must not depend on x. */
    public final boolean hasParameter;

    public final Rule value;
    /** The derivatives by u and by w. */
    public final Rule slope;

    public final Rule secondSlope;
    /** The second differential is {@code curvature (du + tilt dw)^2}. For a power, that holds at a fixed exponent. */
    public final Rule curvature;

    public final Rule tilt;
    /** Where the function flattens out, about the curvature of a parabola that touches it from above; else 0. */
    public final Rule secant;

    public final Shape shape;
    public final double least;
    /** Whether its derivatives need u to be positive. */
    public final boolean needsPositive;

    ScalarFunction(Entry entry) {
        word = entry.word;
        arity = entry.arity;
        hasParameter = entry.hasParameter;
        value = entry.value;
        slope = entry.slope;
        secondSlope = entry.secondSlope;
        curvature = entry.curvature;
        tilt = entry.tilt;
        secant = entry.secant;
        shape = entry.shape;
        least = entry.least;
        needsPositive = entry.needsPositive;
    }

    public static Optional<ScalarFunction> called(String word) {
        return Stream.of(values())
                .filter(function -> function.word.equals(word))
                .findFirst();
    }

    private static Rule root() {
        return U.apply(Rule.Kind.SQRT);
    }

    private static Rule sine() {
        return U.apply(Rule.Kind.SIN);
    }

    private static Rule cosine() {
        return U.apply(Rule.Kind.COS);
    }

    /** exp(-|v|), which cannot overflow. */
    private static Rule decay(Rule v) {
        return v.abs().negated().exp();
    }

    /** 1 / (1 + exp(b - a)). */
    private static Rule logistic(Rule a, Rule b) {
        Rule t = decay(a.minus(b));
        return ifLess(b, a, ONE, t).over(t.plus(1));
    }

    /** The logistic function's slope. */
    private static Rule bell(Rule v) {
        return decay(v).over(decay(v).plus(1).squared());
    }

    /** Near zero the quotient loses digits, and three terms of the series lose none. */
    private static Rule tanh() {
        Rule t = decay(U.times(2));
        Rule size = ONE.minus(t).over(t.plus(1));
        Rule series = U.squared()
                .times(2 / 15.0)
                .plus(-1 / 3.0)
                .times(U.squared())
                .plus(1)
                .times(U);
        return ifLess(U.abs(), number(0.005), series, ifLess(U, ZERO, size.negated(), size));
    }

    private static Rule huberSlope() {
        return U.clamped(W.negated(), W);
    }

    private static Rule powerFactor() {
        return W.times(W.plus(-1));
    }

    private static Rule cappedExp() {
        return ifLess(W, U, W, U).exp();
    }

    private static Rule beyond() {
        return U.minus(W).max(ZERO);
    }

    private static Entry named(String word, Rule value) {
        return new Entry(word, value);
    }

    private static Entry unnamed(Rule value) {
        return new Entry("", value);
    }

    /** One row of the table, as it is written. What it leaves out is zero, or not known. */
    private static final class Entry {
        final String word;
        final Rule value;
        int arity = 1;
        boolean hasParameter;
        Rule slope = ZERO;
        Rule secondSlope = ZERO;
        Rule curvature = ZERO;
        Rule tilt = ZERO;
        Rule secant = ZERO;
        Shape shape = Shape.NONE;
        double least = Double.NEGATIVE_INFINITY;
        boolean needsPositive;

        Entry(String word, Rule value) {
            this.word = word;
            this.value = value;
        }

        Entry slope(Rule rule) {
            slope = rule;
            return this;
        }

        Entry curvature(Rule rule) {
            curvature = rule;
            return this;
        }

        Entry secant(Rule rule) {
            secant = rule;
            return this;
        }

        Entry secondSlope(Rule rule, Rule tiltOfCurvature) {
            arity = 2;
            secondSlope = rule;
            tilt = tiltOfCurvature;
            return this;
        }

        Entry withParameter() {
            arity = 2;
            hasParameter = true;
            return this;
        }

        Entry is(Shape known) {
            shape = known;
            return this;
        }

        Entry atLeast(double bound) {
            least = bound;
            return this;
        }

        Entry ofPositive() {
            needsPositive = true;
            return this;
        }
    }
}
