package org.kronflow.newton;

/** One gradient, gathered entry by entry. */
final class SparseVector {
    final int[] indices;
    final double[] values;
    private final boolean[] listed;
    int count;

    SparseVector(int length) {
        indices = new int[length];
        values = new double[length];
        listed = new boolean[length];
    }

    void clear() {
        for (int p = 0; p < count; p++) {
            values[indices[p]] = 0;
            listed[indices[p]] = false;
        }
        count = 0;
    }

    void add(int index, double value) {
        values[index] += value;
        if (!listed[index]) {
            listed[index] = true;
            indices[count++] = index;
        }
    }
}
