package org.kronflow;

import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** Dense arithmetic on whole vectors, which shares no code with the library. */
public final class Naive {
    private Naive() {}

    /** (matrix x I) v, for blocks stored agent by agent. */
    public static double[] kron(double[][] matrix, double[] v) {
        int n = v.length / matrix[0].length;
        return vector(
                matrix.length * n,
                k -> IntStream.range(0, matrix[0].length)
                        .mapToDouble(j -> matrix[k / n][j] * v[j * n + k % n])
                        .sum());
    }

    public static double[] vector(int length, IntToDoubleFunction element) {
        return IntStream.range(0, length).mapToDouble(element).toArray();
    }

    public static double[] plus(double[] a, double factor, double[] b) {
        return vector(a.length, k -> a[k] + factor * b[k]);
    }

    public static double[] join(double[]... parts) {
        return Arrays.stream(parts).flatMapToDouble(Arrays::stream).toArray();
    }

    public static double[] euler(BiFunction<Double, double[], double[]> field, double[] start, double h, int steps) {
        double[] state = start;
        for (int k = 0; k < steps; k++) {
            state = plus(state, h, field.apply(k * h, state));
        }
        return state;
    }

    public static double[] rk4(BiFunction<Double, double[], double[]> field, double[] start, double h, int steps) {
        double[] y = start;
        for (int k = 0; k < steps; k++) {
            double[] a = field.apply(k * h, y);
            double[] b = field.apply((k + 0.5) * h, plus(y, h / 2, a));
            double[] c = field.apply((k + 0.5) * h, plus(y, h / 2, b));
            double[] d = field.apply((k + 1) * h, plus(y, h, c));
            y = plus(plus(y, h / 6, plus(a, 1, d)), h / 3, plus(b, 1, c));
        }
        return y;
    }
}
