package org.kronflow.kernel;

import static org.kronflow.kernel.AllocationStep.*;
import static org.kronflow.kernel.Species.LANES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The vector twin of {@link AllocationStep}, in loops short enough for their operands to stay in registers. */
final class VectorAllocationStep {
    private static final VectorSpecies<Double> V = Species.S;

    private VectorAllocationStep() {}

    static int run(double[][] a, int[] at, double h, double k1, double k2, double k3, boolean kinked, int n) {
        int end = V.loopBound(n);
        diffuse(a[NEXT_S], at[NEXT_S], a[S], at[S], a[U], at[U], a[LS], at[LS], h, k1, k2, end);
        if (kinked) moveKinked(a, at, h, k3, end);
        else move(a, at, h, k3, end);
        return end;
    }

    private static void diffuse(
            double[] next,
            int nextAt,
            double[] s,
            int sAt,
            double[] u,
            int uAt,
            double[] ls,
            int lsAt,
            double h,
            double k1,
            double k2,
            int end) {
        for (int i = 0; i < end; i += LANES) {
            DoubleVector rate = DoubleVector.fromArray(V, u, uAt + i)
                    .mul(k1)
                    .sub(DoubleVector.fromArray(V, ls, lsAt + i).mul(k2));
            DoubleVector.fromArray(V, s, sAt + i).add(rate.mul(h)).intoArray(next, nextAt + i);
        }
    }

    private static void move(double[][] a, int[] at, double h, double k3, int end) {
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
            DoubleVector x = DoubleVector.fromArray(V, xs, xsAt + i);
            DoubleVector low = DoubleVector.fromArray(V, lower, lowerAt + i);
            DoubleVector high = DoubleVector.fromArray(V, upper, upperAt + i);
            DoubleVector y = x.blend(low, x.lt(low));
            y = y.blend(high, high.lt(y));
            DoubleVector g = DoubleVector.fromArray(V, slope, slopeAt + i)
                    .add(DoubleVector.fromArray(V, square, squareAt + i).mul(2).mul(y));
            x = x.add(y.sub(x).add(DoubleVector.fromArray(V, s, sAt + i)).sub(g).mul(h));
            DoubleVector w = DoubleVector.fromArray(V, ws, wsAt + i)
                    .add(DoubleVector.fromArray(V, lu, luAt + i).mul(-k3).mul(h));
            y = x.blend(low, x.lt(low));
            y = y.blend(high, high.lt(y));
            w.sub(y).add(DoubleVector.fromArray(V, demand, demandAt + i)).intoArray(next, nextAt + i);
            x.intoArray(xs, xsAt + i);
            w.intoArray(ws, wsAt + i);
        }
    }

    private static void moveKinked(double[][] a, int[] at, double h, double k3, int end) {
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
            DoubleVector x = DoubleVector.fromArray(V, xs, xsAt + i);
            DoubleVector low = DoubleVector.fromArray(V, lower, lowerAt + i);
            DoubleVector high = DoubleVector.fromArray(V, upper, upperAt + i);
            DoubleVector y = x.blend(low, x.lt(low));
            y = y.blend(high, high.lt(y));
            DoubleVector g = DoubleVector.fromArray(V, slope, slopeAt + i)
                    .add(DoubleVector.fromArray(V, square, squareAt + i).mul(2).mul(y));
            DoubleVector corner = DoubleVector.fromArray(V, kink, kinkAt + i);
            DoubleVector rise = DoubleVector.fromArray(V, weight, weightAt + i);
            g = g.add(DoubleVector.fromArray(V, tie, tieAt + i)
                    .blend(rise, corner.lt(y))
                    .blend(rise.neg(), y.lt(corner)));
            x = x.add(y.sub(x).add(DoubleVector.fromArray(V, s, sAt + i)).sub(g).mul(h));
            DoubleVector w = DoubleVector.fromArray(V, ws, wsAt + i)
                    .add(DoubleVector.fromArray(V, lu, luAt + i).mul(-k3).mul(h));
            y = x.blend(low, x.lt(low));
            y = y.blend(high, high.lt(y));
            w.sub(y).add(DoubleVector.fromArray(V, demand, demandAt + i)).intoArray(next, nextAt + i);
            x.intoArray(xs, xsAt + i);
            w.intoArray(ws, wsAt + i);
        }
    }
}
