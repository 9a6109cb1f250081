package org.kronflow.kernel;

import org.kronflow.Hashing;

/** Decides many chances at once, each by a hash. */
public final class Chances {
    private Chances() {}

    /** For at most 64 items: bit k tells whether {@code Hashing.uniform(Hashing.mix(key, items[from + k]), 0)} is below the chance. */
    public static long below(long key, long[] items, int from, int count, double chance) {
        int done = Kernels.wide(count) ? count & -Species.LANES : 0;
        long threshold = threshold(chance);
        long bits = done == 0 ? 0 : VectorChances.below(key, items, from, done, threshold);
        for (int k = done; k < count; k++) {
            bits |= bit(Hashing.mix(Hashing.mix(key, items[from + k]), 0), threshold) << k;
        }
        return bits;
    }

    /** A chance in the form that {@link #bit} takes. */
    public static long threshold(double chance) {
        return (long) Math.ceil(chance * 0x1p52 - 0.5);
    }

    /** 1 if the uniform number of this hash is below the chance, and otherwise 0. It has no branch to mispredict. */
    public static long bit(long hash, long threshold) {
        return ((hash >>> 12) - threshold) >>> 63;
    }
}
