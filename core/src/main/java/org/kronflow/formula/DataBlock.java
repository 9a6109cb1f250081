package org.kronflow.formula;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.function.SparseRows;
import org.kronflow.kernel.Products;

/** One agent's rows of data, laid out for quick products with them and with their transpose. */
final class DataBlock {
    /** Fewer rows do not repay a layout. */
    private static final int LEAST_ROWS = 16;

    /** A sparse matrix in two forms: sliced for one column, and in compressed rows for several. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Sparse(SlicedRows sliced, int[] starts, int[] columns, double @Nullable [] values) {
        static Sparse of(int inputs, int outputs, int[] from, int[] to, double[] weights) {
            int[] starts = new int[outputs + 1];
            Arrays.stream(to).forEach(row -> starts[row + 1]++);
            Arrays.parallelPrefix(starts, Integer::sum);
            int[] next = starts.clone();
            int[] columns = new int[from.length];
            double[] values = new double[from.length];
            for (int k = 0; k < from.length; k++) {
                columns[next[to[k]]] = from[k];
                values[next[to[k]]++] = weights[k];
            }
            return new Sparse(
                    new SlicedRows(inputs, outputs, from, to, weights),
                    starts,
                    columns,
                    Arrays.stream(values).allMatch(value -> value == 1) ? null : values);
        }
    }

    private final int rows;
    private final int columns;

    /** Row by row from {@link #denseAt}, if most entries are there; otherwise empty. */
    private final double[] dense;

    private final int denseAt;
    private @Nullable Sparse forward;
    private @Nullable Sparse backward;

    static DataBlock of(SparseRows matrix, int first, int rows, int columns) {
        return matrix.block(first, rows, columns, DataBlock.class, () -> new DataBlock(matrix, first, rows, columns));
    }

    private DataBlock(SparseRows matrix, int first, int rows, int columns) {
        this.rows = rows;
        this.columns = columns;
        if (matrix.isDense()) {
            dense = matrix.values();
            denseAt = matrix.start(first);
            return;
        }
        int[] rowOf = IntStream.range(0, rows)
                .flatMap(r -> IntStream.range(matrix.start(first + r), matrix.start(first + r + 1))
                        .map(_ -> r))
                .toArray();
        int[] columnOf = IntStream.range(matrix.start(first), matrix.start(first + rows))
                .map(matrix::column)
                .toArray();
        double[] values = Arrays.copyOfRange(matrix.values(), matrix.start(first), matrix.start(first + rows));
        boolean full = SparseRows.isBetterDense(values.length, rows, columns);
        dense = new double[full ? rows * columns : 0];
        denseAt = 0;
        for (int k = 0; k < values.length && full; k++) {
            dense[rowOf[k] * columns + columnOf[k]] += values[k];
        }
        forward = full ? null : Sparse.of(columns, rows, columnOf, rowOf, values);
        backward = full ? null : Sparse.of(rows, columns, rowOf, columnOf, values);
    }

    static boolean suits(int rows, int columns) {
        return rows >= LEAST_ROWS && Math.max(rows, columns) < Character.MAX_VALUE;
    }

    /** How many doubles of room a product with one column needs. */
    static int room(int rows, int columns) {
        return 2 * Integer.highestOneBit(Math.max(rows, columns));
    }

    /** Adds the product with one matrix in {@code v} to another. Both have these strides and this width. */
    void accumulate(
            boolean transposed,
            double[] v,
            int out,
            int in,
            int rowStride,
            int columnStride,
            int width,
            Multiplier multiplier,
            double[] room) {
        Sparse sparse = transposed ? backward : forward;
        int inputs = transposed ? rows : columns;
        int outputs = transposed ? columns : rows;
        if (sparse == null) {
            multiplier
                    .by(v, in, rowStride, columnStride, inputs, width)
                    .dense(dense, denseAt, transposed ? 1 : columns, transposed ? columns : 1, outputs)
                    .addTo(v, out, rowStride, columnStride, outputs);
        } else if (width == 1) {
            for (int k = 0; k < inputs; k++) {
                room[k] = v[in + k * rowStride];
            }
            sparse.sliced.addProduct(room, v, out, rowStride);
        } else if (columnStride == 1 && width == Products.padded(width)) {
            Products.sparse(v, out, sparse.starts, sparse.columns, sparse.values, v, in, rowStride, width);
        } else {
            multiplier
                    .by(v, in, rowStride, columnStride, inputs, width)
                    .sparse(sparse.starts, sparse.columns, sparse.values)
                    .addTo(v, out, rowStride, columnStride, outputs);
        }
    }
}
