package org.kronflow.kernel;

/** Eigenvalues of small symmetric matrices. */
public final class Eigenvalues {
    private Eigenvalues() {}

    /** The eigenvalue of the given rank (0 is the least) of a tridiagonal matrix, by Sturm bisection. */
    public static double ofTridiagonal(double[] diagonal, double[] off, int n, int rank) {
        double bound = 0;
        for (int i = 0; i < n; i++) {
            bound = Math.max(
                    bound,
                    Math.abs(diagonal[i]) + (i > 0 ? Math.abs(off[i - 1]) : 0) + (i + 1 < n ? Math.abs(off[i]) : 0));
        }
        double low = -bound;
        double high = bound;
        for (int pass = 0; pass < 60; pass++) {
            double middle = 0.5 * (low + high);
            int below = 0;
            double pivot = 1;
            for (int i = 0; i < n; i++) {
                pivot = diagonal[i] - middle - (i > 0 ? off[i - 1] * off[i - 1] / pivot : 0);
                if (pivot == 0) {
                    pivot = -Double.MIN_NORMAL;
                }
                if (pivot < 0) {
                    below++;
                }
            }
            if (below > rank) {
                high = middle;
            } else {
                low = middle;
            }
        }
        return 0.5 * (low + high);
    }

    /** The least eigenvalue of a dense row-major matrix, which is overwritten. */
    public static double least(double[] a, int n) {
        double[] diagonal = new double[n];
        double[] off = new double[n];
        for (int k = 0; k < n; k++) {
            diagonal[k] = a[k * n + k];
            if (k + 1 < n) {
                off[k] = reflect(a, n, k);
            }
        }
        return ofTridiagonal(diagonal, off, n, 0);
    }

    /** Clears column k below the subdiagonal with a Householder reflection, and returns the subdiagonal entry. */
    private static double reflect(double[] a, int n, int k) {
        double[] v = new double[n];
        double squares = 0;
        for (int i = k + 1; i < n; i++) {
            v[i] = a[i * n + k];
            squares += v[i] * v[i];
        }
        if (squares == 0) {
            return 0;
        }
        double entry = -Math.copySign(Math.sqrt(squares), v[k + 1]);
        double half = squares - entry * v[k + 1];
        v[k + 1] -= entry;
        double[] p = new double[n];
        double along = 0;
        for (int i = k + 1; i < n; i++) {
            for (int j = k + 1; j < n; j++) {
                p[i] += a[i * n + j] * v[j] / half;
            }
            along += p[i] * v[i] / (2 * half);
        }
        for (int i = k + 1; i < n; i++) {
            p[i] -= along * v[i];
        }
        for (int i = k + 1; i < n; i++) {
            for (int j = k + 1; j < n; j++) {
                a[i * n + j] -= v[i] * p[j] + p[i] * v[j];
            }
        }
        return entry;
    }
}
