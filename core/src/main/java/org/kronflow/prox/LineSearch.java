package org.kronflow.prox;

/** A bracketing search for a step that meets the strong Wolfe conditions, fed one trial at a time. */
final class LineSearch {
    private static final int PATIENCE = 8;

    private double startValue;
    private double startSlope;
    private double noise;
    private double low;
    private double lowSlope;
    private double high;
    private double highSlope;
    private int trials;
    double step;

    void begin(double value, double slope, double valueNoise) {
        startValue = value;
        startSlope = slope;
        noise = valueNoise;
        low = 0;
        lowSlope = slope;
        high = Double.POSITIVE_INFINITY;
        trials = 0;
        step = 1;
    }

    /** Judges the trial at {@link #step}. If it fails, the next one is chosen. */
    boolean accepts(double value, double slope) {
        boolean descends = value <= startValue + 1e-4 * step * startSlope + noise && Double.isFinite(slope);
        if (descends && Math.abs(slope) <= -0.8 * startSlope) {
            return true;
        }
        if (descends && slope < 0) {
            low = step;
            lowSlope = slope;
        } else {
            high = step;
            highSlope = slope;
        }
        double share = highSlope > 0 && Double.isFinite(highSlope) ? lowSlope / (lowSlope - highSlope) : 0.1;
        // A secant crawls towards a wall, so every other trial halves the bracket instead.
        share = trials % 2 == 1 && low > 0 ? 0.5 : Math.clamp(share, low > 0 ? 0.01 : 1e-4, 0.9);
        // From beside a pole, as of log at 0, the first slope is so steep that a secant hardly shortens the step.
        share = low == 0 && trials >= PATIENCE ? Math.min(share, 0.1) : share;
        step = Double.isFinite(high) ? low + share * (high - low) : 4 * step;
        trials++;
        return false;
    }

    /** Whether the bracket has shrunk to the least change of step that can still move the point. */
    boolean exhausted(double resolution) {
        return high - low <= resolution || trials > 120;
    }

    /** The longest step known to descend. */
    double fallback() {
        return low;
    }
}
