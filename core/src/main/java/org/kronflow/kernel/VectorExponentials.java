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

    static int exp(double[] out, int outAt, double[] x, int xAt, int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector v = EXACT.cast(fromArray(S, x, xAt + i)).max(-LIMIT).min(LIMIT);
            DoubleVector k = v.mul(LOG2_E).add(SHIFT).sub(SHIFT);
            DoubleVector r = v.sub(k.mul(LN2_HIGH)).sub(k.mul(LN2_LOW));
            DoubleVector square = r.mul(r);
            DoubleVector even = EXACT.cast(broadcast(S, EXP[12]));
            DoubleVector odd = EXACT.cast(broadcast(S, EXP[13]));
            for (int j = 10; j > 0; j -= 2) {
                even = EXACT.cast(even).mul(square).add(EXP[j]);
                odd = EXACT.cast(odd).mul(square).add(EXP[j + 1]);
            }
            DoubleVector half = k.mul(0.5).add(SHIFT);
            DoubleVector first =
                    half.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 52).reinterpretAsDoubles();
            DoubleVector second = k.sub(half.sub(SHIFT))
                    .add(SHIFT)
                    .reinterpretAsLongs()
                    .lanewise(VectorOperators.LSHL, 52)
                    .reinterpretAsDoubles();
            EXACT.cast(odd)
                    .mul(r)
                    .add(even)
                    .mul(square)
                    .add(r)
                    .add(1)
                    .mul(first)
                    .mul(second)
                    .intoArray(out, outAt + i);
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
