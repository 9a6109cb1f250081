package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.Stream;
import org.kronflow.mpi.Communicator;

/**
 * A symmetric matrix as a diagonal, weighted squares {@code w a a'}, and cross terms. The squares are never added up, so
 * a steep term cannot round a gentle one away, and a dense row does not fill the matrix.
 */
final class Hessian {
    final double[] diagonal;
    final RowList squares = new RowList();
    /** A row with tag i, weight w and entries b stands for {@code w (e_i b' + b e_i')}. */
    final RowList crosses = new RowList();
    /** The magnitude of the diagonal of the cost's part alone. */
    final double[] costDiagonal;
    /** What the rounding of the squares' arguments adds to Newton's decrement. */
    double noise;

    /** Where the variables of the agent in hand lie. */
    int[] places = new int[0];
    /** Whether the terms that now arrive are the cost's. */
    boolean ofCost;
    /** Past so many entries no more are taken, and the matrix is of no use. */
    double most = Double.POSITIVE_INFINITY;

    Hessian(int variables) {
        diagonal = new double[variables];
        costDiagonal = new double[variables];
    }

    void clear() {
        Arrays.fill(diagonal, 0);
        Arrays.fill(costDiagonal, 0);
        squares.clear();
        crosses.clear();
        noise = 0;
    }

    double entries() {
        return (double) squares.entries() + crosses.entries();
    }

    boolean isFull() {
        return entries() > most;
    }

    /** Along the gradient of a value of this magnitude. */
    void addSquare(double weight, SparseVector a, double magnitude) {
        noise += Math.abs(weight) * Math.pow(Tolerances.ROUNDING * magnitude, 2);
        for (int p = 0; p < a.count && ofCost; p++) {
            costDiagonal[places[a.indices[p]]] += Math.abs(weight) * Math.pow(a.values[a.indices[p]], 2);
        }
        if (a.count == 1) {
            diagonal[places[a.indices[0]]] += weight * Math.pow(a.values[a.indices[0]], 2);
        } else if (a.count > 1) {
            squares.add(0, weight, a, places);
        }
    }

    void addSquare(double weight, RowList rows, int row) {
        int first = rows.starts[row];
        if (rows.starts[row + 1] == first + 1) {
            diagonal[rows.columns[first]] += weight * rows.values[first] * rows.values[first];
        } else if (rows.starts[row + 1] > first) {
            squares.add(0, weight, rows, row);
        }
    }

    /** Adds {@code weight (a b' + b a')}. */
    void addCross(double weight, SparseVector a, SparseVector b) {
        for (int p = 0; p < a.count && b.count > 0 && !isFull(); p++) {
            int i = a.indices[p];
            crosses.add(places[i], weight * a.values[i], b, places);
            costDiagonal[places[i]] += ofCost ? Math.abs(2 * weight * a.values[i] * b.values[i]) : 0;
        }
    }

    void sumOver(Communicator ranks) {
        double[] total = {noise};
        Stream.of(diagonal, costDiagonal, total).forEach(values -> ranks.sum(values, values.length));
        noise = total[0];
        squares.gather(ranks);
        crosses.gather(ranks);
    }

    /** The whole diagonal, with every term taken as positive. */
    double[] grossDiagonal() {
        double[] gross = Arrays.stream(diagonal).map(Math::abs).toArray();
        for (int row = 0; row < squares.count; row++) {
            for (int p = squares.starts[row]; p < squares.starts[row + 1]; p++) {
                gross[squares.columns[p]] += Math.abs(squares.weights[row]) * squares.values[p] * squares.values[p];
            }
        }
        for (int row = 0; row < crosses.count; row++) {
            for (int p = crosses.starts[row]; p < crosses.starts[row + 1]; p++) {
                gross[crosses.tags[row]] += crosses.columns[p] == crosses.tags[row]
                        ? Math.abs(2 * crosses.weights[row] * crosses.values[p])
                        : 0;
            }
        }
        return gross;
    }

    /** Writes the product with v, and returns {@code v' H v}, which is added up term by term and so cancels nothing. */
    double multiply(double[] out, double[] v) {
        double form = 0;
        for (int k = 0; k < v.length; k++) {
            out[k] = diagonal[k] * v[k];
            form += out[k] * v[k];
        }
        for (int row = 0; row < squares.count; row++) {
            double along = squares.dot(row, v);
            squares.addTo(row, squares.weights[row] * along, out);
            form += squares.weights[row] * along * along;
        }
        for (int row = 0; row < crosses.count; row++) {
            int i = crosses.tags[row];
            double along = crosses.weights[row] * crosses.dot(row, v);
            out[i] += along;
            crosses.addTo(row, crosses.weights[row] * v[i], out);
            form += 2 * along * v[i];
        }
        return form;
    }
}
