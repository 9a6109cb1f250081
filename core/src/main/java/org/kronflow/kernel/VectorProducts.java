package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.zero;
import static org.kronflow.kernel.Species.EXACT;
import static org.kronflow.kernel.Species.LANES;
import static org.kronflow.kernel.Species.S;

import jdk.incubator.vector.DoubleVector;
import org.jspecify.annotations.Nullable;

/** The register blocks of {@link Products}. They are written out, since a vector that leaves its method may be boxed. */
final class VectorProducts {
    private VectorProducts() {}

    /** Three rows of three vectors, which with their operands fill sixteen registers. */
    static void threeByThree(
            double[] c,
            int cAt,
            double[] a,
            int aAt,
            int aRow,
            int aColumn,
            double[] b,
            int bAt,
            int inner,
            int width) {
        DoubleVector c00 = EXACT.cast(fromArray(S, c, cAt));
        DoubleVector c01 = EXACT.cast(fromArray(S, c, cAt + LANES));
        DoubleVector c02 = EXACT.cast(fromArray(S, c, cAt + 2 * LANES));
        DoubleVector c10 = EXACT.cast(fromArray(S, c, cAt + width));
        DoubleVector c11 = EXACT.cast(fromArray(S, c, cAt + width + LANES));
        DoubleVector c12 = EXACT.cast(fromArray(S, c, cAt + width + 2 * LANES));
        DoubleVector c20 = EXACT.cast(fromArray(S, c, cAt + 2 * width));
        DoubleVector c21 = EXACT.cast(fromArray(S, c, cAt + 2 * width + LANES));
        DoubleVector c22 = EXACT.cast(fromArray(S, c, cAt + 2 * width + 2 * LANES));
        for (int k = 0, from = aAt, row = bAt; k < inner; k++, from += aColumn, row += width) {
            DoubleVector b0 = EXACT.cast(fromArray(S, b, row));
            DoubleVector b1 = EXACT.cast(fromArray(S, b, row + LANES));
            DoubleVector b2 = EXACT.cast(fromArray(S, b, row + 2 * LANES));
            DoubleVector a0 = EXACT.cast(broadcast(S, a[from]));
            c00 = a0.fma(b0, EXACT.cast(c00));
            c01 = a0.fma(b1, EXACT.cast(c01));
            c02 = a0.fma(b2, EXACT.cast(c02));
            DoubleVector a1 = EXACT.cast(broadcast(S, a[from + aRow]));
            c10 = a1.fma(b0, EXACT.cast(c10));
            c11 = a1.fma(b1, EXACT.cast(c11));
            c12 = a1.fma(b2, EXACT.cast(c12));
            DoubleVector a2 = EXACT.cast(broadcast(S, a[from + 2 * aRow]));
            c20 = a2.fma(b0, EXACT.cast(c20));
            c21 = a2.fma(b1, EXACT.cast(c21));
            c22 = a2.fma(b2, EXACT.cast(c22));
        }
        EXACT.cast(c00).intoArray(c, cAt);
        EXACT.cast(c01).intoArray(c, cAt + LANES);
        EXACT.cast(c02).intoArray(c, cAt + 2 * LANES);
        EXACT.cast(c10).intoArray(c, cAt + width);
        EXACT.cast(c11).intoArray(c, cAt + width + LANES);
        EXACT.cast(c12).intoArray(c, cAt + width + 2 * LANES);
        EXACT.cast(c20).intoArray(c, cAt + 2 * width);
        EXACT.cast(c21).intoArray(c, cAt + 2 * width + LANES);
        EXACT.cast(c22).intoArray(c, cAt + 2 * width + 2 * LANES);
    }

