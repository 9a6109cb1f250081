package org.kronflow.problem;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.function.SparseRows;

/** Labelled rows, sparse or dense. A group splits them in order, and each agent sees its own as A and b. */
public final class Dataset {
    private final SparseRows matrix;
    private final double[] labels;
    private final int width;

    /** Row r has the entries from {@code rowStarts[r]} up to {@code rowStarts[r + 1]}. The arrays are copied. */
    public Dataset(int[] rowStarts, int[] columns, double[] values, double[] labels, int width) {
        if (rowStarts.length != labels.length + 1
                || rowStarts[0] != 0
                || rowStarts[labels.length] != columns.length
                || columns.length != values.length
                || IntStream.range(0, labels.length).anyMatch(r -> rowStarts[r] > rowStarts[r + 1])) {
            throw new InputException("the data's row starts, entries and labels do not match");
        }
        if (width < 1 || Arrays.stream(columns).anyMatch(column -> column < 0 || column >= width)) {
            throw new InputException("the data has no features, or a feature outside its width of " + width);
        }
        if (!Arrays.stream(values).allMatch(Double::isFinite)
                || !Arrays.stream(labels).allMatch(Double::isFinite)) {
            throw new InputException("the data holds a number that is not finite");
        }
        matrix = new SparseRows(rowStarts.clone(), columns.clone(), values.clone());
        this.labels = labels.clone();
        this.width = width;
    }

    private Dataset(SparseRows matrix, double[] labels, int width) {
        this.matrix = matrix;
        this.labels = labels;
        this.width = width;
    }

    /** From all features, row by row. That array is taken over, not copied. Rows that are mostly zeros are stored sparse. */
    public static Dataset dense(double[] features, double[] labels, int width) {
        if (width < 1 || features.length != (long) width * labels.length) {
            throw new InputException("the data has " + features.length + " numbers, for " + labels.length + " rows of "
                    + width + " features");
        }
        long nonzeros = 0;
        boolean finite = Arrays.stream(labels).allMatch(Double::isFinite);
        for (double feature : features) {
            nonzeros += feature == 0 ? 0 : 1;
            finite &= Double.isFinite(feature);
        }
        if (!finite) {
            throw new InputException("the data holds a number that is not finite");
        }
        if (SparseRows.isBetterDense(nonzeros, labels.length, width)) {
            return new Dataset(SparseRows.dense(features, width), labels.clone(), width);
        }
        int[] entries = IntStream.range(0, features.length)
                .filter(k -> features[k] != 0)
                .toArray();
        int[] starts = new int[labels.length + 1];
        Arrays.stream(entries).forEach(k -> starts[k / width + 1]++);
        Arrays.parallelPrefix(starts, Integer::sum);
        return new Dataset(
                starts,
                Arrays.stream(entries).map(k -> k % width).toArray(),
                Arrays.stream(entries).mapToDouble(k -> features[k]).toArray(),
                labels,
                width);
    }

    public int rows() {
        return labels.length;
    }

    public int width() {
        return width;
    }

    public double label(int row) {
        return labels[row];
    }

    /** The first row of one of {@code agents} agents. The first agents get one more row where they do not divide. */
    public int firstRow(int agent, int agents) {
        return agent * (rows() / agents) + Math.min(agent, rows() % agents);
    }

    /** The listed rows, in that order. */
    public Dataset inOrder(int[] rows) {
        if (matrix.isDense()) {
            double[] features = new double[Heap.length((double) rows.length * width, "the data")];
            for (int k = 0; k < rows.length; k++) {
                System.arraycopy(matrix.values(), matrix.start(rows[k]), features, k * width, width);
            }
            return dense(features, Arrays.stream(rows).mapToDouble(this::label).toArray(), width);
        }
        int[] starts = new int[rows.length + 1];
        for (int k = 0; k < rows.length; k++) {
            starts[k + 1] = starts[k] + matrix.start(rows[k] + 1) - matrix.start(rows[k]);
        }
        int[] entries = Arrays.stream(rows)
                .flatMap(row -> IntStream.range(matrix.start(row), matrix.start(row + 1)))
                .toArray();
        return new Dataset(
                starts,
                Arrays.stream(entries).map(matrix::column).toArray(),
                Arrays.stream(entries).mapToDouble(matrix::value).toArray(),
                Arrays.stream(rows).mapToDouble(this::label).toArray(),
                width);
    }

    /** For the library's own use. */
    @SuppressWarnings("exports")
    public SparseRows matrix() {
        return matrix;
    }
}
