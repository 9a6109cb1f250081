package org.kronflow.formula;

import java.util.List;

/**
 * A formula in a function's two arguments, made of the few operations that every evaluator has. {@link ScalarFunction}
 * states values and derivatives so, and equal parts of them are worked out once.
 */
public record Rule(Kind kind, double number, List<Rule> args) {
    /** The operations. */
    public enum Kind {
        FIRST_ARGUMENT,
        SECOND_ARGUMENT,
        NUMBER,
        ADD,
        SUBTRACT,
        MULTIPLY,
        DIVIDE,
        NEGATE,
        ABS,
        MAX,
        SQRT,
        EXP,
        LOG,
        /** log(1 + t), for t from 0 to 1. */
        LOG_ONE_PLUS,
        SIN,
        COS,
        POWER,
        /** The third argument if the first is less than the second, and otherwise the fourth. */
        IF_LESS,
        /** The same, if they are equal. */
        IF_EQUAL
    }

    static final Rule U = of(Kind.FIRST_ARGUMENT);
    static final Rule W = of(Kind.SECOND_ARGUMENT);
    static final Rule ZERO = number(0);
    static final Rule ONE = number(1);

    static Rule number(double value) {
        return new Rule(Kind.NUMBER, value, List.of());
    }

    private static Rule of(Kind kind, Rule... args) {
        return new Rule(kind, 0, List.of(args));
    }

    static Rule ifLess(Rule a, Rule b, Rule yes, Rule no) {
        return of(Kind.IF_LESS, a, b, yes, no);
    }

    static Rule ifEqual(Rule a, Rule b, Rule yes, Rule no) {
        return of(Kind.IF_EQUAL, a, b, yes, no);
    }

    Rule apply(Kind unary) {
        return of(unary, this);
    }

    Rule plus(Rule other) {
        return of(Kind.ADD, this, other);
    }

    Rule plus(double other) {
        return plus(number(other));
    }

    Rule minus(Rule other) {
        return of(Kind.SUBTRACT, this, other);
    }

    Rule times(Rule other) {
        return of(Kind.MULTIPLY, this, other);
    }

    Rule times(double factor) {
        return number(factor).times(this);
    }

    Rule over(Rule other) {
        return of(Kind.DIVIDE, this, other);
    }

    Rule power(Rule exponent) {
        return of(Kind.POWER, this, exponent);
    }

    Rule max(Rule other) {
        return of(Kind.MAX, this, other);
    }

    Rule squared() {
        return times(this);
    }

    Rule negated() {
        return apply(Kind.NEGATE);
    }

    Rule abs() {
        return apply(Kind.ABS);
    }

    Rule exp() {
        return apply(Kind.EXP);
    }

    Rule log() {
        return apply(Kind.LOG);
    }

    /** A NaN comes through. */
    Rule clamped(Rule least, Rule most) {
        Rule raised = ifLess(this, least, least, this);
        return ifLess(most, raised, most, raised);
    }
}