    /** Four rows of two vectors. */
    static void fourByTwo(
            double[] c,
            int cAt,
            double[] a,
            int aAt,
            int aRow,
            int aColumn,
            double[] b,
            int bAt,
            int inner,
            int width) {
        DoubleVector c00 = EXACT.cast(fromArray(S, c, cAt));
        DoubleVector c01 = EXACT.cast(fromArray(S, c, cAt + LANES));
        DoubleVector c10 = EXACT.cast(fromArray(S, c, cAt + width));
        DoubleVector c11 = EXACT.cast(fromArray(S, c, cAt + width + LANES));
        DoubleVector c20 = EXACT.cast(fromArray(S, c, cAt + 2 * width));
        DoubleVector c21 = EXACT.cast(fromArray(S, c, cAt + 2 * width + LANES));
        DoubleVector c30 = EXACT.cast(fromArray(S, c, cAt + 3 * width));
        DoubleVector c31 = EXACT.cast(fromArray(S, c, cAt + 3 * width + LANES));
        for (int k = 0, from = aAt, row = bAt; k < inner; k++, from += aColumn, row += width) {
            DoubleVector b0 = EXACT.cast(fromArray(S, b, row));
            DoubleVector b1 = EXACT.cast(fromArray(S, b, row + LANES));
            DoubleVector a0 = EXACT.cast(broadcast(S, a[from]));
            c00 = a0.fma(b0, EXACT.cast(c00));
            c01 = a0.fma(b1, EXACT.cast(c01));
            DoubleVector a1 = EXACT.cast(broadcast(S, a[from + aRow]));
            c10 = a1.fma(b0, EXACT.cast(c10));
            c11 = a1.fma(b1, EXACT.cast(c11));
            DoubleVector a2 = EXACT.cast(broadcast(S, a[from + 2 * aRow]));
            c20 = a2.fma(b0, EXACT.cast(c20));
            c21 = a2.fma(b1, EXACT.cast(c21));
            DoubleVector a3 = EXACT.cast(broadcast(S, a[from + 3 * aRow]));
            c30 = a3.fma(b0, EXACT.cast(c30));
            c31 = a3.fma(b1, EXACT.cast(c31));
        }
        EXACT.cast(c00).intoArray(c, cAt);
        EXACT.cast(c01).intoArray(c, cAt + LANES);
        EXACT.cast(c10).intoArray(c, cAt + width);
        EXACT.cast(c11).intoArray(c, cAt + width + LANES);
        EXACT.cast(c20).intoArray(c, cAt + 2 * width);
        EXACT.cast(c21).intoArray(c, cAt + 2 * width + LANES);
        EXACT.cast(c30).intoArray(c, cAt + 3 * width);
        EXACT.cast(c31).intoArray(c, cAt + 3 * width + LANES);
    }

    /** Eight rows of one vector, which hide the latency of a multiply-add. */
    static void eightByOne(
            double[] c,
            int cAt,
            double[] a,
            int aAt,
            int aRow,
            int aColumn,
            double[] b,
            int bAt,
            int inner,
            int width) {
        DoubleVector c00 = EXACT.cast(fromArray(S, c, cAt));
        DoubleVector c10 = EXACT.cast(fromArray(S, c, cAt + width));
        DoubleVector c20 = EXACT.cast(fromArray(S, c, cAt + 2 * width));
        DoubleVector c30 = EXACT.cast(fromArray(S, c, cAt + 3 * width));
        DoubleVector c40 = EXACT.cast(fromArray(S, c, cAt + 4 * width));
        DoubleVector c50 = EXACT.cast(fromArray(S, c, cAt + 5 * width));
        DoubleVector c60 = EXACT.cast(fromArray(S, c, cAt + 6 * width));
        DoubleVector c70 = EXACT.cast(fromArray(S, c, cAt + 7 * width));
        for (int k = 0, from = aAt, row = bAt; k < inner; k++, from += aColumn, row += width) {
            DoubleVector b0 = EXACT.cast(fromArray(S, b, row));
            DoubleVector a0 = EXACT.cast(broadcast(S, a[from]));
            c00 = a0.fma(b0, EXACT.cast(c00));
            DoubleVector a1 = EXACT.cast(broadcast(S, a[from + aRow]));
            c10 = a1.fma(b0, EXACT.cast(c10));
            DoubleVector a2 = EXACT.cast(broadcast(S, a[from + 2 * aRow]));
            c20 = a2.fma(b0, EXACT.cast(c20));
            DoubleVector a3 = EXACT.cast(broadcast(S, a[from + 3 * aRow]));
            c30 = a3.fma(b0, EXACT.cast(c30));
            DoubleVector a4 = EXACT.cast(broadcast(S, a[from + 4 * aRow]));
            c40 = a4.fma(b0, EXACT.cast(c40));
            DoubleVector a5 = EXACT.cast(broadcast(S, a[from + 5 * aRow]));
            c50 = a5.fma(b0, EXACT.cast(c50));
            DoubleVector a6 = EXACT.cast(broadcast(S, a[from + 6 * aRow]));
            c60 = a6.fma(b0, EXACT.cast(c60));
            DoubleVector a7 = EXACT.cast(broadcast(S, a[from + 7 * aRow]));
            c70 = a7.fma(b0, EXACT.cast(c70));
        }
        EXACT.cast(c00).intoArray(c, cAt);
        EXACT.cast(c10).intoArray(c, cAt + width);
        EXACT.cast(c20).intoArray(c, cAt + 2 * width);
        EXACT.cast(c30).intoArray(c, cAt + 3 * width);
        EXACT.cast(c40).intoArray(c, cAt + 4 * width);
        EXACT.cast(c50).intoArray(c, cAt + 5 * width);
        EXACT.cast(c60).intoArray(c, cAt + 6 * width);
        EXACT.cast(c70).intoArray(c, cAt + 7 * width);
    }

