package org.kronflow.kernel;

/** A fused loop as machine code. Array k is read and written from {@code at[k]} on. */
interface Loop {
    /** The most that one call may be given. */
    int MOST_ELEMENTS = 1 << 20;

    /** Does whole vectors only, and returns how many elements that was. */
    int vectors(double[][] arrays, int[] at, double[] scalars, int n);

    /** Does the elements from {@code from} up to n, one at a time. */
    void rest(double[][] arrays, int[] at, double[] scalars, int n, int from);
}
