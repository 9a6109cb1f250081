package org.kronflow.kernel;

import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;

/** The vector twins of {@link Reductions}. Each keeps one partial result per lane in the spill array. */
final class VectorReductions {
    private VectorReductions() {}

    static int dot(double[] x, int xAt, double[] y, int yAt, int n, double[] spill) {
        int end = n - n % (2 * LANES);
        DoubleVector.zero(S).intoArray(spill, 0);
        for (int i = 0; i < end; i += 2 * LANES) {
            DoubleVector.fromArray(S, x, xAt + i)
                    .mul(DoubleVector.fromArray(S, y, yAt + i))
                    .add(DoubleVector.fromArray(S, x, xAt + i + LANES)
                            .mul(DoubleVector.fromArray(S, y, yAt + i + LANES)))
                    .add(DoubleVector.fromArray(S, spill, 0))
                    .intoArray(spill, 0);
        }
        return end;
    }

    static int maxAbs(double[] x, int xAt, int n, double[] spill) {
        int end = n - n % (2 * LANES);
        DoubleVector.zero(S).intoArray(spill, 0);
        for (int i = 0; i < end; i += 2 * LANES) {
            DoubleVector.fromArray(S, x, xAt + i)
                    .abs()
                    .max(DoubleVector.fromArray(S, x, xAt + i + LANES).abs())
                    .max(DoubleVector.fromArray(S, spill, 0))
                    .intoArray(spill, 0);
        }
        return end;
    }
}
