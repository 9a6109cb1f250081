package org.kronflow.kernel;

/** Projections, slopes and prox maps of costs that act on each element alone. */
public final class Proximal {
    private Proximal() {}

    /** Scales a rate, and stops it where it would carry x out of [0, upper]. */
    public static void tangent(double[] rate, int rateAt, double scale, double[] x, int xAt, double upper, int n) {
        int done = Kernels.wide(n) ? VectorProximal.tangent(rate, rateAt, scale, x, xAt, upper, n) : 0;
        for (int i = done; i < n; i++) {
            double free = rate[rateAt + i] * scale;
            rate[rateAt + i] = (free < 0 && x[xAt + i] <= 0) || (free > 0 && x[xAt + i] >= upper) ? 0 : free;
        }
    }

    public static void clamp(
            double[] out,
            int outAt,
            double[] x,
            int xAt,
            double[] lower,
            int lowerAt,
            double[] upper,
            int upperAt,
            int n) {
        int done = Kernels.wide(n) ? VectorProximal.clamp(out, outAt, x, xAt, lower, lowerAt, upper, upperAt, n) : 0;
        for (int i = done; i < n; i++) {
            double raised = x[xAt + i] < lower[lowerAt + i] ? lower[lowerAt + i] : x[xAt + i];
            out[outAt + i] = upper[upperAt + i] < raised ? upper[upperAt + i] : raised;
        }
    }

    /** Adds the slope of {@code weight |x - kink|}, taking {@code tie} at the kink. */
    public static void addKinkSlope(
            double[] out,
            int outAt,
            double[] x,
            int xAt,
            double[] kink,
            int kinkAt,
            double[] weight,
            int weightAt,
            double[] tie,
            int tieAt,
            int n) {
        int done = Kernels.wide(n)
                ? VectorProximal.addKinkSlope(out, outAt, x, xAt, kink, kinkAt, weight, weightAt, tie, tieAt, n)
                : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] += x[xAt + i] > kink[kinkAt + i]
                    ? weight[weightAt + i]
                    : x[xAt + i] < kink[kinkAt + i] ? -weight[weightAt + i] : tie[tieAt + i];
        }
    }

    /** The prox of {@code step (square x^2 + slope x)} at v. */
    public static void quadraticProx(
            double[] out,
            int outAt,
            double[] v,
            int vAt,
            double[] step,
            int stepAt,
            double[] square,
            int squareAt,
            double[] slope,
            int slopeAt,
            int n) {
        int done = Kernels.wide(n)
                ? VectorProximal.quadraticProx(out, outAt, v, vAt, step, stepAt, square, squareAt, slope, slopeAt, n)
                : 0;
        for (int i = done; i < n; i++) {
            out[outAt + i] = (v[vAt + i] - step[stepAt + i] * slope[slopeAt + i])
                    / (step[stepAt + i] * square[squareAt + i] * 2 + 1);
        }
    }

    /** out = max(out, min(x, kink)): one term of the median that is a piecewise cost's prox. */
    public static void raiseToKink(double[] out, int outAt, double[] x, int xAt, double[] kink, int kinkAt, int n) {
        int done = Kernels.wide(n) ? VectorProximal.raiseToKink(out, outAt, x, xAt, kink, kinkAt, n) : 0;
        for (int i = done; i < n; i++) {
            double capped = kink[kinkAt + i] < x[xAt + i] ? kink[kinkAt + i] : x[xAt + i];
            out[outAt + i] = out[outAt + i] < capped ? capped : out[outAt + i];
        }
    }

    /** Turns squared distances into the factors min(1, radius / distance). */
    public static void ballFactor(double[] squares, int squaresAt, double[] radius, int radiusAt, int n) {
        int done = Kernels.wide(n) ? VectorProximal.ballFactor(squares, squaresAt, radius, radiusAt, n) : 0;
        for (int i = done; i < n; i++) {
            double distance = Math.sqrt(squares[squaresAt + i]);
            squares[squaresAt + i] = radius[radiusAt + i] < distance ? radius[radiusAt + i] / distance : 1;
        }
    }
}
