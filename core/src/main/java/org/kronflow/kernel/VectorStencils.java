package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;

/** The vector twins of {@link Stencils}. Each returns how many rows it did. */
final class VectorStencils {
    private VectorStencils() {}

    static int four(double[] out, int outAt, double[] x, int xAt, int[] offsets, double scale, int n) {
        int end = S.loopBound(n);
        int first = xAt + offsets[0];
        int second = xAt + offsets[1];
        int third = xAt + offsets[2];
        int fourth = xAt + offsets[3];
        for (int i = 0; i < end; i += LANES) {
            DoubleVector sum = EXACT.cast(fromArray(S, x, first + i))
                    .add(EXACT.cast(fromArray(S, x, second + i)))
                    .add(EXACT.cast(fromArray(S, x, third + i)))
                    .add(EXACT.cast(fromArray(S, x, fourth + i)));
            EXACT.cast(fromArray(S, x, xAt + i)).mul(4).sub(sum).mul(scale).intoArray(out, outAt + i);
        }
        return end;
    }

    static int uniform(double[] out, int outAt, double[] x, int xAt, int[] offsets, double scale, int n) {
        int end = S.loopBound(n);
        double degree = offsets.length;
        for (int i = 0; i < end; i += LANES) {
            DoubleVector sum = EXACT.cast(fromArray(S, x, xAt + i + offsets[0]));
            for (int k = 1; k < offsets.length; k++) {
                sum = EXACT.cast(sum).add(EXACT.cast(fromArray(S, x, xAt + i + offsets[k])));
            }
            EXACT.cast(fromArray(S, x, xAt + i)).mul(degree).sub(sum).mul(scale).intoArray(out, outAt + i);
        }
        return end;
    }

    static int weighted(double[] out, int outAt, double[] x, int xAt, int[] offsets, double[] weights, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector own = EXACT.cast(fromArray(S, x, xAt + i));
            DoubleVector sum = EXACT.cast(zero(S));
            for (int k = 0; k < offsets.length; k++) {
                sum = EXACT.cast(sum)
                        .add(EXACT.cast(fromArray(S, weights, k * n + i))
                                .mul(own.sub(EXACT.cast(fromArray(S, x, xAt + i + offsets[k])))));
            }
            EXACT.cast(sum).intoArray(out, outAt + i);
        }
        return end;
    }
}
