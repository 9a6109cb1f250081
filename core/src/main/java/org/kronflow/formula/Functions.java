package org.kronflow.formula;

import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;

/** The functions a formula may call. Forms that would overflow or hide a kink are rewritten here. */
public final class Functions {
    static final List<String> NAMES = Stream.concat(
                    Stream.of(ScalarFunction.values())
                            .map(function -> function.word)
                            .filter(word -> !word.isEmpty()),
                    Stream.of(
                            "abs",
                            "softplus",
                            "max",
                            "min",
                            "sum",
                            "dot",
                            "sumsq",
                            "norm",
                            "norm1",
                            "mean",
                            "logsumexp",
                            "reshape",
                            "relu",
                            "xlogy",
                            "cumsum",
                            "diff",
                            "onehot",
                            "crossentropy"))
            .toList();

    private Functions() {}

    static Expr call(String name, List<Expr> args) {
        if (!NAMES.contains(name)) {
            throw new InputException(Text.unknown("function", name, NAMES));
        }
        if (name.equals("max")) {
            return max(args);
        }
        if (name.equals("min")) {
            return Algebra.negate(max(args.stream().map(Algebra::negate).toList()));
        }
        if (name.equals("reshape")) {
            return reshape(args);
        }
        if (args.size() == 2 && List.of("sum", "mean", "logsumexp").contains(name)) {
            return alongAxis(name, args.getFirst(), whole(args.get(1), "an axis"));
        }
        int wanted = List.of("dot", "xlogy", "onehot", "crossentropy").contains(name)
                ? 2
                : ScalarFunction.called(name).map(function -> function.arity).orElse(1);
        if (args.size() != wanted) {
            throw new InputException(
                    name + " takes " + (wanted == 1 ? "one argument" : "two arguments") + ", not " + args.size());
        }
        Expr a = args.getFirst();
        return switch (name) {
            case "abs" -> Algebra.unary(Op.ABS, a);

            case "relu" -> Algebra.binary(Op.MAX, a, Expr.number(0));
            case "xlogy" -> Composites.xlogy(a, args.get(1));
            case "cumsum" -> Composites.cumsum(a);
            case "diff" -> Composites.diff(a);
            case "onehot" -> Composites.onehot(a, whole(args.get(1), "the number of classes"));
            case "crossentropy" -> Composites.crossentropy(a, args.get(1));
            case "log" -> log(a);
            case "sqrt" -> Algebra.sqrt(a);
            case "softplus" -> Algebra.apply(ScalarFunction.LOG_ADD_EXP, a, Expr.number(0));
            case "sum" -> Algebra.sum(a);
            case "dot" -> Algebra.matmul(a, args.get(1));
            case "sumsq" -> Algebra.sum(Algebra.square(a));
            case "norm" -> Algebra.norm(a);
            case "mean" -> Algebra.binary(Op.DIVIDE, Algebra.sum(a), Expr.count(a));
            case "logsumexp" -> Algebra.reduce(Op.LOG_SUM_EXP, a);
            case "norm1" -> Algebra.sum(Algebra.unary(Op.ABS, a));
            default -> tabled(ScalarFunction.called(name).orElseThrow(), args);
        };
    }

    private static Expr tabled(ScalarFunction function, List<Expr> args) {
        if (function.hasParameter && !args.getLast().isConstant()) {
            throw new InputException("the second argument of " + function.word + " cannot depend on x");
        }
        return function.arity == 1
                ? Algebra.apply(function, args.getFirst())
                : Algebra.apply(function, args.getFirst(), args.getLast());
    }

