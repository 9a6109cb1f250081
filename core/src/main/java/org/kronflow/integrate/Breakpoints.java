package org.kronflow.integrate;

import java.util.List;
import java.util.function.DoubleUnaryOperator;

/** Finds the instants at which a flow's tests on the time flip, so that an adaptive step can end there. */
public record Breakpoints(List<DoubleUnaryOperator> tests) {
    /** A step is sampled evenly at so many instants, and at so many more that halve towards its start. */
    private static final int SAMPLES = 32;

    /** The first instant in (from, to] at which a test differs from its value at the start; infinity if none is seen. */
    double first(double from, double to) {
        double first = Double.POSITIVE_INFINITY;
        for (int k = 0; k < tests.size(); k++) {
            // A test that flips again and again may hide an earlier flip from the samples, so the search is repeated
            // below each find.
            for (double found = flip(tests.get(k), from, Math.min(to, first));
                    found < first;
                    found = flip(tests.get(k), from, Math.nextDown(found))) {
                first = found;
            }
        }
        return first;
    }

    private static double flip(DoubleUnaryOperator test, double from, double to) {
        double value = test.applyAsDouble(from);
        double low = from;
        for (int j = -SAMPLES; j <= SAMPLES; j++) {
            double high = j == SAMPLES ? to : from + (to - from) * (j <= 0 ? Math.scalb(1.0, j - 1) : j) / SAMPLES;
            if (Double.compare(test.applyAsDouble(high), value) != 0) {
                for (double middle = low + (high - low) / 2;
                        middle > low && middle < high;
                        middle = low + (high - low) / 2) {
                    if (Double.compare(test.applyAsDouble(middle), value) == 0) {
                        low = middle;
                    } else {
                        high = middle;
                    }
                }
                return high;
            }
            low = high;
        }
        return Double.POSITIVE_INFINITY;
    }
}
