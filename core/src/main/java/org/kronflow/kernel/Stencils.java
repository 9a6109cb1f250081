package org.kronflow.kernel;

/**
 * Laplacian rows whose neighbours lie at the same offsets, so that every load is contiguous. These and {@link Gathers}
 * add a row's terms in the same order, so a row gets the same bits from either.
 */
public final class Stencils {
    private Stencils() {}

    /** out[i] = scale (degree x[i] - the sum of x[i + offset]), for at least one offset. */
    public static void uniform(double[] out, int outAt, double[] x, int xAt, int[] offsets, double scale, int n) {
        int degree = offsets.length;
        int done = 0;
        if (Kernels.wide(n)) {
            done = degree == 4
                    ? VectorStencils.four(out, outAt, x, xAt, offsets, scale, n)
                    : VectorStencils.uniform(out, outAt, x, xAt, offsets, scale, n);
        }
        for (int i = done; i < n; i++) {
            double sum = x[xAt + i + offsets[0]];
            for (int k = 1; k < degree; k++) {
                sum += x[xAt + i + offsets[k]];
            }
            out[outAt + i] = (x[xAt + i] * degree - sum) * scale;
        }
    }

    /** out[i] = the sum of weights[k n + i] (x[i] - x[i + offsets[k]]). */
    public static void weighted(double[] out, int outAt, double[] x, int xAt, int[] offsets, double[] weights, int n) {
        int done = Kernels.wide(n) ? VectorStencils.weighted(out, outAt, x, xAt, offsets, weights, n) : 0;
        for (int i = done; i < n; i++) {
            double sum = 0;
            for (int k = 0; k < offsets.length; k++) {
                sum += weights[k * n + i] * (x[xAt + i] - x[xAt + i + offsets[k]]);
            }
            out[outAt + i] = sum;
        }
    }
}
