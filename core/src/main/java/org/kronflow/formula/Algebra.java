package org.kronflow.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.kronflow.Heap;
import org.kronflow.InputException;

/** Builds expressions by NumPy's rules for shapes. */
public final class Algebra {
    private Algebra() {}

    public static Expr add(Expr a, Expr b) {
        if (a.is(0) && a.size == 1) {
            return dense(b);
        }
        return b.is(0) && b.size == 1 ? dense(a) : binary(Op.ADD, a, b);
    }

    public static Expr subtract(Expr a, Expr b) {
        return b.is(0) && b.size == 1 ? dense(a) : binary(Op.SUBTRACT, a, b);
    }

    public static Expr multiply(Expr a, Expr b) {
        if (a.op == Op.SPARSE_MATRIX && b.size == 1 && b.isConstant()) {
            return new Expr(a.op, 0, a.columns, a.payload, multiply(b, factor(a)));
        }
        if (b.op == Op.SPARSE_MATRIX && a.size == 1 && a.isConstant()) {
            return multiply(b, a);
        }
        if (a.is(1) && a.size == 1) {
            return dense(b);
        }
        if (b.is(1) && b.size == 1) {
            return dense(a);
        }
        if (a.equals(b)) {
            return square(a);
        }
        Expr respelt = Respelling.product(a, b);
        return respelt != null ? respelt : binary(Op.MULTIPLY, a, b);
    }

    public static Expr negate(Expr a) {

        return a.isFixedLeaf() && a.size == 1 && a.isUniform()
                ? Expr.number(-a.column().get(0, 0))
                : multiply(Expr.number(-1), a);
    }

    public static Expr square(Expr a) {
        return power(a, Expr.number(2));
    }

    public static Expr power(Expr base, Expr exponent) {
        Expr respelt = Respelling.power(base, exponent);
        if (respelt != null) {
            return respelt;
        }
        if (exponent.size == 1 && exponent.is(2)) {
            return unary(Op.SQUARE, base);
        }
        if (exponent.size == 1 && exponent.is(0.5)) {
            return sqrt(base);
        }
        return exponent.size == 1 && exponent.is(1) ? dense(base) : apply(ScalarFunction.POWER, base, exponent);
    }

    public static Expr apply(ScalarFunction function, Expr u) {
        return new Expr(Op.FUNCTION, dense(u).size, u.columns, function, u);
    }

    public static Expr apply(ScalarFunction function, Expr u, Expr w) {
        Expr pair = binary(Op.ADD, u, w);
        return new Expr(Op.FUNCTION, pair.size, pair.columns, function, pair.arg(0), pair.arg(1));
    }

    public static Expr unary(Op op, Expr a) {
        return new Expr(op, dense(a).size, a.columns, null, a);
    }

    public static Expr reduce(Op op, Expr a) {
        return dense(a).size == 1 ? a : new Expr(op, 1, 0, null, a);
    }

    public static Expr sum(Expr a) {
        return reduce(Op.SUM, a);
    }

    /** The sum of what is positive in {@code values}. */
    public static Expr positivePart(Expr values) {
        return sum(binary(Op.MAX, values, Expr.number(0)));
    }

    /** Adds pairwise, so that a long sum stays shallow. */
    public static Expr total(List<Expr> terms) {
        if (terms.size() <= 1) {
            return terms.isEmpty() ? Expr.number(0) : terms.getFirst();
        }
        int half = (terms.size() + 1) / 2;
        return add(total(terms.subList(0, half)), total(terms.subList(half, terms.size())));
    }

    public static Expr binary(Op op, Expr a, Expr b) {
        Expr wide = dense(a).size > dense(b).size || (a.size == b.size && a.columns > 0) ? a : b;
        if (!fits(a, wide) || !fits(b, wide)) {
            throw new InputException("cannot combine " + a.shape() + " with " + b.shape());
        }
        return new Expr(op, wide.size, wide.columns, null, broadcast(a, wide), broadcast(b, wide));
    }

    private static boolean fits(Expr a, Expr wide) {
        return a.size == 1
                || (a.size == wide.size && a.columns == wide.columns)
                || (a.columns == 0 && a.size == wide.columns);
    }

    public static Expr broadcast(Expr a, Expr wide) {
        return a.size == wide.size
                ? a
                : gather(a, IntStream.range(0, wide.size).map(k -> k % a.size).toArray(), wide.columns);
    }

    public static Expr gather(Expr a, int[] indices, int columns) {
        return dense(a).size == 1 && indices.length == 1 ? a : new Expr(Op.GATHER, indices.length, columns, indices, a);
    }

    /** The same elements in rows of this length, or as a vector if it is 0. */
    public static Expr reshape(Expr a, int columns) {
        if (dense(a).columns == columns) {
            return a;
        }
        return a.isFixedLeaf()
                ? Expr.constant(a.column(), columns)
                : gather(a, IntStream.range(0, a.size).toArray(), columns);
    }

    /** As in NumPy, a vector is its own transpose. */
    public static Expr transpose(Expr a) {
        if (a.op == Op.SPARSE_MATRIX) {
            return new Expr(a.op, 0, a.columns, a.sparseMatrix().turned(), a.args.toArray(Expr[]::new));
        }
        if (a.columns == 0) {
            return a;
        }
        int rows = a.size / a.columns;
        return gather(
                a,
                IntStream.range(0, a.size)
                        .map(k -> k % rows * a.columns + k / rows)
                        .toArray(),
                rows);
    }

