package org.kronflow.formula;

import java.util.List;

/** Shows convexity by the composition rules, with intervals for signs. It may fail to show it; it never errs. */
public final class Convexity {
    private static final double INFINITY = Double.POSITIVE_INFINITY;

    /** What is known of every element, for every agent. */
    private record Facts(double low, double high, boolean convex, boolean concave) {
        Facts negated() {
            return new Facts(-high, -low, /* convex= */ concave, /* concave= */ convex);
        }

        Facts plus(Facts other) {
            return new Facts(low + other.low, high + other.high, convex && other.convex, concave && other.concave);
        }

        /** Times a constant. */
        Facts scaled(Facts factor) {
            boolean up = factor.low >= 0;
            boolean down = factor.high <= 0;
            boolean affine = convex && concave;
            boolean positive = (up && low >= 0) || (down && high <= 0);
            boolean negative = (up && high <= 0) || (down && low >= 0);
            return new Facts(
                    positive ? 0 : -INFINITY,
                    negative ? 0 : INFINITY,
                    affine || (up && convex) || (down && concave),
                    affine || (up && concave) || (down && convex));
        }

        /** Inside a convex function that is even and not negative. */
        Facts folded() {
            return new Facts(0, INFINITY, (convex && concave) || (convex && low >= 0) || (concave && high <= 0), false);
        }
    }

    private static final Facts UNKNOWN = new Facts(-INFINITY, INFINITY, false, false);

    private final Facts variable;
    private final int count;

    /** For a batch of this many agents, whose components all lie between the bounds. */
    public Convexity(double lower, double upper, int count) {
        variable = new Facts(lower, upper, true, true);
        this.count = count;
    }

    public boolean shows(Expr e) {
        return facts(e).convex;
    }

    private Facts facts(Expr e) {
        if (e.op() == Op.SPARSE_MATRIX) {
            return new Facts(-INFINITY, INFINITY, true, true);
        }
        if (e.isConstant()) {
            Column values = Tape.constant(Term.narrow(e), count);
            return new Facts(values.min(), values.max(), true, true);
        }
        if (e.op() == Op.VARIABLE) {
            return variable;
        }
        List<Facts> args = e.args().stream().map(this::facts).toList();
        Facts a = args.getFirst();
        Facts b = args.getLast();
        return switch (e.op()) {
            case GATHER -> a;
            case CONCAT ->
                args.stream()
                        .reduce((p, q) -> new Facts(
                                Math.min(p.low, q.low),
                                Math.max(p.high, q.high),
                                p.convex && q.convex,
                                p.concave && q.concave))
                        .orElseThrow();
            case SUM -> a.scaled(new Facts(1, 1, true, true));
            case ADD -> a.plus(b);
            case SUBTRACT -> a.plus(b.negated());
            case MULTIPLY, MATMUL, SPARSE_TIMES, TIMES_SPARSE -> product(e, a, b);
            case DIVIDE ->
                e.arg(1).isConstant()
                        ? a.scaled(b)
                        : e.arg(0).isConstant() ? power(b, -1, -1).scaled(a) : UNKNOWN;
            case SQUARE, ABS, NORM -> a.folded();
            case FUNCTION -> composed(e, a, b);
            case MAX, MAX_OF, LOG_SUM_EXP, ROW_LOG_SUM_EXP -> largest(a, b);
            case USER_SMOOTH, USER_KINKED -> new Facts(-INFINITY, INFINITY, true, false);
            default -> UNKNOWN;
        };
    }

    private static Facts largest(Facts a, Facts b) {
        return new Facts(Math.max(a.low, b.low), INFINITY, a.convex && b.convex, false);
    }

    private static Facts composed(Expr e, Facts a, Facts b) {
        ScalarFunction function = e.function();
        if (function == ScalarFunction.POWER) {
            return e.arg(1).isConstant()
                    ? power(a, b.low, b.high)
                    : new Facts(0, INFINITY, e.arg(0).isConstant() && a.low > 0 && b.convex && b.concave, false);
        }
        return switch (function.shape) {
            case NONE -> new Facts(function.least, INFINITY, false, false);
            case LINEAR_RISING -> a.scaled(new Facts(0, 1, true, true));
            case CONVEX -> new Facts(function.least, INFINITY, a.convex && a.concave, false);
            case CONVEX_RISING -> new Facts(function.least, INFINITY, a.convex, false);
            case CONVEX_EVEN -> a.folded();
            case CONCAVE_RISING -> new Facts(function.least, INFINITY, false, a.concave);
            case SMOOTH_MAXIMUM -> largest(a, b);
        };
    }

    private static Facts product(Expr e, Facts a, Facts b) {
        if (e.arg(0).isConstant()) {
            return b.scaled(a);
        }
        if (e.arg(1).isConstant()) {
            return a.scaled(b);
        }
        return UNKNOWN;
    }

    private static Facts power(Facts base, double least, double most) {
        boolean fractional = least == most && least != Math.rint(least);
        if (least == most && least > 0 && least % 2 == 0) {
            return base.folded();
        }
        if (base.low < 0 && !fractional) {
            return UNKNOWN;
        }
        boolean convex = (least >= 1 && base.convex && (base.low >= 0 || base.concave)) || (most <= 0 && base.concave);
        return new Facts(0, INFINITY, convex, least >= 0 && most <= 1 && base.concave);
    }
}
