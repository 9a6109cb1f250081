package org.kronflow.kernel;

/**
 * Laplacian rows of one degree with scattered neighbours. {@code rows} holds each row's index, then its neighbours'.
 * Unrolled scalar loads beat hardware gathers here, so there is no vector twin.
 */
public final class Gathers {
    private Gathers() {}

    public static void uniform(double[] out, int outAt, double[] x, int xAt, int[] rows, int degree, double scale) {
        switch (degree) {
            case 0 -> {
                for (int row : rows) {
                    out[outAt + row] = 0;
                }
            }
            case 1 -> one(out, outAt, x, xAt, rows, scale);
            case 2 -> two(out, outAt, x, xAt, rows, scale);
            case 3 -> three(out, outAt, x, xAt, rows, scale);
            case 4 -> four(out, outAt, x, xAt, rows, scale);
            default -> many(out, outAt, x, xAt, rows, degree, scale);
        }
    }

    private static void one(double[] out, int outAt, double[] x, int xAt, int[] rows, double scale) {
        for (int p = 0; p < rows.length - 1; p += 2) {
            out[outAt + rows[p]] = (x[xAt + rows[p]] - x[xAt + rows[p + 1]]) * scale;
        }
    }

    private static void two(double[] out, int outAt, double[] x, int xAt, int[] rows, double scale) {
        for (int p = 0; p < rows.length - 2; p += 3) {
            double sum = x[xAt + rows[p + 1]] + x[xAt + rows[p + 2]];
            out[outAt + rows[p]] = (x[xAt + rows[p]] * 2 - sum) * scale;
        }
    }

    private static void three(double[] out, int outAt, double[] x, int xAt, int[] rows, double scale) {
        for (int p = 0; p < rows.length - 3; p += 4) {
            double sum = x[xAt + rows[p + 1]] + x[xAt + rows[p + 2]] + x[xAt + rows[p + 3]];
            out[outAt + rows[p]] = (x[xAt + rows[p]] * 3 - sum) * scale;
        }
    }

    private static void four(double[] out, int outAt, double[] x, int xAt, int[] rows, double scale) {
        for (int p = 0; p < rows.length - 4; p += 5) {
            double sum = x[xAt + rows[p + 1]] + x[xAt + rows[p + 2]] + x[xAt + rows[p + 3]] + x[xAt + rows[p + 4]];
            out[outAt + rows[p]] = (x[xAt + rows[p]] * 4 - sum) * scale;
        }
    }

    private static void many(double[] out, int outAt, double[] x, int xAt, int[] rows, int degree, double scale) {
        for (int p = 0; p < rows.length; p += degree + 1) {
            double sum = x[xAt + rows[p + 1]]
                    + x[xAt + rows[p + 2]]
                    + x[xAt + rows[p + 3]]
                    + x[xAt + rows[p + 4]]
                    + x[xAt + rows[p + 5]];
            int k = 6;
            // Two at a time keeps the JIT compiler from wrapping this short loop in its unrolling prologue.
            while (k < degree) {
                sum = sum + x[xAt + rows[p + k]] + x[xAt + rows[p + k + 1]];
                k += 2;
            }
            if (k == degree) {
                sum += x[xAt + rows[p + k]];
            }
            out[outAt + rows[p]] = (x[xAt + rows[p]] * degree - sum) * scale;
        }
    }

    /** As {@link #uniform}, with a weight beside each neighbour's place in {@code rows}. */
    public static void weighted(
            double[] out, int outAt, double[] x, int xAt, int[] rows, int degree, double[] weights) {
        for (int p = 0; p < rows.length; p += degree + 1) {
            double own = x[xAt + rows[p]];
            double sum = 0;
            for (int k = 1; k <= degree; k++) {
                sum += weights[p + k] * (own - x[xAt + rows[p + k]]);
            }
            out[outAt + rows[p]] = sum;
        }
    }
}
