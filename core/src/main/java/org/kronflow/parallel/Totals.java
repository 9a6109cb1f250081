package org.kronflow.parallel;

import java.util.Arrays;
import org.kronflow.tile.Tile;

/** Global sums and maxima. Each tile fills its own slots, and they are added in tile order whatever thread ran them. */
public final class Totals {
    private final Domain domain;
    private final int sums;
    private final int slots;
    private final double[] partial;
    private final double[] sum;
    private final double[] max;

    public Totals(Domain domain, int sums, int maxima) {
        this.domain = domain;
        this.sums = sums;
        slots = sums + maxima;
        partial = new double[domain.tileCount() * slots];
        sum = new double[sums];
        max = new double[maxima];
    }

    public void add(Tile tile, int slot, double value) {
        partial[tile.index() * slots + slot] += value;
    }

    /** Offers a non-negative value to a maximum. NaN counts as infinity. */
    public void raise(Tile tile, int slot, double value) {
        int at = tile.index() * slots + sums + slot;
        partial[at] = Double.isNaN(value) ? Double.POSITIVE_INFINITY : Math.max(partial[at], value);
    }

    /** Combines what the tiles of all ranks gave since the last call. */
    public void collect() {
        Arrays.fill(sum, 0);
        Arrays.fill(max, 0);
        for (int at = 0; at < partial.length; at += slots) {
            for (int k = 0; k < sums; k++) {
                sum[k] += partial[at + k];
            }
            for (int k = 0; k < max.length; k++) {
                max[k] = Math.max(max[k], partial[at + sums + k]);
            }
        }
        Arrays.fill(partial, 0);
        if (sums > 0) {
            domain.ranks().sum(sum, sums);
        }
        if (max.length > 0) {
            domain.ranks().max(max, max.length);
        }
    }

    public double sum(int slot) {
        return sum[slot];
    }

    public double max(int slot) {
        return max[slot];
    }
}
