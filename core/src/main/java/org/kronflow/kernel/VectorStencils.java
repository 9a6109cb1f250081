package org.kronflow.kernel;

import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import java.util.Arrays;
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
            DoubleVector sum = DoubleVector.fromArray(S, x, first + i)
                    .add(DoubleVector.fromArray(S, x, second + i))
                    .add(DoubleVector.fromArray(S, x, third + i))
                    .add(DoubleVector.fromArray(S, x, fourth + i));
            DoubleVector.fromArray(S, x, xAt + i).mul(4).sub(sum).mul(scale).intoArray(out, outAt + i);
        }
        return end;
    }

    static int uniform(double[] out, int outAt, double[] x, int xAt, int[] offsets, double scale, int n) {
        int end = S.loopBound(n);
        int last = offsets.length - 1;
        if (last == 0) {
            one(out, outAt, x, xAt, offsets[0], scale, end);
            return end;
        }
        double[] sum = x;
        int sumAt = xAt + offsets[0];
        for (int k = 1; k < last; k++) {
            VectorLinear.combine(out, outAt, 1, sum, sumAt, 1, x, xAt + offsets[k], end);
            sum = out;
            sumAt = outAt;
        }
        finish(out, outAt, sum, sumAt, x, xAt, offsets[last], offsets.length, scale, end);
        return end;
    }

    private static void one(double[] out, int outAt, double[] x, int xAt, int offset, double scale, int end) {
        for (int i = 0; i < end; i += LANES) {
            DoubleVector.fromArray(S, x, xAt + i)
                    .sub(DoubleVector.fromArray(S, x, xAt + offset + i))
                    .mul(scale)
                    .intoArray(out, outAt + i);
        }
    }

    private static void finish(
            double[] out,
            int outAt,
            double[] sum,
            int sumAt,
            double[] x,
            int xAt,
            int offset,
            double degree,
            double scale,
            int end) {
        for (int i = 0; i < end; i += LANES) {
            DoubleVector all =
                    DoubleVector.fromArray(S, sum, sumAt + i).add(DoubleVector.fromArray(S, x, xAt + offset + i));
            DoubleVector.fromArray(S, x, xAt + i)
                    .mul(degree)
                    .sub(all)
                    .mul(scale)
                    .intoArray(out, outAt + i);
        }
    }

    static int weighted(double[] out, int outAt, double[] x, int xAt, int[] offsets, double[] weights, int n) {
        int end = S.loopBound(n);
        Arrays.fill(out, outAt, outAt + end, 0);
        for (int k = 0; k < offsets.length; k++) {
            addWeighted(out, outAt, x, xAt, offsets[k], weights, k * n, end);
        }
        return end;
    }

    private static void addWeighted(
            double[] out, int outAt, double[] x, int xAt, int offset, double[] weights, int weightsAt, int end) {
        for (int i = 0; i < end; i += LANES) {
            DoubleVector difference =
                    DoubleVector.fromArray(S, x, xAt + i).sub(DoubleVector.fromArray(S, x, xAt + offset + i));
            DoubleVector.fromArray(S, out, outAt + i)
                    .add(DoubleVector.fromArray(S, weights, weightsAt + i).mul(difference))
                    .intoArray(out, outAt + i);
        }
    }
}
