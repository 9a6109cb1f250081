package org.kronflow.io.matpower;

import java.util.Arrays;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.agrona.collections.IntHashSet;
import org.kronflow.InputException;

/** A MATLAB matrix, row by row. One that was written out in the file knows the line of each row. */
final class Matrix {
    final int rows;
    final int columns;
    final double[] values;
    final boolean logical;
    private int[] lines = new int[0];

    Matrix(int rows, int columns, double[] values, boolean logical) {
        this.rows = rows;
        this.columns = columns;
        this.values = values;
        this.logical = logical;
    }

    static Matrix scalar(double value) {
        return new Matrix(1, 1, new double[] {value}, false);
    }

    static Matrix of(int rows, int columns, IntToDoubleFunction element, boolean logical) {
        if ((long) rows * columns > 200_000_000) {
            throw new InputException("a matrix of " + rows + " x " + columns + " is too large");
        }
        double[] values = new double[rows * columns];
        Arrays.setAll(values, element);
        return new Matrix(rows, columns, values, logical);
    }

    Matrix withLines(int[] rowLines) {
        lines = rowLines;
        return this;
    }

    /** An error about a row. */
    InputException error(int row, String table, String cause) {
        return new InputException(place(row, table) + ": " + cause);
    }

    String place(int row, String table) {
        return (row < lines.length ? "line " + lines[row] + ": " : "") + table + " row " + (row + 1);
    }

    double get(int row, int column) {
        return values[row * columns + column];
    }

    boolean isScalar() {
        return values.length == 1;
    }

    Matrix map(DoubleUnaryOperator function, boolean asLogical) {
        return of(rows, columns, k -> function.applyAsDouble(values[k]), asLogical);
    }

    /** Elementwise, with a dimension of 1 spread over the other's. */
    Matrix zip(Matrix other, DoubleBinaryOperator function, boolean asLogical) {
        int r = rows == 1 ? other.rows : rows;
        int c = columns == 1 ? other.columns : columns;
        if ((other.rows != 1 && other.rows != r) || (other.columns != 1 && other.columns != c)) {
            throw new InputException("the sizes " + size() + " and " + other.size() + " do not agree");
        }
        return of(
                r,
                c,
                k -> function.applyAsDouble(
                        get(k / c % rows, k % c % columns), other.get(k / c % other.rows, k % c % other.columns)),
                asLogical);
    }

    Matrix transposed() {
        return of(columns, rows, k -> get(k % rows, k / rows), logical);
    }

    /** The places that this matrix selects as a subscript, counted from 0. */
    int[] subscripts(int length) {
        double[] ordered = transposed().values;
        int[] places = logical
                ? IntStream.range(0, ordered.length)
                        .filter(k -> ordered[k] != 0)
                        .toArray()
                : Arrays.stream(ordered)
                        .mapToInt(value -> value == Math.rint(value) ? (int) value - 1 : -1)
                        .toArray();
        if (Arrays.stream(places).anyMatch(place -> place < 0 || place >= length)) {
            throw new InputException("a subscript is not a whole number from 1 to " + length);
        }
        return places;
    }

    Matrix select(int[] r, int[] c) {
        return of(r.length, c.length, k -> get(r[k / c.length], c[k % c.length]), logical);
    }

    Matrix firstColumns(int count) {
        return of(rows, count, k -> get(k / count, k % count), false).withLines(lines);
    }

    /** Padded with zeros until it has these places, as an assignment beyond the end makes it. */
    Matrix holding(int[] r, int[] c, Matrix part) {
        int height = Math.max(rows, Arrays.stream(r).max().orElse(0) + 1);
        int width = Math.max(columns, Arrays.stream(c).max().orElse(0) + 1);
        if (height - rows > r.length
                || width - columns > c.length
                || (part.values.length == 0 && height + width > rows + columns)) {
            throw new InputException("a subscript lies beyond the end, and would leave a gap");
        }
        return (height == rows && width == columns)
                ? this
                : of(height, width, k -> k / width < rows && k % width < columns ? get(k / width, k % width) : 0, false)
                        .withLines(lines);
    }

    /** A copy with a part replaced; by an empty matrix, whole rows are deleted. */
    Matrix assign(int[] r, int[] c, Matrix part) {
        if (part.rows == 0 && part.columns == 0 && c.length == columns) {
            IntHashSet gone = new IntHashSet();
            Arrays.stream(r).forEach(gone::add);
            int[] kept =
                    IntStream.range(0, rows).filter(row -> !gone.contains(row)).toArray();
            return select(kept, IntStream.range(0, columns).toArray())
                    .withLines(Arrays.stream(kept)
                            .filter(row -> row < lines.length)
                            .map(row -> lines[row])
                            .toArray());
        }
        boolean vectors = Math.min(r.length, c.length) == 1 && Math.min(part.rows, part.columns) == 1;
        if (!part.isScalar() && (part.values.length != r.length * c.length || (part.rows != r.length && !vectors))) {
            throw new InputException(
                    "cannot assign a " + part.size() + " matrix to a " + r.length + " x " + c.length + " part");
        }
        double[] changed = values.clone();
        for (int i = 0; i < r.length; i++) {
            for (int j = 0; j < c.length; j++) {
                changed[r[i] * columns + c[j]] = part.values[part.isScalar() ? 0 : i * c.length + j];
            }
        }
        return new Matrix(rows, columns, changed, false).withLines(lines);
    }

    private String size() {
        return rows + " x " + columns;
    }
}
