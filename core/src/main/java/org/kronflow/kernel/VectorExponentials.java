package org.kronflow.kernel;

import static org.kronflow.kernel.Exponentials.ATANH;
import static org.kronflow.kernel.Exponentials.EXP;
import static org.kronflow.kernel.Exponentials.LIMIT;
import static org.kronflow.kernel.Exponentials.LN2_HIGH;
import static org.kronflow.kernel.Exponentials.LN2_LOW;
import static org.kronflow.kernel.Exponentials.LOG2_E;
import static org.kronflow.kernel.Exponentials.SHIFT;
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
            DoubleVector v = DoubleVector.fromArray(S, x, xAt + i).max(-LIMIT).min(LIMIT);
            DoubleVector k = v.mul(LOG2_E).add(SHIFT).sub(SHIFT);
            DoubleVector r = v.sub(k.mul(LN2_HIGH)).sub(k.mul(LN2_LOW));
            DoubleVector square = r.mul(r);
            DoubleVector even = square.mul(EXP[12])
                    .add(EXP[10])
                    .mul(square)
                    .add(EXP[8])
                    .mul(square)
                    .add(EXP[6])
                    .mul(square)
                    .add(EXP[4])
                    .mul(square)
                    .add(EXP[2]);
            DoubleVector odd = square.mul(EXP[13])
                    .add(EXP[11])
                    .mul(square)
                    .add(EXP[9])
                    .mul(square)
                    .add(EXP[7])
                    .mul(square)
                    .add(EXP[5])
                    .mul(square)
                    .add(EXP[3]);
            DoubleVector half = k.mul(0.5).add(SHIFT);
            DoubleVector first =
                    half.reinterpretAsLongs().lanewise(VectorOperators.LSHL, 52).reinterpretAsDoubles();
            DoubleVector second = k.sub(half.sub(SHIFT))
                    .add(SHIFT)
                    .reinterpretAsLongs()
                    .lanewise(VectorOperators.LSHL, 52)
                    .reinterpretAsDoubles();
            odd.mul(r)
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
            DoubleVector v = DoubleVector.fromArray(S, t, tAt + i);
            DoubleVector s = v.div(v.add(2));
            DoubleVector square = s.mul(s);
            DoubleVector fourth = square.mul(square);
            DoubleVector even = fourth.mul(ATANH[14]).add(ATANH[12]);
            DoubleVector odd = fourth.mul(ATANH[15]).add(ATANH[13]);
            even = even.mul(fourth)
                    .add(ATANH[10])
                    .mul(fourth)
                    .add(ATANH[8])
                    .mul(fourth)
                    .add(ATANH[6]);
            odd = odd.mul(fourth)
                    .add(ATANH[11])
                    .mul(fourth)
                    .add(ATANH[9])
                    .mul(fourth)
                    .add(ATANH[7]);
            even = even.mul(fourth)
                    .add(ATANH[4])
                    .mul(fourth)
                    .add(ATANH[2])
                    .mul(fourth)
                    .add(ATANH[0]);
            odd = odd.mul(fourth)
                    .add(ATANH[5])
                    .mul(fourth)
                    .add(ATANH[3])
                    .mul(fourth)
                    .add(ATANH[1]);
            odd.mul(square).add(even).mul(s).mul(2).intoArray(out, outAt + i);
        }
        return end;
    }
}
