package org.kronflow.kernel;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShape;
import jdk.incubator.vector.VectorSpecies;

/** The one vector shape in use. Loaded only when vector loops run. */
final class Species {
    static final VectorSpecies<Double> S = VectorSpecies.of(double.class, VectorShape.forBitSize(Kernels.BITS));
    static final int LANES = S.length();

    /**
     * Every vector that is loaded, or carried round a loop, is cast to this class. The compiler otherwise guesses the
     * class from a profile that the whole JVM shares, and may box the vector once any code has used a second species.
     */
    static final Class<? extends DoubleVector> EXACT = S.vectorType().asSubclass(DoubleVector.class);

    private Species() {}
}
