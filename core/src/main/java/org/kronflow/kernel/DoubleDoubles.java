package org.kronflow.kernel;

import java.util.Arrays;

/**
 * An array of numbers that are each the unevaluated sum of two doubles, good to about 31 digits (Dekker, 1971). The low
 * part is brought back under the high one only when a number is {@link #normalise}d.
 */
public final class DoubleDoubles {
    public final double[] high;
    public final double[] low;

    public DoubleDoubles(int length) {
        high = new double[length];
        low = new double[length];
    }

    public void set(int i, double value, double rest) {
        high[i] = value;
        low[i] = rest;
    }

    public void clear() {
        Arrays.fill(high, 0);
        Arrays.fill(low, 0);
    }

    public void add(int i, double value, double rest) {
        double sum = high[i] + value;
        double taken = sum - high[i];
        low[i] += high[i] - (sum - taken) + (value - taken) + rest;
        high[i] = sum;
    }

    /** Adds {@code (a + aRest) (b + bRest)}. */
    public void addProduct(int i, double a, double aRest, double b, double bRest) {
        double product = a * b;
        add(i, product, Math.fma(a, bRest, Math.fma(aRest, b, Math.fma(a, b, -product))));
    }

    /** Adds {@code a + aRest} times a run of x to a run of this. */
    public void addMultiple(int at, double a, double aRest, DoubleDoubles x, int xAt, int n) {
        int done =
                Kernels.wide(n) ? VectorDoubleDoubles.addMultiple(high, low, at, a, aRest, x.high, x.low, xAt, n) : 0;
        for (int k = done; k < n; k++) {
            addProduct(at + k, a, aRest, x.high[xAt + k], x.low[xAt + k]);
        }
    }

    /** Returns the nearest double, which is then the high part. */
    public double normalise(int i) {
        double rest = low[i];
        low[i] = 0;
        add(i, rest, 0);
        return high[i];
    }

    /** Becomes the quotient of two normalised numbers. */
    public void setQuotient(int i, double a, double aRest, double b, double bRest) {
        double quotient = a / b;
        set(i, quotient, (Math.fma(-quotient, b, a) + aRest - quotient * bRest) / b);
    }
}
