package org.kronflow;

/** Random numbers as pure functions of a key, so that no thread or rank has a stream to keep in step. */
public final class Hashing {
    public static final long KEY_FACTOR = 0xD1342543DE82EF95L;
    public static final long VALUE_FACTOR = 0x9E3779B97F4A7C15L;
    public static final long FIRST_MIXER = 0xBF58476D1CE4E5B9L;
    public static final long SECOND_MIXER = 0x94D049BB133111EBL;

    private Hashing() {}

    /** Folds a value into a key with the SplitMix64 finaliser. */
    public static long mix(long key, long value) {
        long z = key * KEY_FACTOR + (value + 1) * VALUE_FACTOR;
        z = (z ^ (z >>> 30)) * FIRST_MIXER;
        z = (z ^ (z >>> 27)) * SECOND_MIXER;
        return z ^ (z >>> 31);
    }

    public static long mixText(long key, String text) {
        long hash = mix(key, text.length());
        for (int i = 0; i < text.length(); i++) {
            hash = mix(hash, text.charAt(i));
        }
        return hash;
    }

    /** Uniform strictly between 0 and 1. */
    public static double uniform(long key, long value) {
        return ((mix(key, value) >>> 12) + 0.5) * 0x1p-52;
    }

    public static double gaussian(long key, long value) {
        long inner = mix(key, value);
        return Math.sqrt(-2 * Math.log(uniform(inner, 0))) * Math.cos(2 * Math.PI * uniform(inner, 1));
    }
}