    /** What is left over. */
    static void oneByOne(
            double[] c,
            int cAt,
            double[] a,
            int aAt,
            int aRow,
            int aColumn,
            double[] b,
            int bAt,
            int inner,
            int width) {
        DoubleVector c00 = EXACT.cast(fromArray(S, c, cAt));
        for (int k = 0, from = aAt, row = bAt; k < inner; k++, from += aColumn, row += width) {
            DoubleVector b0 = EXACT.cast(fromArray(S, b, row));
            DoubleVector a0 = EXACT.cast(broadcast(S, a[from]));
            c00 = a0.fma(b0, EXACT.cast(c00));
        }
        EXACT.cast(c00).intoArray(c, cAt);
    }

    static void sparseFour(
            double[] c,
            int cAt,
            int[] starts,
            int[] columns,
            double @Nullable [] values,
            double[] b,
            int bAt,
            int stride) {
        for (int r = 0, to = cAt; r < starts.length - 1; r++, to += stride) {
            DoubleVector c0 = EXACT.cast(zero(S));
            DoubleVector c1 = EXACT.cast(zero(S));
            DoubleVector c2 = EXACT.cast(zero(S));
            DoubleVector c3 = EXACT.cast(zero(S));
            if (values == null) {
                for (int p = starts[r]; p < starts[r + 1]; p++) {
                    int from = bAt + columns[p] * stride;
                    c0 = EXACT.cast(c0).add(EXACT.cast(fromArray(S, b, from)));
                    c1 = EXACT.cast(c1).add(EXACT.cast(fromArray(S, b, from + LANES)));
                    c2 = EXACT.cast(c2).add(EXACT.cast(fromArray(S, b, from + 2 * LANES)));
                    c3 = EXACT.cast(c3).add(EXACT.cast(fromArray(S, b, from + 3 * LANES)));
                }
            } else {
                for (int p = starts[r]; p < starts[r + 1]; p++) {
                    int from = bAt + columns[p] * stride;
                    c0 = EXACT.cast(c0).add(EXACT.cast(fromArray(S, b, from)).mul(values[p]));
                    c1 = EXACT.cast(c1)
                            .add(EXACT.cast(fromArray(S, b, from + LANES)).mul(values[p]));
                    c2 = EXACT.cast(c2)
                            .add(EXACT.cast(fromArray(S, b, from + 2 * LANES)).mul(values[p]));
                    c3 = EXACT.cast(c3)
                            .add(EXACT.cast(fromArray(S, b, from + 3 * LANES)).mul(values[p]));
                }
            }
            EXACT.cast(fromArray(S, c, to)).add(EXACT.cast(c0)).intoArray(c, to);
            EXACT.cast(fromArray(S, c, to + LANES)).add(EXACT.cast(c1)).intoArray(c, to + LANES);
            EXACT.cast(fromArray(S, c, to + 2 * LANES)).add(EXACT.cast(c2)).intoArray(c, to + 2 * LANES);
            EXACT.cast(fromArray(S, c, to + 3 * LANES)).add(EXACT.cast(c3)).intoArray(c, to + 3 * LANES);
        }
    }

    static void sparseOne(
            double[] c,
            int cAt,
            int[] starts,
            int[] columns,
            double @Nullable [] values,
            double[] b,
            int bAt,
            int stride) {
        for (int r = 0, to = cAt; r < starts.length - 1; r++, to += stride) {
            DoubleVector c0 = EXACT.cast(zero(S));
            if (values == null) {
                for (int p = starts[r]; p < starts[r + 1]; p++) {
                    int from = bAt + columns[p] * stride;
                    c0 = EXACT.cast(c0).add(EXACT.cast(fromArray(S, b, from)));
                }
            } else {
                for (int p = starts[r]; p < starts[r + 1]; p++) {
                    int from = bAt + columns[p] * stride;
                    c0 = EXACT.cast(c0).add(EXACT.cast(fromArray(S, b, from)).mul(values[p]));
                }
            }
            EXACT.cast(fromArray(S, c, to)).add(EXACT.cast(c0)).intoArray(c, to);
        }
    }
}
