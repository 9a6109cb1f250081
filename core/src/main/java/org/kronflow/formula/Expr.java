package org.kronflow.formula;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.batch.BatchFunction;
import org.kronflow.batch.BatchSet;
import org.kronflow.function.SparseRows;

/** A node of a shape-checked expression, bound to the parameters of one batch. */
public final class Expr {
    /** The degree of anything that is not a polynomial of degree two at most. */
    static final int NONLINEAR = 3;

    private static final int MAX_DEPTH = 500;
    /** An exponential or a logarithm costs about so many additions. */
    private static final double FUNCTION_WORK = 8;

    final Op op;
    final List<Expr> args;
    final int size;
    /** The row length of a matrix; 0 for a vector or scalar. */
    final int columns;

    final @Nullable Object payload;
    public final int degree;
    private final boolean smooth;
    private final boolean uniform;
    private final int depth;
    private boolean hasData;
    private boolean literal;
    private boolean timed;
    private boolean fromEnd;
    private @Nullable Expr counted;

    /** Each agent's first row in a sparse matrix. */
    @SuppressWarnings("ArrayRecordComponent") // Read in the hot loop, and never compared.
    public record Sparse(SparseRows matrix, int[] firstRows, int rows, int columns, boolean transposed) {
        Sparse turned() {
            return new Sparse(matrix, firstRows, rows, columns, !transposed);
        }
    }

    Expr(Op op, int size, int columns, @Nullable Object payload, Expr... args) {
        this.op = op;
        this.size = size;
        this.columns = size == 1 ? 0 : columns;
        this.payload = payload;
        this.args = List.of(args);
        boolean allSmooth = true;
        boolean allUniform = op != Op.SPARSE_MATRIX && (op != Op.CONSTANT || column().uniform());
        int deepest = 0;
        int highest = 0;
        for (Expr arg : args) {
            allSmooth &= arg.smooth;
            allUniform &= arg.uniform;
            timed |= arg.timed;
            hasData |= arg.hasData || arg.op == Op.SPARSE_MATRIX;
            deepest = Math.max(deepest, arg.depth);
            highest = Math.max(highest, arg.degree);
        }
        degree = switch (op) {
            case VARIABLE -> 1;
            case OPERATOR, DRAWN_ROWS -> NONLINEAR;
            case MULTIPLY, MATMUL -> Math.min(NONLINEAR, args[0].degree + args[1].degree);
            case SQUARE -> Math.min(NONLINEAR, 2 * highest);
            case DIVIDE -> args[1].degree == 0 ? highest : NONLINEAR;
            case GATHER, CONCAT, SUM, ADD, SUBTRACT, SPARSE_TIMES, TIMES_SPARSE -> highest;
            default -> highest == 0 || payload == ScalarFunction.MASK ? highest : NONLINEAR;
        };
        smooth = degree == 0 || (allSmooth && !op.kinked());
        uniform = allUniform;
        depth = deepest + 1;
        if (depth > MAX_DEPTH) {
            throw new InputException("more than " + MAX_DEPTH + " operations are chained");
        }
    }

    public static Expr variable(int dimension) {
        return new Expr(Op.VARIABLE, dimension, 0, null);
    }

    /** A matrix, if {@code columns} is positive. */
    public static Expr variable(int size, int columns) {
        return new Expr(Op.VARIABLE, size, columns, null);
    }

    /** How many elements a value has. */
    static Expr count(Expr value) {
        Expr count = number(value.size);
        count.counted = value;
        return count;
    }

    /** Not null if it is a {@link #count}. */
    public @Nullable Expr counted() {
        return counted;
    }

    /** Marks a selection whose index counted back from the end. */
    Expr countedFromEnd() {
        fromEnd = op == Op.GATHER;
        return this;
    }

    public boolean isFromEnd() {
        return fromEnd;
    }

    public static Expr number(double value) {
        Expr number = constant(Column.of(value), 0);
        number.literal = true;
        return number;
    }

    /** The time. It serves as this constant, except on a tape or in a loop that follows it. */
    public static Expr time(double instant) {
        Expr time = constant(Column.of(instant), 0);
        time.timed = true;
        return time;
    }

    public boolean isTimed() {
        return timed;
    }

    public boolean isFixedLeaf() {
        return op == Op.CONSTANT && !timed;
    }