    public static Expr norm(Expr a) {
        return a.size == 1 ? unary(Op.ABS, a) : reduce(Op.NORM, a);
    }

    /** Elements [from, to) of a vector, or those rows of a matrix. */
    public static Expr slice(Expr a, int from, int to, boolean keepRows) {
        int width = Math.max(1, a.columns);
        return gather(a, IntStream.range(from * width, to * width).toArray(), keepRows ? a.columns : 0);
    }

    /** {@code [a, b]}: a vector of scalars, or a matrix of equally long rows. */
    public static Expr list(List<Expr> items) {
        for (Expr item : items) {
            if (dense(item).columns > 0 || item.size != items.getFirst().size) {
                throw new InputException("a list holds scalars, or vectors of one length, not "
                        + items.getFirst().shape() + " and " + item.shape());
            }
        }
        int width = items.getFirst().size;
        return new Expr(
                Op.CONCAT,
                Heap.length((double) width * items.size(), "a list"),
                width > 1 ? width : 0,
                null,
                items.toArray(Expr[]::new));
    }

    /** All the elements, end to end. */
    public static Expr concat(List<Expr> items) {
        return items.size() == 1
                ? items.getFirst()
                : new Expr(Op.CONCAT, items.stream().mapToInt(Expr::size).sum(), 0, null, items.toArray(Expr[]::new));
    }

    /** The inverse of {@link #concat}. */
    public static List<Expr> parts(Expr e) {
        return e.op == Op.CONCAT ? e.args : List.of(e);
    }

    public static Expr matmul(Expr a, Expr b) {
        if (a.op == Op.SPARSE_MATRIX && b.op != Op.SPARSE_MATRIX && fitsData(a.sparseMatrix(), b)) {
            Expr.Sparse data = a.sparseMatrix();
            int size = Heap.length(
                    (double) (data.transposed() ? data.columns() : data.rows()) * Math.max(1, b.columns), "a product");
            return multiply(
                    factor(a),
                    data.transposed()
                            ? new Expr(Op.TIMES_SPARSE, size, b.columns, null, transpose(a), b)
                            : new Expr(Op.SPARSE_TIMES, size, b.columns, null, a, b));
        }
        if (b.op == Op.SPARSE_MATRIX
                && a.op != Op.SPARSE_MATRIX
                && fitsData(b.sparseMatrix().turned(), transpose(a))) {
            return transpose(matmul(transpose(b), transpose(a)));
        }
        int inner = a.columns > 0 ? a.columns : a.size;
        if (a.size == 0 || b.size == 0 || inner != (b.columns > 0 ? b.size / b.columns : b.size)) {
            throw new InputException("cannot form the matrix product of " + a.shape() + " and " + b.shape());
        }
        if (a.columns == 0 && b.columns == 0) {
            return sum(multiply(a, b));
        }
        int width = Math.max(1, b.columns);
        return new Expr(
                Op.MATMUL,
                Heap.length((double) a.size / inner * width, "a product"),
                a.columns > 0 ? b.columns : 0,
                new int[] {a.size / inner, inner, width},
                a,
                b);
    }

    /** A file need not mention its last features, so x may be longer than the rows. */
    private static boolean fitsData(Expr.Sparse data, Expr right) {
        int rows = right.size / Math.max(1, right.columns);
        return data.transposed() ? rows == data.rows() : rows >= data.columns();
    }

    /** The same as a row-wise log-sum-exp, as one reduction for each row. */
    public static Expr byRows(Expr rowWise) {
        return concat(IntStream.range(0, rowWise.size)
                .mapToObj(row -> reduce(Op.LOG_SUM_EXP, slice(rowWise.arg(0), row, row + 1, false)))
                .toList());
    }

    /** The scalar that a sparse matrix carries until it is applied, as in -A @ x. */
    private static Expr factor(Expr sparse) {
        return sparse.args.isEmpty() ? Expr.number(1) : sparse.arg(0);
    }

    public static Expr dense(Expr a) {
        if (a.op == Op.SPARSE_MATRIX) {
            throw new InputException(
                    "the data matrix stays sparse, so it can only be used in a product, as in A @ x or v @ A");
        }
        return a;
    }

    public static Expr sqrt(Expr a) {
        if (a.is(ScalarFunction.HINGE_POWER) && a.arg(1).is(2)) {
            return binary(Op.MAX, a.arg(0), Expr.number(0));
        }
        if (a.op() == Op.SQUARE) {
            return unary(Op.ABS, a.arg(0));
        }
        List<Expr> roots = new ArrayList<>();
        return a.size() == 1 && !a.isConstant() && collectRoots(a, roots)
                ? norm(concat(roots))
                : apply(ScalarFunction.SQRT, a);
    }

    /** Whether {@code a} is a sum of squares, whose roots are then in the list. */
    private static boolean collectRoots(Expr a, List<Expr> roots) {
        return switch (a.op()) {
            case SQUARE -> roots.add(a.arg(0));
            case FUNCTION ->
                a.is(ScalarFunction.HINGE_POWER)
                        && a.arg(1).is(2)
                        && roots.add(binary(Op.MAX, a.arg(0), Expr.number(0)));
            case SUM -> collectRoots(a.arg(0), roots);
            case ADD -> collectRoots(a.arg(0), roots) && collectRoots(a.arg(1), roots);
            default -> false;
        };
    }
}
