package org.kronflow.kernel;

/** Sums and maxima. The order of additions depends only on the length and the vector width. */
public final class Reductions {
    /** The length of the spill array in which lanes are added up. */
    public static final int SPILL = 8;

    private Reductions() {}

    public static double dot(double[] x, int xAt, double[] y, int yAt, int n, double[] spill) {
        int done = 0;
        double sum = 0;
        if (Kernels.wide(n)) {
            done = VectorReductions.dot(x, xAt, y, yAt, n, spill);
            // reduceLanes may add in any order, and does differ between the interpreter and compiled code.
            for (int lane = 0; lane < Species.LANES; lane++) {
                sum += spill[lane];
            }
        }
        for (int i = done; i < n; i++) {
            sum += x[xAt + i] * y[yAt + i];
        }
        return sum;
    }

    /** The largest magnitude, or NaN if any element is NaN. */
    public static double maxAbs(double[] x, int xAt, int n, double[] spill) {
        int done = 0;
        double most = 0;
        if (Kernels.wide(n)) {
            done = VectorReductions.maxAbs(x, xAt, n, spill);
            for (int lane = 0; lane < Species.LANES; lane++) {
                most = Math.max(most, spill[lane]);
            }
        }
        for (int i = done; i < n; i++) {
            most = Math.max(most, Math.abs(x[xAt + i]));
        }
        return most;
    }
}
