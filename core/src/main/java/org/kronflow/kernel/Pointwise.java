package org.kronflow.kernel;

/** Elementwise arithmetic. The output may be one of the inputs, and a NaN in x always comes through. */
public final class Pointwise {
    private Pointwise() {}

    public static void multiply(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int done = Kernels.wide(n) ? VectorPointwise.multiply(out, outAt, x, xAt, y, yAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = x[xAt + i] * y[yAt + i];
        }
    }

    /** out = z + a x y. */
    public static void multiplyAdd(
            double[] out, int outAt, double[] z, int zAt, double a, double[] x, int xAt, double[] y, int yAt, int n) {
        int done = Kernels.wide(n) ? VectorPointwise.multiplyAdd(out, outAt, z, zAt, a, x, xAt, y, yAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = z[zAt + i] + a * x[xAt + i] * y[yAt + i];
        }
    }

    /** out = z + a w x y. */
    public static void tripleAdd(
            double[] out,
            int outAt,
            double[] z,
            int zAt,
            double a,
            double[] w,
            int wAt,
            double[] x,
            int xAt,
            double[] y,
            int yAt,
            int n) {
        int done = Kernels.wide(n) ? VectorPointwise.tripleAdd(out, outAt, z, zAt, a, w, wAt, x, xAt, y, yAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = z[zAt + i] + w[wAt + i] * a * x[xAt + i] * y[yAt + i];
        }
    }

    public static void divide(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int done = Kernels.wide(n) ? VectorPointwise.divide(out, outAt, x, xAt, y, yAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = x[xAt + i] / y[yAt + i];
        }
    }

    public static void sqrt(double[] out, int outAt, double[] x, int xAt, int n) {
        int done = Kernels.wide(n) ? VectorPointwise.sqrt(out, outAt, x, xAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = Math.sqrt(x[xAt + i]);
        }
    }

    public static void abs(double[] out, int outAt, double[] x, int xAt, int n) {
        int done = Kernels.wide(n) ? VectorPointwise.abs(out, outAt, x, xAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = Math.abs(x[xAt + i]);
        }
    }

    public static void max(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int done = Kernels.wide(n) ? VectorPointwise.max(out, outAt, x, xAt, y, yAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = Math.max(x[xAt + i], y[yAt + i]);
        }
    }

    /** 1 where x exceeds y, 0 where it falls short, and {@code tie} otherwise. */
    public static void above(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, double tie, int n) {
        int done = Kernels.wide(n) ? VectorPointwise.above(out, outAt, x, xAt, y, yAt, tie, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = x[xAt + i] > y[yAt + i] ? 1 : x[xAt + i] < y[yAt + i] ? 0 : tie;
        }
    }

    /** Within one array: {@code yes} where a is less than b, and {@code no} elsewhere. */
    public static void ifLess(double[] v, int out, int a, int b, int yes, int no, int n) {
        int done = Kernels.wide(n) ? VectorPointwise.ifLess(v, out, a, b, yes, no, n) : 0;
        for (int i = done; i < n; i++) {
            v[out + i] = v[(v[a + i] < v[b + i] ? yes : no) + i];
        }
    }
}
