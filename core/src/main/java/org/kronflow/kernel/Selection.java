package org.kronflow.kernel;

/** Picks a block's highest scores. */
public final class Selection {
    private static final double TAKEN = -1;

    private Selection() {}

    /** Replaces scores that are not negative: by 1 for so many of the highest, the earlier of equal ones first, and by 0 for the rest. */
    public static void markHighest(double[] scores, int at, int stride, int length, double count) {
        int end = at + length * stride;
        for (int taken = 1; taken <= Math.min(length, count); taken++) {
            int best = at;
            for (int k = at + stride; k < end; k += stride) {
                best = scores[k] > scores[best] || scores[best] == TAKEN ? k : best;
            }
            scores[best] = TAKEN;
        }
        for (int k = at; k < end; k += stride) {
            scores[k] = scores[k] == TAKEN ? 1 : 0;
        }
    }
}
