package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** The vector twins of {@link Proximal}. Each returns how many elements it did. */
final class VectorProximal {
    private VectorProximal() {}

    static int tangent(double[] rate, int rateAt, double scale, double[] x, int xAt, double upper, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector free = EXACT.cast(fromArray(S, rate, rateAt + i)).mul(scale);
            DoubleVector v = EXACT.cast(fromArray(S, x, xAt + i));
            free.blend(0, free.lt(0).and(v.compare(VectorOperators.LE, 0.0)))
                    .blend(0, free.compare(VectorOperators.GT, 0.0).and(v.compare(VectorOperators.GE, upper)))
                    .intoArray(rate, rateAt + i);
        }
        return end;
    }

    static int clamp(
            double[] out,
            int outAt,
            double[] x,
            int xAt,
            double[] lower,
            int lowerAt,
            double[] upper,
            int upperAt,
            int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector v = EXACT.cast(fromArray(S, x, xAt + i));
            DoubleVector low = EXACT.cast(fromArray(S, lower, lowerAt + i));
            DoubleVector high = EXACT.cast(fromArray(S, upper, upperAt + i));
            v = v.blend(low, v.lt(low));
            v.blend(high, high.lt(v)).intoArray(out, outAt + i);
        }
        return end;
    }

    static int addKinkSlope(
            double[] out,
            int outAt,
            double[] x,
            int xAt,
            double[] kink,
            int kinkAt,
            double[] weight,
            int weightAt,
            double[] tie,
            int tieAt,
            int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector v = EXACT.cast(fromArray(S, x, xAt + i));
            DoubleVector at = EXACT.cast(fromArray(S, kink, kinkAt + i));
            DoubleVector w = EXACT.cast(fromArray(S, weight, weightAt + i));
            EXACT.cast(fromArray(S, out, outAt + i))
                    .add(EXACT.cast(fromArray(S, tie, tieAt + i))
                            .blend(w, at.lt(v))
                            .blend(w.neg(), v.lt(at)))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int quadraticProx(
            double[] out,
            int outAt,
            double[] v,
            int vAt,
            double[] step,
            int stepAt,
            double[] square,
            int squareAt,
            double[] slope,
            int slopeAt,
            int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector t = EXACT.cast(fromArray(S, step, stepAt + i));
            EXACT.cast(fromArray(S, v, vAt + i))
                    .sub(t.mul(EXACT.cast(fromArray(S, slope, slopeAt + i))))
                    .div(t.mul(EXACT.cast(fromArray(S, square, squareAt + i)))
                            .mul(2)
                            .add(1))
                    .intoArray(out, outAt + i);
        }
        return end;
    }

    static int raiseToKink(double[] out, int outAt, double[] x, int xAt, double[] kink, int kinkAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector v = EXACT.cast(fromArray(S, x, xAt + i));
            DoubleVector at = EXACT.cast(fromArray(S, kink, kinkAt + i));
            DoubleVector old = EXACT.cast(fromArray(S, out, outAt + i));
            v = v.blend(at, at.lt(v));
            old.blend(v, old.lt(v)).intoArray(out, outAt + i);
        }
        return end;
    }

    static int ballFactor(double[] squares, int squaresAt, double[] radius, int radiusAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector distance =
                    EXACT.cast(fromArray(S, squares, squaresAt + i)).sqrt();
            DoubleVector r = EXACT.cast(fromArray(S, radius, radiusAt + i));
            EXACT.cast(broadcast(S, 1)).blend(r.div(distance), r.lt(distance)).intoArray(squares, squaresAt + i);
        }
        return end;
    }
}
