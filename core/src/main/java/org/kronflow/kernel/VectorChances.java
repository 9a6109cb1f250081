package org.kronflow.kernel;

import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;
import org.kronflow.Hashing;

/** The vector twin of {@link Chances}. Its two hashes are written out, since a vector that is passed to a helper may be boxed. */
final class VectorChances {
    private static final VectorSpecies<Long> LONGS = Species.S.withLanes(long.class);
    private static final Class<? extends LongVector> EXACT = LONGS.vectorType().asSubclass(LongVector.class);

    private VectorChances() {}

    static long below(long key, long[] items, int from, int count, long threshold) {
        long bits = 0;
        for (int k = 0; k < count; k += Species.LANES) {
            LongVector z = EXACT.cast(LongVector.fromArray(LONGS, items, from + k))
                    .mul(Hashing.VALUE_FACTOR)
                    .add(key * Hashing.KEY_FACTOR + Hashing.VALUE_FACTOR);
            z = z.lanewise(XOR, z.lanewise(LSHR, 30)).mul(Hashing.FIRST_MIXER);
            z = z.lanewise(XOR, z.lanewise(LSHR, 27)).mul(Hashing.SECOND_MIXER);
            z = z.lanewise(XOR, z.lanewise(LSHR, 31)).mul(Hashing.KEY_FACTOR).add(Hashing.VALUE_FACTOR);
            z = z.lanewise(XOR, z.lanewise(LSHR, 30)).mul(Hashing.FIRST_MIXER);
            z = z.lanewise(XOR, z.lanewise(LSHR, 27)).mul(Hashing.SECOND_MIXER);
            bits |= z.lanewise(XOR, z.lanewise(LSHR, 31))
                            .lanewise(LSHR, 12)
                            .lt(threshold)
                            .toLong()
                    << k;
        }
        return bits;
    }
}
