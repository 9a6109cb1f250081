package org.kronflow.prox;

import java.util.Arrays;
import org.kronflow.Heap;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;

/** The dual active-set method of Goldfarb and Idnani, for the nearest point of an intersection of halfspaces. */
final class ActiveSet {
    private final int n;
    private final int capacity;
    private final double[] normals;
    private final double[] basis;
    private final double[] triangle;
    private final double[] multipliers;
    private final double[] shift;
    private int size;

    ActiveSet(int n, int most) {
        this.n = n;
        capacity = most + 1;
        normals = new double[Heap.length((double) capacity * n, "an intersection of sets")];
        basis = new double[capacity * n];
        triangle = new double[capacity * capacity];
        multipliers = new double[capacity];
        shift = new double[capacity];
    }

    void clear() {
        size = 0;
    }

    /** Moves x onto a violated face, dropping faces that stop pushing. Returns false if no move can reach it. */
    boolean add(double[] x, double[] normal, double level) {
        double pushed = 0;
        while (true) {
            System.arraycopy(normal, 0, normals, size * n, n);
            double length = orthogonalise(size);
            int blocking = -1;
            double partial = Double.POSITIVE_INFINITY;
            for (int j = size - 1; j >= 0; j--) {
                double sum = triangle[size * capacity + j];
                for (int later = j + 1; later < size; later++) {
                    sum -= triangle[later * capacity + j] * shift[later];
                }
                shift[j] = sum / triangle[j * capacity + j];
                if (shift[j] > 1e-14 && multipliers[j] / shift[j] < partial) {
                    partial = multipliers[j] / shift[j];
                    blocking = j;
                }
            }
            boolean movable = length > 0 && size + 1 < capacity;
            double full =
                    movable ? (Dense.dot(normal, 0, x, 0, n) - level) / (length * length) : Double.POSITIVE_INFINITY;
            double step = Math.min(full, partial);
            if (!Double.isFinite(step)) {
                return false;
            }
            if (movable) {
                Dense.add(x, 0, -step * length, basis, size * n, n);
            }
            Dense.add(multipliers, 0, -step, shift, 0, size);
            pushed += step;
            if (full <= partial) {
                multipliers[size++] = pushed;
                return true;
            }
            drop(blocking);
        }
    }

    /**  Returns the length of what the earlier normals do not span, or 0 if that is rounding. */
    private double orthogonalise(int j) {
        System.arraycopy(normals, j * n, basis, j * n, n);
        Arrays.fill(triangle, j * capacity, j * capacity + j, 0);
        double length = Dense.orthogonalise(basis, 0, j, n, triangle, j * capacity);
        if (length <= 1e-12 * Dense.maxAbs(normals, j * n, n)) {
            return 0;
        }
        Linear.affine(basis, j * n, 1 / length, basis, j * n, 0, n);
        triangle[j * capacity + j] = length;
        return length;
    }

    private void drop(int j) {
        size--;
        System.arraycopy(normals, (j + 1) * n, normals, j * n, (size - j) * n);
        System.arraycopy(multipliers, j + 1, multipliers, j, size - j);
        for (int later = j; later < size; later++) {
            orthogonalise(later);
        }
    }
}
