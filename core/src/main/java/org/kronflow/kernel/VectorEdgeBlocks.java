package org.kronflow.kernel;

import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** The vector twins of {@link EdgeBlocks}, for four components of each block. */
final class VectorEdgeBlocks {
    static final int QUAD = 4;

    private static final VectorSpecies<Double> FOUR = DoubleVector.SPECIES_256;
    private static final Class<? extends DoubleVector> EXACT = FOUR.vectorType().asSubclass(DoubleVector.class);

    private VectorEdgeBlocks() {}

    static void repeat(double[] out, int outAt, double[] blocks, int first, int[] starts, int from, int to, int width) {
        for (int i = from, own = first; i < to; i++, own += width) {
            int end = outAt + starts[i + 1] * width;
            for (int at = outAt + starts[i] * width; at < end; at += width) {
                EXACT.cast(fromArray(FOUR, blocks, own)).intoArray(out, at);
            }
        }
    }

    static void sum(double[] blocks, int first, double[] x, int xAt, int[] starts, int from, int to, int width) {
        for (int i = from, own = first; i < to; i++, own += width) {
            DoubleVector sum = EXACT.cast(DoubleVector.zero(FOUR));
            int end = xAt + starts[i + 1] * width;
            for (int at = xAt + starts[i] * width; at < end; at += width) {
                sum = EXACT.cast(sum).add(EXACT.cast(fromArray(FOUR, x, at)));
            }
            EXACT.cast(sum).intoArray(blocks, own);
        }
    }

    static void sumDifferences(
            double[] blocks,
            int first,
            double[] heard,
            int heardAt,
            double[] weights,
            int[] starts,
            int from,
            int to,
            int width) {
        for (int i = from, own = first, k = 0; i < to; i++, own += width) {
            DoubleVector sum = EXACT.cast(DoubleVector.zero(FOUR));
            for (int end = starts[i + 1] - starts[from]; k < end; k++) {
                if (weights[k] != 0) {
                    sum = EXACT.cast(sum)
                            .add(EXACT.cast(fromArray(FOUR, blocks, own))
                                    .sub(EXACT.cast(fromArray(FOUR, heard, heardAt + k * width)))
                                    .mul(weights[k]));
                }
            }
            EXACT.cast(sum).intoArray(blocks, own);
        }
    }

    static void gather(double[] out, int outAt, double[] x, int xAt, int[] sources, int from, int to, int width) {
        for (int arc = from, at = outAt; arc < to; arc++, at += width) {
            EXACT.cast(fromArray(FOUR, x, xAt + sources[arc])).intoArray(out, at);
        }
    }
}
