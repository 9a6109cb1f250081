package org.kronflow.kernel;

/** Fused linear combinations. The output may be one of the inputs. */
public final class Linear {
    private Linear() {}

    /** out = a x + shift. */
    public static void affine(double[] out, int outAt, double a, double[] x, int xAt, double shift, int n) {
        int done = Kernels.wide(n) ? VectorLinear.affine(out, outAt, a, x, xAt, shift, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = a * x[xAt + i] + shift;
        }
    }

    public static void combine(
            double[] out, int outAt, double a, double[] x, int xAt, double b, double[] y, int yAt, int n) {
        int done = Kernels.wide(n) ? VectorLinear.combine(out, outAt, a, x, xAt, b, y, yAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = a * x[xAt + i] + b * y[yAt + i];
        }
    }

    public static void combine(
            double[] out,
            int outAt,
            double a,
            double[] x,
            int xAt,
            double b,
            double[] y,
            int yAt,
            double c,
            double[] z,
            int zAt,
            int n) {
        int done = Kernels.wide(n) ? VectorLinear.combine(out, outAt, a, x, xAt, b, y, yAt, c, z, zAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = a * x[xAt + i] + b * y[yAt + i] + c * z[zAt + i];
        }
    }

    public static void combine(
            double[] out,
            int outAt,
            double a,
            double[] x,
            int xAt,
            double b,
            double[] y,
            int yAt,
            double c,
            double[] z,
            int zAt,
            double d,
            double[] w,
            int wAt,
            int n) {
        int done =
                Kernels.wide(n) ? VectorLinear.combine(out, outAt, a, x, xAt, b, y, yAt, c, z, zAt, d, w, wAt, n) : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = a * x[xAt + i] + b * y[yAt + i] + c * z[zAt + i] + d * w[wAt + i];
        }
    }
}
