package org.kronflow.newton;

import java.util.Arrays;
import org.kronflow.kernel.Dense;
import org.kronflow.mpi.Communicator;

/**
 * The upper triangle of a symmetric matrix. When precise, an entry is the sum of two doubles, so that a steep term
 * cannot round a gentle one away: curvatures may then differ by 1e26, in any direction.
 */
final class Curvatures {
    final double[][] high;
    private final double[][] low;
    private final double[] scaled;
    private final double[] diagonal;
    /** A diagonal entry with what elimination has brought into it, to which its rounding is proportional. */
    private final double[] gross;

    private boolean precise;
    private int size;

    /** The least pivot so far, as a share of its diagonal entry. */
    double weakest;

    /** Whether some pivot had to be raised. */
    boolean raised;

    /** What the cost could still fall along directions whose curvature once showed, and is now lost in rounding. */
    double doubt;

    Curvatures(int capacity) {
        high = new double[capacity][capacity];
        low = new double[capacity][capacity];
        scaled = new double[capacity];
        diagonal = new double[capacity];
        gross = new double[capacity];
    }

    void clear(int order, boolean twoDoubles) {
        size = order;
        precise = twoDoubles;
        for (int i = 0; i < size; i++) {
            Arrays.fill(high[i], i, size, 0);
            gross[i] = 0;
            Arrays.fill(low[i], i, precise ? size : i, 0);
        }
    }

    /** Adds {@code weight a a'}. */
    void addSquare(double weight, SparseVector a) {
        double root = Math.sqrt(Math.abs(weight));
        double sign = Math.signum(weight);
        int[] indices = a.indices;
        int count = a.count;
        for (int p = 0; p < count; p++) {
            scaled[p] = root * a.values[indices[p]];
        }
        for (int p = 0; p < count; p++) {
            double factor = sign * scaled[p];
            double[] row = high[indices[p]];
            if (!precise) {
                for (int q = p; q < count; q++) {
                    row[indices[q]] += factor * scaled[q];
                }
                continue;
            }
            double[] rest = low[indices[p]];
            for (int q = p; q < count; q++) {
                double product = factor * scaled[q];
                accumulate(row, rest, indices[q], product, Math.fma(factor, scaled[q], -product));
            }
        }
    }

    /** Adds {@code weight (a b' + b a')}. */
    void addCross(double weight, SparseVector a, SparseVector b) {
        for (int p = 0; p < a.count; p++) {
            for (int q = 0; q < b.count; q++) {
                int i = a.indices[p];
                int j = b.indices[q];
                add(i, j, (i == j ? 2 : 1) * weight * a.values[i] * b.values[j], 0);
            }
        }
    }

    void add(int i, int j, double value, double rest) {
        int row = Math.min(i, j);
        if (precise) {
            accumulate(high[row], low[row], Math.max(i, j), value, rest);
        } else {
            high[row][Math.max(i, j)] += value;
        }
    }

    private static void accumulate(double[] high, double[] low, int j, double value, double rest) {
        double sum = high[j] + value;
        double taken = sum - high[j];
        low[j] += high[j] - (sum - taken) + (value - taken) + rest;
        high[j] = sum;
    }

    /** Adds a multiple of another matrix's rows from {@code first} on; its row {@code first + k} is {@code places[k]} here. */
    void addTail(double sign, Curvatures other, int first, int[] places) {
        for (int i = first; i < other.size; i++) {
            double[] row = other.high[i];
            double[] rest = other.low[i];
            gross[places[i - first]] += other.gross[i];
            for (int j = i; j < other.size; j++) {
                if (row[j] != 0 || (precise && rest[j] != 0)) {
                    add(places[i - first], places[j - first], sign * row[j], sign * rest[j]);
                }
            }
        }
    }

    /** Raises each diagonal entry by this share of itself. */
    void damp(double share) {
        for (int k = 0; k < size; k++) {
            add(k, k, share * Math.abs(high[k][k]), 0);
        }
    }

    /** The high parts are first cut to a grid on which their sum is exact. */
    void sumOver(Communicator ranks) {
        if (ranks.size() == 1) {
            return;
        }
        for (int i = 0; i < size; i++) {
            diagonal[i] = Math.abs(high[i][i]);
        }
        ranks.sum(diagonal, size);
        ranks.sum(gross, size);
        for (int i = 0; i < size; i++) {
            for (int j = i; j < size && precise; j++) {
                double anchor = Math.scalb(3.0, Math.getExponent(Math.sqrt(diagonal[i]) * Math.sqrt(diagonal[j])) + 2);
                double cut = high[i][j] + anchor - anchor;
                low[i][j] += high[i][j] - cut;
                high[i][j] = cut;
            }
            ranks.sum(high[i], size);
            if (precise) {
                ranks.sum(low[i], size);
            }
        }
    }

