package org.kronflow.parallel;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.kronflow.Hashing;
import org.kronflow.kernel.Eigenvalues;
import org.kronflow.tile.Field;

/** Extreme eigenvalues of a symmetric operator on fields. */
public final class Lanczos {
    /** out = A x. */
    @FunctionalInterface
    public interface Operator {
        void apply(Field out, Field x);
    }

    private static final double TOLERANCE = 1e-10;

    private final Domain domain;
    private final IntUnaryOperator agentId;
    private final int limit;
    private final Field previous;
    private final Field current;
    private final Field next;
    private final Field products;
    private final Totals totals;
    private double[] diagonal = new double[64];
    private double[] off = new double[64];
    private int size;
    private boolean converged = true;
    private boolean reproducible;

    public Lanczos(Domain domain, int width, IntUnaryOperator agentId, int limit) {
        this.domain = domain;
        this.agentId = agentId;
        this.limit = limit;
        previous = domain.field(width);
        current = domain.field(width);
        next = domain.field(width);
        products = domain.scratch(width);
        totals = new Totals(domain, 1, 1);
    }

    /** Whether every value so far settled within the limit of iterations. */
    public boolean converged() {
        return converged;
    }

    public double largest(Operator operator) {
        return extreme(operator, true);
    }

    public double least(Operator operator) {
        return extreme(operator, false);
    }

    private double extreme(Operator operator, boolean largest) {
        restart();
        double value = Double.NaN;
        double scale = 0;
        for (int checkAt = 16; ; ) {
            iterate(operator);
            scale = Math.max(scale, Math.abs(diagonal[size - 1]));
            boolean exhausted = !(off[size - 1] > 1e-13 * scale);
            boolean stopped =
                    size == limit || domain.maxOverRanks(domain.interruption().isOverdue() ? 1 : 0) > 0;
            if (exhausted || size == checkAt || stopped) {
                double last = value;
                value = Eigenvalues.ofTridiagonal(diagonal, off, size, largest ? size - 1 : 0);
                if (exhausted || Math.abs(value - last) <= TOLERANCE * Math.abs(value) + 1e-15 * scale) {
                    return value;
                }
                if (stopped) {
                    converged = false;
                    return value;
                }
                checkAt = size + Math.max(16, size / 4);
            }
        }
    }

    /** The eigenvector of the least eigenvalue, built by running the recurrence a second time. */
    public Field leastVector(Operator operator) {
        double value = least(operator);
        double shift = value - 1e-9 * (Math.abs(value) + Math.abs(diagonal[0]));
        int n = size;
        double[] weights = new double[n];
        double[] pivots = new double[n];
        weights[0] = 1;
        for (int pass = 0; pass < 2; pass++) {
            for (int i = 0; i < n; i++) {
                pivots[i] = diagonal[i] - shift - (i > 0 ? off[i - 1] * off[i - 1] / pivots[i - 1] : 0);
                if (i > 0) {
                    weights[i] -= off[i - 1] / pivots[i - 1] * weights[i - 1];
                }
            }
            for (int i = n - 1; i >= 0; i--) {
                weights[i] = (weights[i] - (i + 1 < n ? off[i] * weights[i + 1] : 0)) / pivots[i];
            }
        }
        Field vector = domain.field(current.width());
        restart();
        for (double weight : weights) {
            domain.sweep(tile -> tile.combine(vector, 1, vector, weight, current));
            iterate(operator);
        }
        return vector;
    }

    private void restart() {
        size = 0;
        for (int c = 0; c < current.width(); c++) {
            for (int i = 0; i < domain.owned(); i++) {
                current.set(i, c, Hashing.uniform(c, agentId.applyAsInt(i)) - 0.5);
                previous.set(i, c, 0);
            }
        }
        double length = Math.sqrt(dot(current, current));
        domain.sweep(tile -> tile.affine(current, 1 / length, current, 0));
    }

    private void iterate(Operator operator) {
        if (size == diagonal.length) {
            diagonal = Arrays.copyOf(diagonal, 2 * size);
            off = Arrays.copyOf(off, 2 * size);
        }
        operator.apply(next, current);
        double alpha = dot(next, current);
        double back = size == 0 ? 0 : off[size - 1];
        domain.sweep(tile -> tile.combine(next, 1, next, -alpha, current, -back, previous));
        double beta = Math.sqrt(dot(next, next));
        domain.sweep(tile -> tile.affine(previous, 1 / beta, next, 0));
        previous.swap(current);
        diagonal[size] = alpha;
        off[size++] = beta;
    }

    /** Gives the same bits for any number of ranks, by rounding each sum's terms to a grid on which it is exact. */
    public Lanczos reproducible() {
        reproducible = true;
        return this;
    }

    public double dot(Field x, Field y) {
        if (!reproducible) {
            domain.sweep(tile -> totals.add(tile, 0, tile.dot(x, y)));
            totals.collect();
            return totals.sum(0);
        }
        domain.sweep(tile -> {
            tile.multiply(products, x, y);
            totals.add(tile, 0, (double) tile.count() * products.width());
            totals.raise(tile, 0, tile.maxAbs(products));
        });
        totals.collect();
        double anchor = Math.scalb(3.0, Math.getExponent(totals.max(0) * totals.sum(0)) + 1);
        domain.sweep(tile -> {
            tile.multiply(products, x, y);
            tile.affine(products, 1, products, anchor);
            tile.affine(products, 1, products, -anchor);
            for (int c = 0; c < products.width(); c++) {
                totals.add(tile, 0, tile.sum(products, c));
            }
        });
        totals.collect();
        return totals.sum(0);
    }
}
