package org.kronflow.prox;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.Term;

/** An expression whose element k is {@code slope[k] * x[components[k]] + offset[k]}; a component of -1 is none. */
public final class Line {
    final int[] components;
    final Expr slope;
    final Expr offset;

    private Line(int[] components, Expr slope, Expr offset) {
        this.components = components;
        this.slope = slope;
        this.offset = offset;
    }

    /** Null if the expression has another form. */
    public static @Nullable Line of(Expr e) {
        if (e.degree > 1) {
            return null;
        }
        if (e.isConstant()) {
            return new Line(IntStream.generate(() -> -1).limit(e.size()).toArray(), Expr.number(0), Term.narrow(e));
        }
        if (e.op() == Op.VARIABLE) {
            return new Line(IntStream.range(0, e.size()).toArray(), Expr.number(1), Expr.number(0));
        }
        List<Line> args = new ArrayList<>();
        for (Expr arg : e.args()) {
            Line line = arg.op() == Op.SPARSE_MATRIX ? null : of(arg);
            if (line == null) {
                return null;
            }
            args.add(line);
        }
        Line a = args.getFirst();
        Line b = args.getLast();
        if (e.op() == Op.GATHER) {
            return new Line(
                    Arrays.stream(e.indices()).map(k -> a.components[k]).toArray(),
                    pick(a.slope, e),
                    pick(a.offset, e));
        }
        if (e.op() == Op.CONCAT) {
            return concat(e, args);
        }
        int[] components = a.components.length == e.size() ? shared(a.components, b.components) : null;
        if (components == null) {
            return null;
        }
        return switch (e.op()) {
            case ADD -> new Line(components, Algebra.add(a.slope, b.slope), Algebra.add(a.offset, b.offset));
            case SUBTRACT ->
                new Line(components, Algebra.subtract(a.slope, b.slope), Algebra.subtract(a.offset, b.offset));
            case MULTIPLY ->
                new Line(
                        components,
                        Algebra.add(times(a.slope, b.offset), times(a.offset, b.slope)),
                        times(a.offset, b.offset));
            case DIVIDE ->
                new Line(
                        components,
                        Algebra.binary(Op.DIVIDE, a.slope, b.offset),
                        Algebra.binary(Op.DIVIDE, a.offset, b.offset));
            default -> null;
        };
    }

    private static Line concat(Expr e, List<Line> args) {
        List<Expr> slopes = new ArrayList<>();
        List<Expr> offsets = new ArrayList<>();
        for (int i = 0; i < args.size(); i++) {
            slopes.add(Algebra.broadcast(args.get(i).slope, e.arg(i)));
            offsets.add(Algebra.broadcast(args.get(i).offset, e.arg(i)));
        }
        return new Line(
                args.stream()
                        .flatMapToInt(line -> Arrays.stream(line.components))
                        .toArray(),
                Algebra.concat(slopes),
                Algebra.concat(offsets));
    }

    static Expr times(Expr a, Expr b) {
        return a.is(0) || b.is(0) ? Expr.number(0) : Algebra.multiply(a, b);
    }

    private static Expr pick(Expr coefficient, Expr gather) {
        return coefficient.size() == 1 ? coefficient : Algebra.gather(coefficient, gather.indices(), gather.columns());
    }

    /** The components of two lines taken together, or null if some element would then depend on two. */
    static int @Nullable [] shared(int[] a, int[] b) {
        if (a.length != b.length) {
            return null;
        }
        int[] both = new int[a.length];
        for (int k = 0; k < a.length; k++) {
            if (a[k] >= 0 && b[k] >= 0 && a[k] != b[k]) {
                return null;
            }
            both[k] = Math.max(a[k], b[k]);
        }
        return both;
    }
}
