package org.kronflow.kernel;

import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;

/** The vector twins of {@link Reductions}. Each leaves one partial result per lane in the spill array. */
final class VectorReductions {
    private VectorReductions() {}

    static int dot(double[] x, int xAt, double[] y, int yAt, int n, double[] spill) {
        int end = S.loopBound(n);
        DoubleVector sum = DoubleVector.zero(S);
        for (int i = 0; i < end; i += LANES) {
            sum = sum.add(DoubleVector.fromArray(S, x, xAt + i).mul(DoubleVector.fromArray(S, y, yAt + i)));
        }
        sum.intoArray(spill, 0);
        return end;
    }

    static int maxAbs(double[] x, int xAt, int n, double[] spill) {
        int end = S.loopBound(n);
        DoubleVector most = DoubleVector.zero(S);
        for (int i = 0; i < end; i += LANES) {
            most = most.max(DoubleVector.fromArray(S, x, xAt + i).abs());
        }
        most.intoArray(spill, 0);
        return end;
    }
}