    /**
     * Eliminates the first variables, from the matrix and from a gradient. Row k is left holding its pivot, then its
     * multipliers. No pivot is less than its floor. A direction that has no curvature gets a long step, 1e8
     * times its extent. If it has no slope either, as where two columns of data are equal, it is held still; a slope is
     * none if it is rounding beside the stage's energy. {@code bent} marks the variables that have ever had a
     * curvature, and are never held: theirs may be merely dwarfed by a tight limit's.
     */
    void eliminate(int count, double[] gradient, double[] floors, double[] extents, Stage stage, double[] bent) {
        double energy = stage.get(Stage.Key.ENERGY);
        weakest = 1;
        raised = false;
        doubt = 0;

        for (int k = 0; k < size; k++) {
            diagonal[k] = Math.abs(high[k][k]);
            gross[k] = Math.max(gross[k], diagonal[k]);
        }
        for (int k = 0; k < count; k++) {
            double[] row = high[k];
            double[] rest = low[k];
            for (int j = k; j < size && precise; j++) {
                double small = rest[j];
                rest[j] = 0;
                accumulate(row, rest, j, small, 0);
            }
            if (diagonal[k] > 0 || row[k] < 0) {
                weakest = Math.min(weakest, row[k] / diagonal[k]);
            }
            double rounding = (precise ? 1e-30 : 1e-14) * gross[k];
            double pivot = Math.max(row[k], floors[k]);
            double slope = Math.abs(gradient[k]);
            if (pivot > rounding + (stage.withCost() ? 1e-24 : 1e-20) * gross[k]) {
                bent[k] = 1;
                energy += slope / pivot * slope;
            } else if (bent[k] == 0 && slope < 1e-13 * Math.sqrt(gross[k]) * Math.sqrt(energy)) {
                pivot = gross[k];
            } else if (pivot <= rounding) {
                double extent = Math.max(1, extents[k]);
                doubt += precise && bent[k] > 0 && gross[k] > 0 ? slope * extents[k] : 0;

                pivot = Math.max(
                        Math.max(Math.abs(row[k]), rounding),
                        1e-8 * Math.max(slope, stage.barrier() / extent) / extent);
            }
            raised |= pivot != row[k];
            double pivotRest = precise && pivot == row[k] ? rest[k] : 0;
            for (int i = k + 1; i < size; i++) {
                if (row[i] == 0) {
                    continue;
                }
                double factor = row[i] / pivot;
                if (precise) {
                    double factorRest = (Math.fma(-factor, pivot, row[i]) + rest[i] - factor * pivotRest) / pivot;
                    subtract(high[i], low[i], factor, factorRest, row, rest, i, size);
                } else {
                    Dense.add(high[i], i, -factor, row, i, size - i);
                }
                gradient[i] -= factor * gradient[k];
                row[i] = factor;
                gross[i] += factor * diagonal[k] * factor;
            }
            row[k] = pivot;
        }
    }

    private static void subtract(
            double[] high,
            double[] low,
            double factor,
            double factorRest,
            double[] row,
            double[] rest,
            int from,
            int to) {
        for (int j = from; j < to; j++) {
            double product = factor * row[j];
            accumulate(
                    high,
                    low,
                    j,
                    -product,
                    Math.fma(-factor, row[j], product) - factor * rest[j] - factorRest * row[j]);
        }
    }

    /** After {@link #eliminate}: given the step of the remaining variables, finds that of the eliminated ones. */
    void substitute(int count, double[] gradient, double[] step) {
        for (int k = count - 1; k >= 0; k--) {
            step[k] = -gradient[k] / high[k][k] - Dense.dot(high[k], k + 1, step, k + 1, size - k - 1);
        }
    }

    /** The largest diagonal entry over the least pivot that is more than rounding. The matrix is overwritten. */
    double condition() {
        double most = 0;
        double least = Double.POSITIVE_INFINITY;
        for (int k = 0; k < size; k++) {
            diagonal[k] = high[k][k];
            most = Math.max(most, diagonal[k]);
        }
        for (int k = 0; k < size; k++) {
            double[] row = high[k];
            if (row[k] > 1e-13 * diagonal[k] && row[k] > 0) {
                least = Math.min(least, row[k]);
                for (int i = k + 1; i < size; i++) {
                    Dense.add(high[i], i, -row[i] / row[k], row, i, size - i);
                }
            }
        }
        return most / least > 1 ? most / least : 1;
    }
}
