package org.kronflow.prox;

import java.util.Arrays;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;

/** A BFGS model of the inverse Hessian, kept in a caller's array: dense for short blocks, and limited for long ones. */
final class InverseHessian {
    private static final int PAIRS = 12;

    private final int n;
    private final boolean dense;
    private final double[] work;

    InverseHessian(int n, boolean dense) {
        this.n = n;
        this.dense = dense;
        work = new double[Math.max(n, PAIRS)];
    }

    /** The first number counts the updates made; zero stands for the identity. */
    static int size(int n, boolean dense) {
        return 1 + (dense ? n * n : PAIRS * (2 * n + 1));
    }

    /** direction = -H gradient. */
    void direction(double[] direction, double[] gradient, double[] h, int at) {
        int updates = (int) h[at];
        if (dense && updates > 0) {
            Arrays.fill(direction, 0);
            for (int k = 0; k < n; k++) {
                Dense.add(direction, 0, -gradient[k], h, at + 1 + k * n, n);
            }
            return;
        }
        Linear.affine(direction, 0, -1, gradient, 0, 0, n);
        int oldest = Math.max(0, updates - PAIRS);
        for (int j = updates - 1; j >= oldest; j--) {
            int pair = pair(at, j);
            work[j % PAIRS] = Dense.dot(h, pair + 1, direction, 0, n) / h[pair];
            Dense.add(direction, 0, -work[j % PAIRS], h, pair + 1 + n, n);
        }
        if (updates > 0) {
            int last = pair(at, updates - 1);
            Linear.affine(direction, 0, h[last] / Dense.dot(h, last + 1 + n, h, last + 1 + n, n), direction, 0, 0, n);
        }
        for (int j = oldest; j < updates; j++) {
            int pair = pair(at, j);
            Dense.add(
                    direction,
                    0,
                    work[j % PAIRS] - Dense.dot(h, pair + 1 + n, direction, 0, n) / h[pair],
                    h,
                    pair + 1,
                    n);
        }
    }

    private int pair(int at, int update) {
        return at + 1 + update % PAIRS * (2 * n + 1);
    }

    /** Learns from a move s that changed the gradient by y. */
    void update(double[] s, double[] y, double[] h, int at) {
        double curvature = Dense.dot(s, 0, y, 0, n);
        if (!(curvature > 1e-290)) {
            return;
        }
        int updates = (int) h[at];
        h[at] = updates == 4 * PAIRS - 1 ? PAIRS : updates + 1;
        if (!dense) {
            int pair = pair(at, updates);
            h[pair] = curvature;
            System.arraycopy(s, 0, h, pair + 1, n);
            System.arraycopy(y, 0, h, pair + 1 + n, n);
            return;
        }
        if (updates == 0) {
            Arrays.fill(h, at + 1, at + 1 + n * n, 0);
            for (int k = 0; k < n; k++) {
                h[at + 1 + k * n + k] = 1;
            }
        }
        Arrays.fill(work, 0, n, 0);
        for (int k = 0; k < n; k++) {
            Dense.add(work, 0, y[k], h, at + 1 + k * n, n);
        }
        double stretch = 1 + Dense.dot(y, 0, work, 0, n) / curvature;
        for (int k = 0; k < n; k++) {
            int row = at + 1 + k * n;
            Linear.combine(
                    h, row, 1, h, row, (stretch * s[k] - work[k]) / curvature, s, 0, -s[k] / curvature, work, 0, n);
        }
    }
}
