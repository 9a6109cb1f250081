package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

/** The vector twins of {@link Linear}. Each returns how many elements it did. */
final class VectorLinear {
    private VectorLinear() {}

    static int affine(double[] out, int outAt, double a, double[] x, int xAt, double shift, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i)).mul(a).add(shift).intoArray(out, outAt + i);
        }
        return end;
    }

    static int combine(double[] out, int outAt, double a, double[] x, int xAt, double b, double[] y, int yAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i))
                    .mul(a)
                    .add(EXACT.cast(fromArray(S, y, yAt + i)).mul(b))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int combine(
            double[] out,
            int outAt,
            double a,
            double[] x,
            int xAt,
            double b,
            double[] y,
            int yAt,
            double c,
            double[] z,
            int zAt,
            int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i))
                    .mul(a)
                    .add(EXACT.cast(fromArray(S, y, yAt + i)).mul(b))
                    .add(EXACT.cast(fromArray(S, z, zAt + i)).mul(c))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int combine(
            double[] out,
            int outAt,
            double a,
            double[] x,
            int xAt,
            double b,
            double[] y,
            int yAt,
            double c,
            double[] z,
            int zAt,
            double d,
            double[] w,
            int wAt,
            int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i))
                    .mul(a)
                    .add(EXACT.cast(fromArray(S, y, yAt + i)).mul(b))
                    .add(EXACT.cast(fromArray(S, z, zAt + i)).mul(c))
                    .add(EXACT.cast(fromArray(S, w, wAt + i)).mul(d))
                    .intoArray(out, outAt + i);
        }
        return end;
    }
}
