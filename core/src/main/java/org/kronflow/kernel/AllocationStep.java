package org.kronflow.kernel;

/**
 * The whole elementwise part of an Euler step of the allocation flow. It has too many operands for a signature, so they
 * are bound by role. Its arithmetic is, operation for operation, that of the composed kernels.
 */
public final class AllocationStep {
    public static final int X = 0;
    public static final int W = 1;
    public static final int S = 2;
    public static final int U = 3;
    public static final int NEXT_S = 4;
    public static final int NEXT_U = 5;
    public static final int LS = 6;
    public static final int LU = 7;
    public static final int DEMAND = 8;
    public static final int LOWER = 9;
    public static final int UPPER = 10;
    public static final int SQUARE = 11;
    public static final int SLOPE = 12;
    public static final int KINK = 13;
    public static final int WEIGHT = 14;
    public static final int TIE = 15;

    /** Twice the room that is needed keeps two workers' operands off one cache line. */
    private final double[][] a = new double[32][];

    private final int[] at = new int[32];
    private double h;
    private double k1;
    private double k2;
    private double k3;

    public void gains(double h, double k1, double k2, double k3) {
        this.h = h;
        this.k1 = k1;
        this.k2 = k2;
        this.k3 = k3;
    }

    @SuppressWarnings("ReferenceEquality")
    public void bind(int role, double[] data, int offset) {
        // Storing a reference costs a collector's barrier, and most are the same from tile to tile.
        if (a[role] != data) {
            a[role] = data;
        }
        at[role] = offset;
    }

    public void run(int n, boolean kinked) {
        int done = 0;
        if (Kernels.wide(n)) {
            done = VectorAllocationStep.run(a, at, h, k1, k2, k3, kinked, n);
        }
        for (int i = done; i < n; i++) {
            double x = get(X, i);
            double y = clamp(x, i);
            double g = get(SLOPE, i) + 2 * get(SQUARE, i) * y;
            if (kinked) {
                g += y > get(KINK, i) ? get(WEIGHT, i) : y < get(KINK, i) ? -get(WEIGHT, i) : get(TIE, i);
            }
            x += h * (y - x + get(S, i) - g);
            double w = get(W, i) + h * (-k3 * get(LU, i));
            a[NEXT_S][at[NEXT_S] + i] = get(S, i) + h * (k1 * get(U, i) - k2 * get(LS, i));
            a[NEXT_U][at[NEXT_U] + i] = w - clamp(x, i) + get(DEMAND, i);
            a[X][at[X] + i] = x;
            a[W][at[W] + i] = w;
        }
    }

    private double get(int role, int i) {
        return a[role][at[role] + i];
    }

    private double clamp(double x, int i) {
        double raised = x < get(LOWER, i) ? get(LOWER, i) : x;
        return get(UPPER, i) < raised ? get(UPPER, i) : raised;
    }
}
