package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.kronflow.kernel.Exponentials.ATANH;
import static org.kronflow.kernel.Exponentials.EXP;
import static org.kronflow.kernel.Exponentials.LIMIT;
import static org.kronflow.kernel.Exponentials.LN2_HIGH;
import static org.kronflow.kernel.Exponentials.LN2_LOW;
import static org.kronflow.kernel.Exponentials.LOG2_E;
import static org.kronflow.kernel.Exponentials.SHIFT;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** The vector twins of {@link Exponentials}. Each returns how many elements it did. */
final class VectorExponentials {
    private VectorExponentials() {}

    /** Two vectors at a time, since one long chain of dependent operations would leave most of the processor idle. */
    static int exp(double[] out, int outAt, double[] x, int xAt, int n) {
        int end = n & -2 * LANES;
        for (int i = 0; i < end; i += LANES) {
            EXACT.cast(fromArray(S, x, xAt + i)).max(-LIMIT).min(LIMIT).intoArray(out, outAt + i);
        }
        for (int i = outAt; i < outAt + end; i += 2 * LANES) {
            DoubleVector u = EXACT.cast(fromArray(S, out, i));
            DoubleVector v = EXACT.cast(fromArray(S, out, i + LANES));
            DoubleVector j = u.mul(LOG2_E).add(SHIFT).sub(SHIFT);
            DoubleVector k = v.mul(LOG2_E).add(SHIFT).sub(SHIFT);
            DoubleVector q = u.sub(j.mul(LN2_HIGH)).sub(j.mul(LN2_LOW));
            DoubleVector r = v.sub(k.mul(LN2_HIGH)).sub(k.mul(LN2_LOW));
            DoubleVector qq = q.mul(q);
            DoubleVector rr = r.mul(r);
            DoubleVector evenQ = EXACT.cast(broadcast(S, EXP[12]));
            DoubleVector oddQ = EXACT.cast(broadcast(S, EXP[13]));
            DoubleVector evenR = evenQ;
            DoubleVector oddR = oddQ;
            for (int power = 10; power > 0; power -= 2) {
                evenQ = EXACT.cast(evenQ).mul(qq).add(EXP[power]);
                oddQ = EXACT.cast(oddQ).mul(qq).add(EXP[power + 1]);
                evenR = EXACT.cast(evenR).mul(rr).add(EXP[power]);
                oddR = EXACT.cast(oddR).mul(rr).add(EXP[power + 1]);
            }
            DoubleVector halfQ = j.mul(0.5).add(SHIFT);
            EXACT.cast(oddQ)
                    .mul(q)
                    .add(evenQ)
                    .mul(qq)
                    .add(q)
                    .add(1)
                    .mul(halfQ.reinterpretAsLongs()
                            .lanewise(VectorOperators.LSHL, 52)
                            .reinterpretAsDoubles())
                    .mul(j.sub(halfQ.sub(SHIFT))
                            .add(SHIFT)
                            .reinterpretAsLongs()
                            .lanewise(VectorOperators.LSHL, 52)
                            .reinterpretAsDoubles())
                    .intoArray(out, i);
            DoubleVector halfR = k.mul(0.5).add(SHIFT);
            EXACT.cast(oddR)
                    .mul(r)
                    .add(evenR)
                    .mul(rr)
                    .add(r)
                    .add(1)
                    .mul(halfR.reinterpretAsLongs()
                            .lanewise(VectorOperators.LSHL, 52)
                            .reinterpretAsDoubles())
                    .mul(k.sub(halfR.sub(SHIFT))
                            .add(SHIFT)
                            .reinterpretAsLongs()
                            .lanewise(VectorOperators.LSHL, 52)
                            .reinterpretAsDoubles())
                    .intoArray(out, i + LANES);
        }
        return end;
    }

    static int logOnePlus(double[] out, int outAt, double[] t, int tAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector v = EXACT.cast(fromArray(S, t, tAt + i));
            DoubleVector s = v.div(v.add(2));
            DoubleVector square = s.mul(s);
            DoubleVector fourth = square.mul(square);
            DoubleVector even = EXACT.cast(broadcast(S, ATANH[14]));
            DoubleVector odd = EXACT.cast(broadcast(S, ATANH[15]));
            for (int j = 12; j >= 0; j -= 2) {
                even = EXACT.cast(even).mul(fourth).add(ATANH[j]);
                odd = EXACT.cast(odd).mul(fourth).add(ATANH[j + 1]);
            }
            EXACT.cast(odd).mul(square).add(even).mul(s).mul(2).intoArray(out, outAt + i);
        }
        return end;
    }
}
