package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;

/** The vector twin of {@link DoubleDoubles#addMultiple}. It returns how many elements it did. */
final class VectorDoubleDoubles {
    private VectorDoubleDoubles() {}

    static int addMultiple(
            double[] high,
            double[] low,
            int at,
            double a,
            double aRest,
            double[] xHigh,
            double[] xLow,
            int xAt,
            int n) {
        int end = S.loopBound(n);
        for (int i = 0; i < end; i += LANES) {
            DoubleVector factor = EXACT.cast(broadcast(S, a));
            DoubleVector x = EXACT.cast(fromArray(S, xHigh, xAt + i));
            DoubleVector product = factor.mul(x);
            DoubleVector rest = factor.fma(
                    EXACT.cast(fromArray(S, xLow, xAt + i)),
                    EXACT.cast(broadcast(S, aRest)).fma(x, factor.fma(x, product.neg())));
            DoubleVector old = EXACT.cast(fromArray(S, high, at + i));
            DoubleVector sum = old.add(product);
            DoubleVector taken = sum.sub(old);
            sum.intoArray(high, at + i);
            EXACT.cast(fromArray(S, low, at + i))
                    .add(old.sub(sum.sub(taken)).add(product.sub(taken)).add(rest))
                    .intoArray(low, at + i);
        }
        return end;
    }
}
