package org.kronflow.util;

/** Random numbers as pure functions of a key, so that no thread or rank has a stream to keep in step. */
public final class Hashing {
    private Hashing() {}

    /** Folds a value into a key with the SplitMix64 finaliser. */
    public static long mix(long key, long value) {
        long z = key * 0xD1342543DE82EF95L + (value + 1) * 0x9E3779B97F4A7C15L;
        z = (z ^ (z >>> 30)) * 0xBF58476D1CE4E5B9L;
        z = (z ^ (z >>> 27)) * 0x94D049BB133111EBL;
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
