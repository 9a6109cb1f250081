package org.kronflow.prox;

import org.kronflow.kernel.Dense;

/** Projection onto a box cut by one row. The answer is clamp(x - t a), and the row is piecewise linear in t. */
final class Knapsack {
    /** A shift of so many times the answer has rounded digits away, and is refined by a second one. */
    private static final double FAR = 1e3;

    private Knapsack() {}

    /** Projects onto the box with {@code a.x <= level}, or {@code = level}. Returns false if that set is empty. */
    static boolean project(
            double[] out, double[] x, double[] lower, double[] upper, double[] a, double level, boolean equality) {
        double shift = search(out, x, 0, lower, upper, a, level, equality);
        if (Math.abs(shift) * Dense.maxAbs(a, 0, x.length) > FAR * Dense.maxAbs(out, 0, x.length)) {
            shift = search(out, x, shift, lower, upper, a, level, true);
        }
        return !Double.isNaN(shift);
    }

    /** Returns how much further than {@code from} the point is shifted, or NaN if the set is empty. */
    private static double search(
            double[] out,
            double[] x,
            double from,
            double[] lower,
            double[] upper,
            double[] a,
            double level,
            boolean equality) {
        double low = Double.NEGATIVE_INFINITY;
        double high = Double.POSITIVE_INFINITY;
        double t = 0;
        for (int pass = 0; pass < 400; pass++) {
            double excess = -level;
            double size = Math.abs(level);
            double slope = 0;
            for (int k = 0; k < x.length; k++) {
                if (lower[k] > upper[k]) {
                    return Double.NaN;
                }
                double free = x[k] - from * a[k] - t * a[k];
                out[k] = Math.min(upper[k], Math.max(lower[k], free));
                excess += a[k] * out[k];
                size += Math.abs(a[k] * out[k]);
                if (out[k] == free) {
                    slope += a[k] * a[k];
                }
            }
            if (!(Math.abs(excess) > 4e-16 * size)
                    || level == Double.POSITIVE_INFINITY
                    || (pass == 0 && !equality && excess < 0)) {
                return t;
            }
            if (excess > 0) {
                low = t;
            } else {
                high = t;
            }
            double next = slope > 0 ? t + excess / slope : nextCorner(x, from, lower, upper, a, t, Math.signum(excess));
            if (slope == 0 && Double.isInfinite(next)) {
                return Math.abs(excess) <= 1e-12 * size ? t : Double.NaN;
            }
            if (next == t) {
                return t;
            }
            t = next > low && next < high ? next : 0.5 * (low + high);
            if (t == low || t == high) {
                return t;
            }
        }
        return t;
    }

    /** Just past the nearest t in the given direction at which a clamped component comes free. */
    private static double nextCorner(
            double[] x, double from, double[] lower, double[] upper, double[] a, double t, double direction) {
        double nearest = Double.POSITIVE_INFINITY;
        for (int k = 0; k < x.length; k++) {
            double free = x[k] - from * a[k] - t * a[k];
            double bound = free > upper[k] ? upper[k] : lower[k];
            double distance = direction * (free - bound) / a[k];
            if (distance > 0 && lower[k] < upper[k]) {
                nearest = Math.min(
                        nearest,
                        distance
                                + 4e-16
                                        * (Math.abs(t)
                                                + (Math.abs(x[k] - from * a[k]) + Math.abs(bound)) / Math.abs(a[k])));
            }
        }
        return t + direction * nearest;
    }
}
