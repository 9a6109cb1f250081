package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.kronflow.kernel.AllocationStep.DEMAND;
import static org.kronflow.kernel.AllocationStep.KINK;
import static org.kronflow.kernel.AllocationStep.LOWER;
import static org.kronflow.kernel.AllocationStep.LS;
import static org.kronflow.kernel.AllocationStep.LU;
import static org.kronflow.kernel.AllocationStep.NEXT_S;
import static org.kronflow.kernel.AllocationStep.NEXT_U;
import static org.kronflow.kernel.AllocationStep.S;
import static org.kronflow.kernel.AllocationStep.SLOPE;
import static org.kronflow.kernel.AllocationStep.SQUARE;
import static org.kronflow.kernel.AllocationStep.TIE;
import static org.kronflow.kernel.AllocationStep.U;
import static org.kronflow.kernel.AllocationStep.UPPER;
import static org.kronflow.kernel.AllocationStep.W;
import static org.kronflow.kernel.AllocationStep.WEIGHT;
import static org.kronflow.kernel.AllocationStep.X;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The vector twin of {@link AllocationStep}. The next s and u may overwrite the present ones. */
final class VectorAllocationStep {
    private static final VectorSpecies<Double> V = Species.S;

    private VectorAllocationStep() {}

    static int run(double[][] a, int[] at, double h, double k1, double k2, double k3, boolean kinked, int n) {
        int end = V.loopBound(n);
        if (kinked) {
            moveKinked(a, at, h, k1, k2, k3, end);
        } else {
            move(a, at, h, k1, k2, k3, end);
        }
        return end;
    }

    private static void move(double[][] a, int[] at, double h, double k1, double k2, double k3, int end) {
        double[] u = a[U];
        int uAt = at[U];
        double[] ls = a[LS];
        int lsAt = at[LS];
        double[] nextS = a[NEXT_S];
        int nextSAt = at[NEXT_S];
        double[] xs = a[X];
        int xsAt = at[X];
        double[] ws = a[W];
        int wsAt = at[W];
        double[] s = a[S];
        int sAt = at[S];
        double[] next = a[NEXT_U];
        int nextAt = at[NEXT_U];
        double[] lu = a[LU];
        int luAt = at[LU];
        double[] demand = a[DEMAND];
        int demandAt = at[DEMAND];
        double[] lower = a[LOWER];
        int lowerAt = at[LOWER];
        double[] upper = a[UPPER];
        int upperAt = at[UPPER];
        double[] square = a[SQUARE];
        int squareAt = at[SQUARE];
        double[] slope = a[SLOPE];
        int slopeAt = at[SLOPE];
        for (int i = 0; i < end; i += LANES) {
            DoubleVector x = EXACT.cast(fromArray(V, xs, xsAt + i));
            DoubleVector low = EXACT.cast(fromArray(V, lower, lowerAt + i));
            DoubleVector high = EXACT.cast(fromArray(V, upper, upperAt + i));
            DoubleVector y = x.blend(low, x.lt(low));
            y = y.blend(high, high.lt(y));
            DoubleVector g = EXACT.cast(fromArray(V, slope, slopeAt + i))
                    .add(EXACT.cast(fromArray(V, square, squareAt + i)).mul(2).mul(y));
            DoubleVector price = EXACT.cast(fromArray(V, s, sAt + i));
            x = x.add(y.sub(x).add(price).sub(g).mul(h));
            DoubleVector rate = EXACT.cast(fromArray(V, u, uAt + i))
                    .mul(k1)
                    .sub(EXACT.cast(fromArray(V, ls, lsAt + i)).mul(k2));
            price.add(rate.mul(h)).intoArray(nextS, nextSAt + i);
            DoubleVector w = EXACT.cast(fromArray(V, ws, wsAt + i))
                    .add(EXACT.cast(fromArray(V, lu, luAt + i)).mul(-k3).mul(h));
            y = x.blend(low, x.lt(low));
            y = y.blend(high, high.lt(y));
            w.sub(y).add(EXACT.cast(fromArray(V, demand, demandAt + i))).intoArray(next, nextAt + i);
            x.intoArray(xs, xsAt + i);
            w.intoArray(ws, wsAt + i);
        }
    }

    private static void moveKinked(double[][] a, int[] at, double h, double k1, double k2, double k3, int end) {
        double[] u = a[U];
        int uAt = at[U];
        double[] ls = a[LS];
        int lsAt = at[LS];
        double[] nextS = a[NEXT_S];
        int nextSAt = at[NEXT_S];
        double[] xs = a[X];
        int xsAt = at[X];
        double[] ws = a[W];
        int wsAt = at[W];
        double[] s = a[S];
        int sAt = at[S];
        double[] next = a[NEXT_U];
        int nextAt = at[NEXT_U];
        double[] lu = a[LU];
        int luAt = at[LU];
        double[] demand = a[DEMAND];
        int demandAt = at[DEMAND];
        double[] lower = a[LOWER];
        int lowerAt = at[LOWER];
        double[] upper = a[UPPER];
        int upperAt = at[UPPER];
        double[] square = a[SQUARE];
        int squareAt = at[SQUARE];
        double[] slope = a[SLOPE];
        int slopeAt = at[SLOPE];
        double[] kink = a[KINK];
        int kinkAt = at[KINK];
        double[] weight = a[WEIGHT];
        int weightAt = at[WEIGHT];
        double[] tie = a[TIE];
        int tieAt = at[TIE];
        for (int i = 0; i < end; i += LANES) {
            DoubleVector x = EXACT.cast(fromArray(V, xs, xsAt + i));
            DoubleVector low = EXACT.cast(fromArray(V, lower, lowerAt + i));
            DoubleVector high = EXACT.cast(fromArray(V, upper, upperAt + i));
            DoubleVector y = x.blend(low, x.lt(low));
            y = y.blend(high, high.lt(y));
            DoubleVector g = EXACT.cast(fromArray(V, slope, slopeAt + i))
                    .add(EXACT.cast(fromArray(V, square, squareAt + i)).mul(2).mul(y));
            DoubleVector corner = EXACT.cast(fromArray(V, kink, kinkAt + i));
            DoubleVector rise = EXACT.cast(fromArray(V, weight, weightAt + i));
            g = g.add(EXACT.cast(fromArray(V, tie, tieAt + i))
                    .blend(rise, corner.lt(y))
                    .blend(rise.neg(), y.lt(corner)));
            DoubleVector price = EXACT.cast(fromArray(V, s, sAt + i));
            x = x.add(y.sub(x).add(price).sub(g).mul(h));
            DoubleVector rate = EXACT.cast(fromArray(V, u, uAt + i))
                    .mul(k1)
                    .sub(EXACT.cast(fromArray(V, ls, lsAt + i)).mul(k2));
            price.add(rate.mul(h)).intoArray(nextS, nextSAt + i);
            DoubleVector w = EXACT.cast(fromArray(V, ws, wsAt + i))
                    .add(EXACT.cast(fromArray(V, lu, luAt + i)).mul(-k3).mul(h));
            y = x.blend(low, x.lt(low));
            y = y.blend(high, high.lt(y));
            w.sub(y).add(EXACT.cast(fromArray(V, demand, demandAt + i))).intoArray(next, nextAt + i);
            x.intoArray(xs, xsAt + i);
            w.intoArray(ws, wsAt + i);
        }
    }
}
