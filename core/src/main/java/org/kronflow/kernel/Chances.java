package org.kronflow.kernel;

import org.kronflow.util.Hashing;

/** Decides many chances at once, each by a hash. */
public final class Chances {
    private Chances() {}

    /** For at most 64 items: bit k tells whether {@code Hashing.uniform(Hashing.mix(key, items[from + k]), 0)} is below the chance. */
    public static long below(long key, long[] items, int from, int count, double chance) {
        int done = Kernels.wide(count) ? count & -Species.LANES : 0;
        long bits =
                done == 0 ? 0 : VectorChances.below(key, items, from, done, (long) Math.ceil(chance * 0x1p52 - 0.5));
        for (int k = done; k < count; k++) {
            bits |= Hashing.uniform(Hashing.mix(key, items[from + k]), 0) < chance ? 1L << k : 0;
        }
        return bits;
    }
}
