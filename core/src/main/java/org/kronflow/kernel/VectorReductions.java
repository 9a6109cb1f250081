package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;

/** The vector twins of {@link Reductions}. Each leaves one partial result per lane in the spill array. */
final class VectorReductions {
    private VectorReductions() {}

    static int dot(double[] x, int xAt, double[] y, int yAt, int n, double[] spill) {
        int end = S.loopBound(n);
        DoubleVector sum = EXACT.cast(zero(S));
        for (int i = 0; i < end; i += LANES) {
            sum = EXACT.cast(sum).add(EXACT.cast(fromArray(S, x, xAt + i)).mul(EXACT.cast(fromArray(S, y, yAt + i))));
        }
        EXACT.cast(sum).intoArray(spill, 0);
        return end;
    }

    static int maxAbs(double[] x, int xAt, int n, double[] spill) {
        int end = S.loopBound(n);
        DoubleVector most = EXACT.cast(zero(S));
        for (int i = 0; i < end; i += LANES) {
            most = EXACT.cast(most).max(EXACT.cast(fromArray(S, x, xAt + i)).abs());
        }
        EXACT.cast(most).intoArray(spill, 0);
        return end;
    }
}
