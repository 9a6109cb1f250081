package org.kronflow.formula;

import org.kronflow.Hashing;

/** Draws the rows of data that a stochastic gradient uses: so many of each agent's, all different, afresh in each round. */
public final class RowSampler {
    private static final int PAD = 16;

    private final int size;
    private final long seed;
    private final long[] keys;

    public RowSampler(int size, long seed, int workers) {
        this.size = size;
        this.seed = Hashing.mixText(seed, "rows");
        keys = new long[PAD * workers];
    }

    int size() {
        return size;
    }

    public void enter(int worker, long round) {
        keys[PAD * worker] = Hashing.mix(seed, round);
    }

    /** By Floyd's method. Writes the rows' numbers and returns how many there are. {@code taken} is false before and after. */
    int draw(int[] drawn, boolean[] taken, int worker, int agent) {
        long key = Hashing.mix(keys[PAD * worker], agent);
        int count = Math.min(size, taken.length);
        for (int k = 0, last = taken.length - count; k < count; k++, last++) {
            int row = (int) (Hashing.uniform(key, k) * (last + 1));
            drawn[k] = taken[row] ? last : row;
            taken[drawn[k]] = true;
        }
        for (int k = 0; k < count; k++) {
            taken[drawn[k]] = false;
        }
        return count;
    }
}
