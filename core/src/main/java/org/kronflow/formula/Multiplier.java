package org.kronflow.formula;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.kernel.Products;

/** One worker's room for matrix products. It packs the right factor and the result into rows that fill whole vectors. */
final class Multiplier {
    private final double[] right;
    private final double[] result;
    private int inner;
    private int width;
    private int padded;

    /** For factors and results of at most so many rows and columns. */
    Multiplier(int mostRows, int mostColumns) {
        right = new double[Heap.length((double) mostRows * Products.padded(mostColumns), "a product")];
        result = new double[right.length];
    }

    /** Takes the right factor, whose element (k, c) lies at {@code at + k rowStride + c columnStride}. */
    Multiplier by(double[] from, int at, int rowStride, int columnStride, int rows, int columns) {
        inner = rows;
        width = columns;
        padded = Products.padded(columns);
        for (int k = 0; k < rows; k++) {
            for (int c = 0; c < padded; c++) {
                right[k * padded + c] = c < columns ? from[at + k * rowStride + c * columnStride] : 0;
            }
        }
        return this;
    }

    Multiplier dense(double[] left, int at, int rowStride, int columnStride, int rows) {
        Arrays.fill(result, 0, rows * padded, 0);
        Products.dense(result, left, at, rowStride, columnStride, right, rows, inner, padded);
        return this;
    }

    Multiplier sparse(int[] starts, int[] columns, double @Nullable [] values) {
        Arrays.fill(result, 0, (starts.length - 1) * padded, 0);
        Products.sparse(result, 0, starts, columns, values, right, 0, padded, padded);
        return this;
    }

    void addTo(double[] out, int at, int rowStride, int columnStride, int rows) {
        for (int r = 0; r < rows; r++) {
            for (int c = 0; c < width; c++) {
                out[at + r * rowStride + c * columnStride] += result[r * padded + c];
            }
        }
    }
}
