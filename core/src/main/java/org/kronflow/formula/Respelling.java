package org.kronflow.formula;

import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Recognises smooth functions that were spelt with a kink or a pole, such as {@code norm(v)^2} and {@code x*log(x)}. */
final class Respelling {
    private Respelling() {}

    /** An expression as a constant factor times the rest. */
    private record Scaled(Expr factor, Expr rest) {
        static Scaled of(Expr e) {
            if (e.op == Op.MULTIPLY && e.arg(0).isConstant() != e.arg(1).isConstant()) {
                int constant = e.arg(0).isConstant() ? 0 : 1;
                Scaled inner = of(e.arg(1 - constant));
                return new Scaled(Algebra.multiply(e.arg(constant), inner.factor), inner.rest);
            }
            if (e.op == Op.DIVIDE && e.arg(1).isConstant() && !e.isConstant()) {
                Scaled inner = of(e.arg(0));
                return new Scaled(Algebra.binary(Op.DIVIDE, inner.factor, e.arg(1)), inner.rest);
            }
            return new Scaled(Expr.number(1), e);
        }
    }

    /** The power without its kink, or null if it has none or the exponent is below 2. */
    static @Nullable Expr power(Expr base, Expr exponent) {
        if (base.isSmooth()
                || !exponent.isFixedLeaf()
                || exponent.size > 1
                || exponent.column().min() < 2) {
            return null;
        }
        Scaled scaled = Scaled.of(base);
        Expr smooth = powerOfKink(scaled.rest, exponent);
        return smooth == null || scaled.factor.is(1)
                ? smooth
                : Algebra.multiply(Algebra.power(scaled.factor, exponent), smooth);
    }

    private static @Nullable Expr powerOfKink(Expr kink, Expr exponent) {
        if (kink.op == Op.MAX && (kink.arg(0).is(0) || kink.arg(1).is(0))) {
            return Algebra.apply(
                    ScalarFunction.HINGE_POWER, kink.arg(kink.arg(0).is(0) ? 1 : 0), exponent);
        }
        if (kink.op == Op.ABS) {
            return exponent.is(2)
                    ? Algebra.square(kink.arg(0))
                    : Algebra.apply(ScalarFunction.ABS_POWER, kink.arg(0), exponent);
        }
        if (kink.op != Op.NORM) {
            return null;
        }
        Expr squares = Algebra.total(Algebra.parts(kink.arg(0)).stream()
                .map(part -> Algebra.sum(Algebra.square(part)))
                .toList());
        return exponent.is(2)
                ? squares
                : Algebra.apply(ScalarFunction.ABS_POWER, squares, Algebra.multiply(Expr.number(0.5), exponent));
    }

    /** The product as a multiple of u log(u), or of the square of a kink; null if it is neither. */
    static @Nullable Expr product(Expr a, Expr b) {
        if (a.isConstant() || b.isConstant() || a.size != b.size || a.columns != b.columns) {
            return null;
        }
        Scaled left = Scaled.of(a);
        Scaled right = Scaled.of(b);
        Expr body = entropy(left.rest, right.rest);
        body = body != null ? body : entropy(right.rest, left.rest);
        body = body != null || !alike(left.rest, right.rest) ? body : power(left.rest, Expr.number(2));
        return body == null ? null : Algebra.multiply(Algebra.multiply(left.factor, right.factor), body);
    }

    /** v log(c v) is u log(u) / c, with u = c v. */
    private static @Nullable Expr entropy(Expr v, Expr logarithm) {
        if (!logarithm.is(ScalarFunction.LOG)) {
            return null;
        }
        Scaled argument = Scaled.of(logarithm.arg(0));
        if (!alike(v, argument.rest)) {
            return null;
        }
        Expr whole = Algebra.apply(ScalarFunction.X_LOG_X, logarithm.arg(0));
        return argument.factor.is(1) ? whole : Algebra.binary(Op.DIVIDE, whole, argument.factor);
    }

    /** Whether two formulas were written alike. */
    private static boolean alike(Expr a, Expr b) {
        if (a.equals(b) || (a.isNumber() && b.is(a.column().get(0, 0)) && b.size == 1)) {
            return true;
        }
        return a.op == b.op
                && a.op != Op.OPERATOR
                && a.size == b.size
                && !a.args.isEmpty()
                && a.args.size() == b.args.size()
                && Objects.deepEquals(a.payload, b.payload)
                && IntStream.range(0, a.args.size()).allMatch(k -> alike(a.arg(k), b.arg(k)));
    }
}
