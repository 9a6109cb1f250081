package org.kronflow.kernel;

import java.util.stream.IntStream;

/**
 * exp and log(1 + t) by series, to a few units in the last place. The Vector API's own versions round differently once
 * compiled, which would make runs irreproducible.
 */
public final class Exponentials {
    /** Adding this rounds to a whole number, and leaves that number's biased exponent in the low bits. */
    static final double SHIFT = 0x1.8p52 + 1023;

    static final double LOG2_E = 1 / Math.log(2);

    /** ln 2 in two parts, the first so short that its multiples are exact. */
    public static final double LN2_HIGH = 0x1.62e42feep-1;

    public static final double LN2_LOW = 0x1.a39ef35793c76p-33;

    /** Beyond this, exp is zero or infinite. */
    public static final double LIMIT = 750;

    /** So many terms of the series of exp are exact to rounding within ln 2 / 2 of zero. */
    public static final int TERMS = 14;

    /** 1 / k!, and 1 / (2 k + 1). */
    static final double[] EXP = IntStream.range(0, TERMS)
            .mapToDouble(k -> 1 / IntStream.rangeClosed(1, k).asDoubleStream().reduce(1, (a, b) -> a * b))
            .toArray();

    static final double[] ATANH =
            IntStream.range(0, 16).mapToDouble(k -> 1.0 / (2 * k + 1)).toArray();

    private Exponentials() {}

    public static void exp(double[] out, int outAt, double[] x, int xAt, int n) {
        int done = Kernels.wide(n) ? VectorExponentials.exp(out, outAt, x, xAt, n) : 0;
        for (int i = done; i < n; i++) {
            double v = Math.min(LIMIT, Math.max(-LIMIT, x[xAt + i]));
            double k = v * LOG2_E + SHIFT - SHIFT;
            double r = v - k * LN2_HIGH - k * LN2_LOW;
            double square = r * r;
            double even = EXP[12];
            double odd = EXP[13];
            for (int j = 10; j > 0; j -= 2) {
                even = even * square + EXP[j];
                odd = odd * square + EXP[j + 1];
            }
            // 2^k comes in two factors, so that neither leaves the range of a double.
            double half = k * 0.5 + SHIFT;
            out[outAt + i] = ((odd * r + even) * square + r + 1) * power(half) * power(k - (half - SHIFT) + SHIFT);
        }
    }

    private static double power(double shifted) {
        return Double.longBitsToDouble(Double.doubleToRawLongBits(shifted) << 52);
    }

    /** For t from 0 to 1, as 2 atanh(t / (2 + t)). */
    public static void logOnePlus(double[] out, int outAt, double[] t, int tAt, int n) {
        int done = Kernels.wide(n) ? VectorExponentials.logOnePlus(out, outAt, t, tAt, n) : 0;
        for (int i = done; i < n; i++) {
            double s = t[tAt + i] / (t[tAt + i] + 2);
            double fourth = s * s * (s * s);
            double even = ATANH[14];
            double odd = ATANH[15];
            for (int j = 12; j >= 0; j -= 2) {
                even = even * fourth + ATANH[j];
                odd = odd * fourth + ATANH[j + 1];
            }
            out[outAt + i] = (odd * (s * s) + even) * s * 2;
        }
    }

    public static double coefficient(int power) {
        return EXP[power];
    }
}
