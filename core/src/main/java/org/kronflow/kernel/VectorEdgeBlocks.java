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
}
