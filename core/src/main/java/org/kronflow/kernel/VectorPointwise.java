package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;

/** The vector twins of {@link Pointwise}. Each returns how many elements it did. */
final class VectorPointwise {
    private VectorPointwise() {}

    static int multiply(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i))
                    .mul(EXACT.cast(fromArray(S, y, yAt + i)))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int multiplyAdd(
            double[] out, int outAt, double[] z, int zAt, double a, double[] x, int xAt, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, z, zAt + i))
                    .add(EXACT.cast(fromArray(S, x, xAt + i)).mul(a).mul(EXACT.cast(fromArray(S, y, yAt + i))))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int tripleAdd(
            double[] out,
            int outAt,
            double[] z,
            int zAt,
            double a,
            double[] w,
            int wAt,
            double[] x,
            int xAt,
            double[] y,
            int yAt,
            int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, z, zAt + i))
                    .add(EXACT.cast(fromArray(S, w, wAt + i))
                            .mul(a)
                            .mul(EXACT.cast(fromArray(S, x, xAt + i)))
                            .mul(EXACT.cast(fromArray(S, y, yAt + i))))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int divide(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i))
                    .div(EXACT.cast(fromArray(S, y, yAt + i)))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int sqrt(double[] out, int outAt, double[] x, int xAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i)).sqrt().intoArray(out, outAt + i);
        }
        return end;
    }

    static int abs(double[] out, int outAt, double[] x, int xAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i)).abs().intoArray(out, outAt + i);
        }
        return end;
    }

    static int max(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i))
                    .max(EXACT.cast(fromArray(S, y, yAt + i)))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int above(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, double tie, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector left = EXACT.cast(fromArray(S, x, xAt + i));
            DoubleVector right = EXACT.cast(fromArray(S, y, yAt + i));
            EXACT.cast(broadcast(S, tie))
                    .blend(1, right.lt(left))
                    .blend(0, left.lt(right))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int ifLess(double[] v, int out, int a, int b, int yes, int no, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, v, no + i))
                    .blend(
                            EXACT.cast(fromArray(S, v, yes + i)),
                            EXACT.cast(fromArray(S, v, a + i)).lt(EXACT.cast(fromArray(S, v, b + i))))
                    .intoArray(v, out + i);
        }
        return end;
    }
}
