package org.kronflow.newton;

import java.util.Arrays;
import org.kronflow.Heap;
import org.kronflow.mpi.Communicator;

/** A growing list of sparse rows, each with a tag and a weight. */
final class RowList {
    /** The numbers of a row, beyond its entries, that travel between ranks: its tag, weight and length. */
    private static final int HEADER = 3;

    int count;
    int[] starts = new int[17];
    int[] tags = new int[16];
    double[] weights = new double[16];
    int[] columns = new int[64];
    double[] values = new double[64];
    private int end;

    void clear() {
        count = 0;
        end = 0;
    }

    int entries() {
        return end;
    }

    /** Adds an entry to the row that the next {@link #endRow} closes. */
    void put(int column, double value) {
        if (end == columns.length) {
            columns = Arrays.copyOf(columns, Heap.length(2.0 * end, "Newton's method"));
            values = Arrays.copyOf(values, columns.length);
        }
        columns[end] = column;
        values[end++] = value;
    }

    void endRow(int tag, double weight) {
        if (count == tags.length) {
            starts = Arrays.copyOf(starts, 2 * count + 1);
            tags = Arrays.copyOf(tags, 2 * count);
            weights = Arrays.copyOf(weights, 2 * count);
        }
        tags[count] = tag;
        weights[count] = weight;
        starts[++count] = end;
    }

    /** {@code places} turns the vector's indices into columns. */
    void add(int tag, double weight, SparseVector row, int[] places) {
        for (int p = 0; p < row.count; p++) {
            put(places[row.indices[p]], row.values[row.indices[p]]);
        }
        endRow(tag, weight);
    }

    void add(int tag, double weight, RowList other, int row) {
        for (int p = other.starts[row]; p < other.starts[row + 1]; p++) {
            put(other.columns[p], other.values[p]);
        }
        endRow(tag, weight);
    }

    double dot(int row, double[] x) {
        double sum = 0;
        for (int p = starts[row]; p < starts[row + 1]; p++) {
            sum += values[p] * x[columns[p]];
        }
        return sum;
    }

    void addTo(int row, double factor, double[] out) {
        for (int p = starts[row]; p < starts[row + 1]; p++) {
            out[columns[p]] += factor * values[p];
        }
    }

    /** Becomes the rows of all ranks, in their order. */
    void gather(Communicator ranks) {
        if (ranks.size() == 1) {
            return;
        }
        double[] lengths = new double[ranks.size()];
        lengths[ranks.rank()] = (double) HEADER * count + 2.0 * end;
        ranks.sum(lengths, lengths.length);
        double[] all = new double[Heap.length(Arrays.stream(lengths).sum(), "Newton's method")];
        int at = (int) Arrays.stream(lengths, 0, ranks.rank()).sum();
        for (int row = 0; row < count; row++) {
            all[at++] = tags[row];
            all[at++] = weights[row];
            all[at++] = starts[row + 1] - starts[row];
            for (int p = starts[row]; p < starts[row + 1]; p++) {
                all[at++] = columns[p];
                all[at++] = values[p];
            }
        }
        ranks.sum(all, all.length);
        clear();
        for (int row = 0; row < all.length; row += HEADER + 2 * (int) all[row + 2]) {
            for (int p = 0; p < all[row + 2]; p++) {
                put((int) all[row + HEADER + 2 * p], all[row + HEADER + 2 * p + 1]);
            }
            endRow((int) all[row], all[row + 1]);
        }
    }
}
