package org.kronflow.kernel;

import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** The one vector shape in use. Loaded only when vector loops run. */
final class Species {
    static final VectorSpecies<Double> S = VectorSpecies.of(double.class, VectorShape.forBitSize(Kernels.BITS));
    static final int LANES = S.length();

    private Species() {}
}
