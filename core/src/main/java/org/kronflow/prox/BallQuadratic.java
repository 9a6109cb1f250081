package org.kronflow.prox;

import org.kronflow.kernel.Dense;

/** Maximises a small concave quadratic over the unit ball, by Newton's method on the secular equation. */
final class BallQuadratic {
    private final int n;
    private final double[] curvature;
    private final double[] factor;
    private final double[] inversePivots;
    private final double[] right;
    private final double[] work;

    BallQuadratic(int n) {
        this.n = n;
        curvature = new double[n * n];
        factor = new double[n * n];
        inversePivots = new double[n];
        right = new double[n];
        work = new double[n];
    }

    /** An entry of the negated Hessian. */
    void set(int row, int column, double value) {
        curvature[row * n + column] = value;
        curvature[column * n + row] = value;
    }

    /** The quadratic has this gradient at {@code from}. Returns the ball's multiplier, of which it takes a guess. */
    double maximise(double[] out, double[] from, double[] gradient, double guess) {
        double scale = Double.MIN_NORMAL;
        for (int r = 0; r < n; r++) {
            scale += curvature[r * n + r] + Math.abs(gradient[r]);
        }
        // A trace of damping towards the present point makes a flat direction harmless.
        double damping = 1e-13 * scale;
        for (int r = 0; r < n; r++) {
            right[r] = gradient[r] + damping * from[r] + Dense.dot(curvature, r * n, from, 0, n);
        }
        double multiplier = Math.min(guess, scale);
        for (int pass = 0; pass < 60; pass++) {
            factorise(damping + multiplier);
            substitute(out, right);
            double squares = Dense.dot(out, 0, out, 0, n);
            if (!(squares > 1) && (multiplier == 0 || !(squares > 0))) {
                return 0;
            }
            substitute(work, out);
            double length = Math.sqrt(squares);
            double change = Math.max(-multiplier, (length - 1) * squares / Dense.dot(out, 0, work, 0, n));
            multiplier += change;
            if (Math.abs(length - 1) <= 1e-13 || Math.abs(change) <= 1e-7 * multiplier) {
                // So small a change needs no new factors: its first order is exact to rounding.
                if (Math.abs(change) <= 1e-7 * multiplier) {
                    Dense.add(out, 0, -change, work, 0, n);
                }
                break;
            }
        }
        return multiplier;
    }

    /** L D L' of the curvature plus a shift. */
    private void factorise(double shift) {
        for (int r = 0; r < n; r++) {
            for (int c = 0; c <= r; c++) {
                double sum = curvature[r * n + c];
                for (int k = 0; k < c; k++) {
                    sum -= work[k] * factor[c * n + k];
                }
                if (c == r) {
                    inversePivots[r] = 1 / Math.max(sum + shift, shift);
                } else {
                    work[c] = sum;
                    factor[r * n + c] = sum * inversePivots[c];
                }
            }
        }
    }

    private void substitute(double[] out, double[] in) {
        for (int r = 0; r < n; r++) {
            out[r] = in[r] - Dense.dot(factor, r * n, out, 0, r);
        }
        for (int r = n - 1; r >= 0; r--) {
            double sum = out[r] * inversePivots[r];
            for (int k = r + 1; k < n; k++) {
                sum -= factor[k * n + r] * out[k];
            }
            out[r] = sum;
        }
    }
}
