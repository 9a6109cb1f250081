package org.kronflow.formula;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Reductions;

/** One agent's rows of data, laid out for quick products with them and with their transpose. */
public final class DataBlock {
    private static final int LEAST_ROWS = 16;

    private final int rows;
    private final int columns;

    /** Column by column, if most entries are there; otherwise empty. */
    private final double[] dense;

    private final @Nullable SlicedRows forward;
    private final @Nullable SlicedRows backward;

    DataBlock(SparseRows matrix, int first, int rows, int columns) {
        this.rows = rows;
        this.columns = columns;
        int[] rowOf = IntStream.range(0, rows)
                .flatMap(r -> IntStream.range(matrix.start(first + r), matrix.start(first + r + 1))
                        .map(_ -> r))
                .toArray();
        int[] columnOf = IntStream.range(matrix.start(first), matrix.start(first + rows))
                .map(matrix::column)
                .toArray();
        double[] values = IntStream.range(matrix.start(first), matrix.start(first + rows))
                .mapToDouble(matrix::value)
                .toArray();
        boolean full = 2L * values.length > (long) rows * columns;
        dense = new double[full ? rows * columns : 0];
        for (int k = 0; k < values.length && full; k++) {
            dense[columnOf[k] * rows + rowOf[k]] += values[k];
        }
        forward = full ? null : new SlicedRows(columns, rows, columnOf, rowOf, values);
        backward = full ? null : new SlicedRows(rows, columns, rowOf, columnOf, values);
    }

    /** Whether a block of this size repays its layout, and fits it. */
    public static boolean suits(int rows, int columns) {
        return rows >= LEAST_ROWS && Math.max(rows, columns) < Character.MAX_VALUE;
    }

    /** How many doubles of room a product needs. */
    public static int room(int rows, int columns) {
        return 2 * Integer.highestOneBit(Math.max(rows, columns));
    }

    /** Adds the product with one strided vector of {@code v} to another. */
    public void accumulate(boolean transposed, double[] v, int out, int in, int stride, double[] room, double[] spill) {
        SlicedRows sliced = transposed ? backward : forward;
        if (sliced == null && !transposed) {
            Arrays.fill(room, 0, rows, 0);
            for (int c = 0; c < columns; c++) {
                Linear.combine(room, 0, 1, room, 0, v[in + c * stride], dense, c * rows, rows);
            }
            for (int r = 0; r < rows; r++) {
                v[out + r * stride] += room[r];
            }
            return;
        }
        for (int k = 0; k < (transposed ? rows : columns); k++) {
            room[k] = v[in + k * stride];
        }
        if (sliced != null) {
            sliced.addProduct(room, v, out, stride);
        }
        for (int c = 0; c < columns && sliced == null; c++) {
            v[out + c * stride] += Reductions.dot(dense, c * rows, room, 0, rows, spill);
        }
    }
}
