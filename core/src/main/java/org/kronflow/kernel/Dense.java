package org.kronflow.kernel;

/** One agent's short vectors, summed strictly in order. */
public final class Dense {
    private Dense() {}

    public static double dot(double[] x, int xAt, double[] y, int yAt, int n) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += x[xAt + i] * y[yAt + i];
        }
        return sum;
    }

    /** out += a x. */
    public static void add(double[] out, int outAt, double a, double[] x, int xAt, int n) {
        Linear.combine(out, outAt, 1, out, outAt, a, x, xAt, n);
    }

    /** The largest magnitude, or NaN if there is one. */
    public static double maxAbs(double[] x, int xAt, int n) {
        double most = 0;
        for (int i = 0; i < n; i++) {
            most = Math.max(most, Math.abs(x[xAt + i]));
        }
        return most;
    }

    /**
     * Gram-Schmidt, twice over: takes from a vector what so many orthonormal ones span, all of length n and end to end
     * from {@code first}, the vector last. Adds its coordinates to {@code along}, and returns the length of what is left.
     */
    public static double orthogonalise(double[] vectors, int first, int earlier, int n, double[] along, int alongAt) {
        int at = first + earlier * n;
        for (int pass = 0; pass < 2; pass++) {
            for (int k = 0; k < earlier; k++) {
                double coordinate = dot(vectors, first + k * n, vectors, at, n);
                add(vectors, at, -coordinate, vectors, first + k * n, n);
                along[alongAt + k] += coordinate;
            }
        }
        return Math.sqrt(dot(vectors, at, vectors, at, n));
    }
}
