package org.kronflow.function;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.kronflow.Hashing;

/** A matrix in compressed sparse rows. One whose rows are full needs no indices. */
public final class SparseRows {
    private final int[] starts;
    private final int[] columns;
    private final double[] values;

    /** The length of its rows if all entries are stored; otherwise 0. */
    private int fullWidth;

    private final Map<List<Integer>, Object> blocks = new ConcurrentHashMap<>();

    public SparseRows(int[] starts, int[] columns, double[] values) {
        this.starts = starts;
        this.columns = columns;
        this.values = values;
    }

    /** The row's first entry. Its entries end where the next row's start. */
    public int start(int row) {
        return starts[row];
    }

    /** From all entries, row by row. */
    public static SparseRows dense(double[] values, int width) {
        SparseRows matrix = new SparseRows(
                IntStream.rangeClosed(0, values.length / width)
                        .map(row -> row * width)
                        .toArray(),
                new int[0],
                values);
        matrix.fullWidth = width;
        return matrix;
    }

    public static boolean isBetterDense(long nonzeros, int rows, int width) {
        return 2 * nonzeros > (long) rows * width;
    }

    public boolean isDense() {
        return fullWidth > 0;
    }

    /** Of all entries. Do not change them. */
    public double[] values() {
        return values;
    }

    public int column(int entry) {
        return isDense() ? entry % fullWidth : columns[entry];
    }

    public double value(int entry) {
        return values[entry];
    }

    /** The inner product of a row with a strided vector. */
    public double dot(int row, double[] x, int at, int stride) {
        double sum = 0;
        for (int p = starts[row]; p < starts[row + 1]; p++) {
            sum += values[p] * x[at + (isDense() ? p - starts[row] : columns[p]) * stride];
        }
        return sum;
    }

    /** Adds a multiple of a row to a strided vector. */
    public void addTo(int row, double factor, double[] out, int at, int stride) {
        for (int p = starts[row]; p < starts[row + 1]; p++) {
            out[at + (isDense() ? p - starts[row] : columns[p]) * stride] += factor * values[p];
        }
    }

    /** Laid out once, however many formulas use it. */
    public <T> T block(int first, int rows, int width, Class<T> form, Supplier<T> layOut) {
        return form.cast(blocks.computeIfAbsent(List.of(first, rows, width), _ -> layOut.get()));
    }

    public long fingerprint(int row, long key) {
        long hash = key;
        for (int p = starts[row]; p < starts[row + 1]; p++) {
            if (!isDense() || values[p] != 0) {
                hash = Hashing.mix(Hashing.mix(hash, column(p)), Double.doubleToLongBits(values[p]));
            }
        }
        return hash;
    }

    /** One nonzero. */
    public record Entry(int row, int column, double value) {
        public Entry transposed() {
            return new Entry(/* row= */ column, /* column= */ row, value);
        }
    }

    /** With so many rows, each of which keeps its entries in the order of the list. */
    public static SparseRows of(List<Entry> entries, int count) {
        List<Entry> sorted =
                entries.stream().sorted(Comparator.comparingInt(Entry::row)).toList();
        int[] starts = new int[count + 1];
        sorted.forEach(entry -> starts[entry.row + 1]++);
        Arrays.parallelPrefix(starts, Integer::sum);
        return new SparseRows(
                starts,
                sorted.stream().mapToInt(Entry::column).toArray(),
                sorted.stream().mapToDouble(Entry::value).toArray());
    }

    public double meanRowLength() {
        return values.length / Math.max(1, starts.length - 1.0);
    }
}
