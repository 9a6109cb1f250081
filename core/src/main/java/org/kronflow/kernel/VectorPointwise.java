package org.kronflow.kernel;

import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;

/** The vector twins of {@link Pointwise}. Each returns how many elements it did. */
final class VectorPointwise {
    private VectorPointwise() {}

    static int multiply(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector.fromArray(S, x, xAt + i)
                    .mul(DoubleVector.fromArray(S, y, yAt + i))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int multiplyAdd(
            double[] out, int outAt, double[] z, int zAt, double a, double[] x, int xAt, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector.fromArray(S, z, zAt + i)
                    .add(DoubleVector.fromArray(S, x, xAt + i).mul(a).mul(DoubleVector.fromArray(S, y, yAt + i)))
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
            DoubleVector.fromArray(S, z, zAt + i)
                    .add(DoubleVector.fromArray(S, w, wAt + i)
                            .mul(a)
                            .mul(DoubleVector.fromArray(S, x, xAt + i))
                            .mul(DoubleVector.fromArray(S, y, yAt + i)))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int divide(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector.fromArray(S, x, xAt + i)
                    .div(DoubleVector.fromArray(S, y, yAt + i))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int sqrt(double[] out, int outAt, double[] x, int xAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector.fromArray(S, x, xAt + i).sqrt().intoArray(out, outAt + i);
        }
        return end;
    }

    static int abs(double[] out, int outAt, double[] x, int xAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector.fromArray(S, x, xAt + i).abs().intoArray(out, outAt + i);
        }
        return end;
    }

    static int max(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector.fromArray(S, x, xAt + i)
                    .max(DoubleVector.fromArray(S, y, yAt + i))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int above(double[] out, int outAt, double[] x, int xAt, double[] y, int yAt, double tie, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector left = DoubleVector.fromArray(S, x, xAt + i);
            DoubleVector right = DoubleVector.fromArray(S, y, yAt + i);
            DoubleVector.broadcast(S, tie)
                    .blend(1, right.lt(left))
                    .blend(0, left.lt(right))
                    .intoArray(out, outAt + i);
        }
        return end;
    }
}