    /** {@code reshape(a, rows, columns)}, {@code reshape(a, [rows, columns])} or {@code reshape(a, length)}; -1 is what is left. */
    private static Expr reshape(List<Expr> args) {
        Expr a = Algebra.dense(args.getFirst());
        List<Expr> lengths = args.size() == 2 ? Algebra.parts(args.get(1)) : args.subList(1, args.size());
        if (lengths.isEmpty() || lengths.size() > 2) {
            throw new InputException("reshape takes a value, then its rows and columns or its length");
        }
        int rows = whole(lengths.getFirst(), "a length");
        int columns = lengths.size() == 1 ? 1 : whole(lengths.getLast(), "a length");
        int width = columns == -1 && rows > 0 ? a.size() / rows : columns;
        if (width < 1 || (long) (rows == -1 ? a.size() / width : rows) * width != a.size()) {
            throw new InputException(
                    "cannot reshape " + a.shape() + " to " + rows + (lengths.size() == 1 ? "" : " x " + columns));
        }
        return Algebra.reshape(a, lengths.size() == 1 ? 0 : width);
    }

    private static Expr alongAxis(String name, Expr a, int axis) {
        int axes = a.columns() > 0 ? 2 : 1;
        if (axis < -axes || axis >= axes) {
            throw new InputException(a.shape() + " has no axis " + axis);
        }
        if (axes == 1) {
            return call(name, List.of(a));
        }
        Expr lines = Math.floorMod(axis, 2) == 1 ? a : Algebra.transpose(a);
        if (name.equals("logsumexp")) {
            return Composites.rowLogSumExp(lines);
        }
        if (a.hasData()) {
            double[] shares = DoubleStream.generate(() -> name.equals("mean") ? 1.0 / lines.columns() : 1)
                    .limit(lines.columns())
                    .toArray();
            return Algebra.matmul(lines, Expr.constant(Column.of(shares), 0));
        }
        return Algebra.concat(IntStream.range(0, lines.size() / lines.columns())
                .mapToObj(row -> call(name, List.of(Algebra.slice(lines, row, row + 1, false))))
                .toList());
    }

    public static int whole(Expr e, String what) {
        double value = e.isConstant() && e.isUniform() && e.size() == 1
                ? Tape.constant(e, 1).get(0, 0)
                : Double.NaN;
        if (value != Math.rint(value) || Math.abs(value) > 1e9) {
            throw new InputException(what + " must be a whole number that is the same for every agent of the group");
        }
        return (int) value;
    }

    private static Expr max(List<Expr> args) {
        if (args.size() == 1) {
            return Algebra.reduce(Op.MAX_OF, args.getFirst());
        }
        if (args.size() > 2 && args.stream().allMatch(arg -> arg.size() == 1)) {
            return Algebra.reduce(Op.MAX_OF, Algebra.list(args));
        }
        return args.stream().reduce((a, b) -> Algebra.binary(Op.MAX, a, b)).orElseThrow();
    }

    private static Expr log(Expr a) {
        Expr exponent = a.isConstant() ? null : exponent(a);
        return exponent == null ? Algebra.apply(ScalarFunction.LOG, a) : exponent;
    }

    /** The logarithm of a sum of exponentials and positive numbers, in a form that cannot overflow; otherwise null. */
    private static @Nullable Expr exponent(Expr a) {
        if (a.is(ScalarFunction.EXP)) {
            return a.arg(0);
        }
        if (a.isFixedLeaf()) {
            return a.column().min() > 0 ? Algebra.apply(ScalarFunction.LOG, a) : null;
        }
        if (a.op() != Op.GATHER && a.op() != Op.SUM && a.op() != Op.ADD && a.op() != Op.MULTIPLY) {
            return null;
        }
        Expr first = exponent(a.arg(0));
        if (first == null) {
            return null;
        }
        if (a.op() == Op.GATHER) {
            return Algebra.gather(first, a.indices(), a.columns());
        }
        if (a.op() == Op.SUM) {
            return Algebra.reduce(Op.LOG_SUM_EXP, first);
        }
        Expr second = exponent(a.arg(1));
        return second == null
                ? null
                : a.op() == Op.ADD
                        ? Algebra.apply(ScalarFunction.LOG_ADD_EXP, first, second)
                        : Algebra.binary(Op.ADD, first, second);
    }
}