    /** A call of one of a method's operators. The payload says which. */
    public static Expr operator(Object payload, int size, int columns, List<Expr> args) {
        return new Expr(Op.OPERATOR, size, columns, payload, args.toArray(Expr[]::new));
    }

    public Object payload() {
        return requireNonNull(payload);
    }

    /** Whether it is a number written in the formula, rather than a parameter. */
    public boolean isNumber() {
        return literal;
    }

    /** A parameter: a matrix if {@code columns} is positive. */
    public static Expr constant(Column values, int columns) {
        return new Expr(Op.CONSTANT, values.size(), columns, values);
    }

    /** For each agent, {@code rows} rows of a sparse matrix from its first row on. */
    public static Expr sparse(SparseRows matrix, int[] firstRows, int rows, int columns) {
        return new Expr(Op.SPARSE_MATRIX, 0, columns, new Sparse(matrix, firstRows, rows, columns, false));
    }

    public static Expr of(BatchFunction function, Expr x) {
        return new Expr(
                function instanceof BatchFunction.Proximable ? Op.USER_KINKED : Op.USER_SMOOTH, 1, 0, function, x);
    }

    public static Expr inside(BatchSet set, Expr x) {
        return new Expr(Op.INSIDE, 1, 0, set, x);
    }

    public static Expr distance(BatchSet set, Expr x) {
        return new Expr(Op.DISTANCE, 1, 0, set, x);
    }

    public static Expr nonpositive(Expr values) {
        return Algebra.sum(new Expr(Op.NONPOSITIVE, values.size, 0, null, values));
    }

    public Op op() {
        return op;
    }

    public List<Expr> args() {
        return args;
    }

    /** The same operation on other arguments of the same shapes. */
    public Expr with(List<Expr> others) {
        return others.equals(args) ? this : new Expr(op, size, columns, payload, others.toArray(Expr[]::new));
    }

    public int size() {
        return size;
    }

    public int columns() {
        return columns;
    }

    public boolean isConstant() {
        return degree == 0;
    }

    public boolean isAffine() {
        return degree <= 1;
    }

    public boolean isQuadratic() {
        return degree <= 2;
    }

    public boolean isSmooth() {
        return smooth;
    }

    /** Whether no parameter in it differs between agents. */
    public boolean isUniform() {
        return uniform;
    }

    /** The caller's function, if this expression is nothing else. */
    public @Nullable BatchFunction userFunction() {
        return payload instanceof BatchFunction function ? function : null;
    }

    public Expr arg(int index) {
        return args.get(index);
    }

    public Column column() {
        return (Column) requireNonNull(payload);
    }

    public int[] indices() {
        return (int[]) requireNonNull(payload);
    }

    public Sparse sparseMatrix() {
        return (Sparse) requireNonNull(payload);
    }

    /** Whether this is the given number in every element, for every agent. */
    public boolean is(double value) {
        return op == Op.GATHER
                ? arg(0).is(value)
                : isFixedLeaf() && size == 1 && uniform && column().get(0, 0) == value;
    }

    public String shape() {
        if (op == Op.SPARSE_MATRIX) {
            return "a " + sparseMatrix().rows() + " x " + columns + " data matrix";
        }
        if (columns > 0) {
            return "a " + size / columns + " x " + columns + " matrix";
        }
        return size == 1 ? "a scalar" : "a vector of length " + size;
    }

    public ScalarFunction function() {
        return (ScalarFunction) requireNonNull(payload);
    }

    public boolean is(ScalarFunction function) {
        return function.equals(payload);
    }

    /** Whether it reads the agents' rows of data. */
    public boolean hasData() {
        return hasData;
    }

    /** About how many operations its value and gradient take for one agent. */
    public double work() {
        return work(Collections.newSetFromMap(new IdentityHashMap<>()));
    }

    private double work(Set<Expr> seen) {
        if (isConstant() || !seen.add(this)) {
            return 0;
        }
        double own = switch (op) {
            case MATMUL -> (double) size * indices()[1];
            case SPARSE_TIMES, TIMES_SPARSE ->
                arg(0).sparseMatrix().matrix().meanRowLength()
                        * arg(0).sparseMatrix().rows()
                        * Math.max(1, columns);
            case ROW_LOG_SUM_EXP -> FUNCTION_WORK * arg(0).size;
            case FUNCTION -> FUNCTION_WORK * size;
            default -> size;
        };
        return own + args.stream().mapToDouble(arg -> arg.work(seen)).sum();
    }
}
