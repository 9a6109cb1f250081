package org.kronflow.kernel;

import org.jspecify.annotations.Nullable;

/**
 * Matrix products with lanes across the columns of the result. Each element adds its terms in the order of the inner index,
 * so it has the same bits whatever the width of the matrix or of the vectors.
 */
public final class Products {
    /** Rows of the right factor and of the result must be padded to a multiple of this. */
    public static final int LANES = Kernels.BITS == 0 ? 1 : Kernels.BITS / Double.SIZE;

    /** So many terms are added in one pass. Fewer are if each lies in another row of memory, which must stay in cache. */
    private static final int ALONG_ROWS = 512;

    private static final int ACROSS_ROWS = 32;

    private Products() {}

    public static int padded(int width) {
        return Math.ceilDiv(width, LANES) * LANES;
    }

    /** c += a b. Element (i, k) of a lies at {@code aAt + i aRow + k aColumn}; b and c lie by rows from 0. */
    public static void dense(
            double[] c, double[] a, int aAt, int aRow, int aColumn, double[] b, int rows, int inner, int width) {
        int block = aColumn <= aRow ? ALONG_ROWS : ACROSS_ROWS;
        for (int k = 0; k < inner; k += block) {
            int terms = Math.min(block, inner - k);
            if (LANES == 1 || !Kernels.FUSED) {
                scalar(c, a, aAt + k * aColumn, aRow, aColumn, b, k * width, rows, terms, width);
                continue;
            }
            for (int column = 0; column < width; ) {
                int left = (width - column) / LANES;
                int vectors = left == 4 ? 2 : Math.min(3, left);
                strip(
                        c,
                        column,
                        a,
                        aAt + k * aColumn,
                        aRow,
                        aColumn,
                        b,
                        k * width + column,
                        rows,
                        terms,
                        width,
                        vectors);
                column += vectors * LANES;
            }
        }
    }

    private static void strip(
            double[] c,
            int cAt,
            double[] a,
            int aAt,
            int aRow,
            int aColumn,
            double[] b,
            int bAt,
            int rows,
            int inner,
            int width,
            int vectors) {
        int height = vectors == 3 ? 3 : vectors == 2 ? 4 : 8;
        int i = 0;
        for (; i + height <= rows; i += height) {
            switch (vectors) {
                case 3 ->
                    VectorProducts.threeByThree(
                            c, cAt + i * width, a, aAt + i * aRow, aRow, aColumn, b, bAt, inner, width);
                case 2 ->
                    VectorProducts.fourByTwo(
                            c, cAt + i * width, a, aAt + i * aRow, aRow, aColumn, b, bAt, inner, width);
                default ->
                    VectorProducts.eightByOne(
                            c, cAt + i * width, a, aAt + i * aRow, aRow, aColumn, b, bAt, inner, width);
            }
        }
        for (; i < rows; i++) {
            for (int shift = 0; shift < vectors * LANES; shift += LANES) {
                VectorProducts.oneByOne(
                        c, cAt + i * width + shift, a, aAt + i * aRow, aRow, aColumn, b, bAt + shift, inner, width);
            }
        }
    }

    private static void scalar(
            double[] c,
            double[] a,
            int aAt,
            int aRow,
            int aColumn,
            double[] b,
            int bAt,
            int rows,
            int inner,
            int width) {
        for (int i = 0; i < rows; i++) {
            for (int k = 0; k < inner; k++) {
                double factor = a[aAt + i * aRow + k * aColumn];
                for (int to = i * width, from = bAt + k * width; to < (i + 1) * width; to++, from++) {
                    c[to] = Kernels.FUSED ? Math.fma(factor, b[from], c[to]) : factor * b[from] + c[to];
                }
            }
        }
    }

    /** c += a b, for a in compressed rows, whose values are all 1 if there are none. Rows of b and c lie a stride apart. */
    public static void sparse(
            double[] c,
            int cAt,
            int[] starts,
            int[] columns,
            double @Nullable [] values,
            double[] b,
            int bAt,
            int stride,
            int width) {
        int done = 0;
        for (; LANES > 1 && done + 4 * LANES <= width; done += 4 * LANES) {
            VectorProducts.sparseFour(c, cAt + done, starts, columns, values, b, bAt + done, stride);
        }
        for (; LANES > 1 && done + LANES <= width; done += LANES) {
            VectorProducts.sparseOne(c, cAt + done, starts, columns, values, b, bAt + done, stride);
        }
        for (; done < width; done++) {
            for (int r = 0; r < starts.length - 1; r++) {
                double sum = 0;
                for (int p = starts[r]; p < starts[r + 1]; p++) {
                    sum += b[bAt + done + columns[p] * stride] * (values == null ? 1 : values[p]);
                }
                c[cAt + done + r * stride] += sum;
            }
        }
    }
}
