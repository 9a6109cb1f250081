package org.kronflow.formula;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.Text;

/** Functions that are spelt out in simpler ones, so that every evaluator has them. */
final class Composites {
    private static final Expr ZERO = Expr.number(0);

    private Composites() {}

    /** 1 or 0. In a cost, the two sides cannot depend on x. */
    static Expr compare(String symbol, Expr a, Expr b) {
        if (!a.isConstant() || !b.isConstant()) {
            throw new InputException(
                    "a comparison here can name only parameters, data and t, not x; for a kink, use max, min or abs");
        }
        return switch (symbol) {
            case "<" -> Algebra.apply(ScalarFunction.LESS, a, b);
            case ">" -> compare("<", b, a);
            case "==" -> Algebra.apply(ScalarFunction.EQUAL, a, b);
            case "<=" -> not(compare(">", a, b));
            case ">=" -> not(compare("<", a, b));
            default -> not(compare("==", a, b));
        };
    }

    private static Expr not(Expr test) {
        return Algebra.apply(ScalarFunction.EQUAL, test, ZERO);
    }

    static Expr where(List<Expr> args) {
        if (args.size() != 3 || !args.getFirst().isConstant()) {
            throw new InputException("where takes a test that does not depend on x, and two values");
        }
        Expr test = args.getFirst();
        if (test.size() == 1
                && test.isUniform()
                && !test.isTimed()
                && args.get(1).size() == args.get(2).size()) {
            return args.get(Tape.constant(test, 1).get(0, 0) != 0 ? 1 : 2);
        }
        return Algebra.add(
                Algebra.apply(ScalarFunction.MASK, args.get(1), test),
                Algebra.apply(ScalarFunction.MASK, args.get(2), not(test)));
    }

    static Expr xlogy(Expr u, Expr v) {
        if (u.equals(v)) {
            return Algebra.apply(ScalarFunction.X_LOG_X, u);
        }
        if (v.op() == Op.DIVIDE && v.arg(0).equals(u) && v.arg(1).isConstant()) {
            return Algebra.subtract(xlogy(u, u), Algebra.multiply(u, Algebra.apply(ScalarFunction.LOG, v.arg(1))));
        }
        // Where u is 0, the logarithm is taken of 1 instead. For a u that varies, only if v has none, to keep the
        // slope.
        Expr spared =
                u.isConstant() ? not(u) : Algebra.multiply(not(u), not(Algebra.apply(ScalarFunction.LESS, ZERO, v)));
        Expr safe = u.isConstant() ? Algebra.apply(ScalarFunction.MASK, v, u) : Algebra.multiply(v, not(spared));
        return Algebra.multiply(u, Algebra.apply(ScalarFunction.LOG, Algebra.add(safe, spared)));
    }

    /** Of all elements in their order. Partial sums of doubling lengths keep the formula short. */
    static Expr cumsum(Expr a) {
        Expr sums = Algebra.reshape(a, 0);
        for (int reach = 1; reach < a.size(); reach *= 2) {
            Expr later = Algebra.add(
                    Algebra.slice(sums, reach, a.size(), true), Algebra.slice(sums, 0, a.size() - reach, true));
            sums = Algebra.concat(List.of(Algebra.slice(sums, 0, reach, true), later));
        }
        return sums;
    }

    /** Along the last axis. */
    static Expr diff(Expr a) {
        int width = Algebra.dense(a).columns() > 0 ? a.columns() : a.size();
        if (width < 2) {
            throw new InputException("diff needs at least two elements, not " + a.shape());
        }
        int[] earlier =
                IntStream.range(0, a.size()).filter(k -> k % width < width - 1).toArray();
        int columns = a.columns() > 0 ? width - 1 : 0;
        return Algebra.subtract(
                Algebra.gather(a, Arrays.stream(earlier).map(k -> k + 1).toArray(), columns),
                Algebra.gather(a, earlier, columns));
    }

    static Expr onehot(Expr labels, int classes) {
        if (classes < 1) {
            throw new InputException("onehot needs at least one class");
        }
        DoublePredicate stray =
                label -> label != Math.rint(label) || label >= classes || label < (classes == 2 ? -1 : 0);
        if (Algebra.dense(labels).isFixedLeaf() && labels.column().find(stray) >= 0) {
            throw new InputException(
                    "with " + classes + " classes the labels must be 0 to " + (classes - 1) + ", but one is "
                            + Text.number(Arrays.stream(labels.column().data())
                                    .filter(stray)
                                    .findFirst()
                                    .orElseThrow()));
        }
        int size = Heap.length((double) labels.size() * classes, "the labels");
        Expr repeated = Algebra.gather(
                classes == 2 ? Algebra.binary(Op.MAX, labels, ZERO) : labels,
                IntStream.range(0, size).map(k -> k / classes).toArray(),
                labels.size() > 1 ? classes : 0);
        return Algebra.apply(
                ScalarFunction.EQUAL,
                repeated,
                Expr.constant(
                        Column.of(IntStream.range(0, classes).asDoubleStream().toArray()), 0));
    }

    static Expr crossentropy(Expr scores, Expr labels) {
        int classes = Algebra.dense(scores).columns() > 0 ? scores.columns() : scores.size();
        if (classes < 2 || scores.size() / classes != labels.size()) {
            throw new InputException("crossentropy takes a row of two or more scores for each label, not "
                    + scores.shape() + " and " + labels.shape());
        }
        Expr matrix = Algebra.reshape(scores, classes);
        Expr chosen = Algebra.multiply(Algebra.reshape(onehot(labels, classes), classes), matrix);
        return Algebra.subtract(Algebra.sum(rowLogSumExp(matrix)), Algebra.sum(chosen));
    }

    static Expr rowLogSumExp(Expr matrix) {
        return new Expr(Op.ROW_LOG_SUM_EXP, matrix.size() / matrix.columns(), 0, null, matrix);
    }
}
