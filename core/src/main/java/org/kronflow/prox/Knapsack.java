package org.kronflow.prox;

/** Projection onto a box cut by one row. The answer is clamp(x - t a), and the row is piecewise linear in t. */
final class Knapsack {
    private Knapsack() {}

    /** Projects onto the box with {@code a.x <= level}, or {@code = level}. Returns false if that set is empty. */
    static boolean project(
            double[] out, double[] x, double[] lower, double[] upper, double[] a, double level, boolean equality) {
        double low = Double.NEGATIVE_INFINITY;
        double high = Double.POSITIVE_INFINITY;
        double t = 0;
        for (int pass = 0; pass < 400; pass++) {
            double excess = -level;
            double size = Math.abs(level);
            double slope = 0;
            for (int k = 0; k < x.length; k++) {
                if (lower[k] > upper[k]) {
                    return false;
                }
                double free = x[k] - t * a[k];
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
                return true;
            }
            if (excess > 0) {
                low = t;
            } else {
                high = t;
            }
            double next = slope > 0 ? t + excess / slope : nextCorner(x, lower, upper, a, t, Math.signum(excess));
            if (slope == 0 && Double.isInfinite(next)) {
                return Math.abs(excess) <= 1e-12 * size;
            }
            if (next == t) {
                return true;
            }
            t = next > low && next < high ? next : 0.5 * (low + high);
            if (t == low || t == high) {
                return true;
            }
        }
        return true;
    }

    /** Just past the nearest t in the given direction at which a clamped component comes free. */
    private static double nextCorner(
            double[] x, double[] lower, double[] upper, double[] a, double t, double direction) {
        double nearest = Double.POSITIVE_INFINITY;
        for (int k = 0; k < x.length; k++) {
            double free = x[k] - t * a[k];
            double bound = free > upper[k] ? upper[k] : lower[k];
            double distance = direction * (free - bound) / a[k];
            if (distance > 0 && lower[k] < upper[k]) {
                nearest = Math.min(
                        nearest,
                        distance + 4e-16 * (Math.abs(t) + (Math.abs(x[k]) + Math.abs(bound)) / Math.abs(a[k])));
            }
        }
        return t + direction * nearest;
    }
}
