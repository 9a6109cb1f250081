package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.DoubleDoubles;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Domain;

/**
 * Solves Newton's equations. With the squares as rows B and weights w, it factorises {@code [E B'; B -1/w]}, whose Schur
 * complement is the Hessian. Where that would cost more than hundreds of products, conjugate gradients go first.
 */
final class LinearSolver {
    /** A factorisation this cheap is always taken, since no conditioning harms it. */
    private static final double CHEAP = 0.1 * Budget.SECOND;
    /** Conjugate gradients are tried if one factorisation would pay for so many of their iterations. */
    private static final double FEW_ITERATIONS = 200;

    private static final double MOST_ITERATIONS = 20_000;
    /** An ordering that takes longer than this foretells a factorisation that is out of reach. */
    private static final double MOST_ORDERING = 2 * Budget.SECOND;
    /** A square with less weight is left out, since the inverse of its weight could overflow. */
    private static final double LEAST_WEIGHT = 1e-250;

    /** The matrix is not positive definite, or could not be solved with. */
    static final class Breakdown extends RuntimeException {
        private static final long serialVersionUID = 1;

        Breakdown() {
            super(null, null, false, false);
        }
    }

    private final Domain domain;
    private final Budget budget;
    private Hessian matrix = new Hessian(0);
    private int[] first = new int[0];
    private int[] second = new int[0];
    private int nodes = -1;
    private double[] entries = new double[0];
    private double[] diagonal = new double[0];
    private int positiveSquares;
    private @Nullable SparseLdl ldl;
    private boolean factorised;
    /** How many vectors have been added up over all agents. */
    long sums;

    LinearSolver(Domain domain, Budget budget) {
        this.domain = domain;
        this.budget = budget;
    }

    /** Takes a matrix, which must stay as it is during the solves. */
    void load(Hessian next) {
        matrix = next;
        factorised = false;
        budget.spend(5 * matrix.entries());
        int n = matrix.diagonal.length;
        RowList squares = matrix.squares;
        RowList crosses = matrix.crosses;
        diagonal = Arrays.copyOf(matrix.diagonal, n + squares.count);
        entries = new double[(int) matrix.entries()];
        int[] from = new int[entries.length];
        int[] to = new int[entries.length];
        int count = 0;
        positiveSquares = 0;
        for (int row = 0; row < squares.count; row++) {
            boolean absent = Math.abs(squares.weights[row]) < LEAST_WEIGHT;
            diagonal[n + row] = absent ? 1 : -1 / squares.weights[row];
            positiveSquares += diagonal[n + row] < 0 ? 1 : 0;
            for (int p = squares.starts[row]; p < squares.starts[row + 1]; p++) {
                from[count] = n + row;
                to[count] = squares.columns[p];
                entries[count++] = absent ? 0 : squares.values[p];
            }
        }
        for (int row = 0; row < crosses.count; row++) {
            for (int p = crosses.starts[row]; p < crosses.starts[row + 1]; p++) {
                double value = crosses.weights[row] * crosses.values[p];
                if (crosses.columns[p] == crosses.tags[row]) {
                    diagonal[crosses.tags[row]] += 2 * value;
                } else {
                    from[count] = crosses.tags[row];
                    to[count] = crosses.columns[p];
                    entries[count++] = value;
                }
            }
        }
        if (nodes != diagonal.length
                || !Arrays.equals(from, 0, count, first, 0, first.length)
                || !Arrays.equals(to, 0, count, second, 0, second.length)) {
            analyse(Arrays.copyOf(from, count), Arrays.copyOf(to, count));
        }
    }

    private void analyse(int[] from, int[] to) {
        Budget ordering = new Budget(domain, Math.min(budget.left(), MOST_ORDERING + 100.0 * from.length));
        SparseLdl analysed = null;
        try {
            analysed = new SparseLdl(diagonal.length, from, to, ordering);
        } catch (Budget.Exceeded e) {
            if (e.interrupted || budget.left() <= MOST_ORDERING + 100.0 * from.length) {
                budget.spend(ordering.spent());
                throw e;
            }
        }
        ldl = analysed;
        nodes = diagonal.length;
        first = from;
        second = to;
        budget.spend(ordering.spent());
    }

    private double factorWork() {
        return ldl == null ? Double.POSITIVE_INFINITY : ldl.work();
    }

    private boolean prefersIterating() {
        return factorWork() > Math.max(CHEAP, FEW_ITERATIONS * ConjugateGradients.iterationWork(matrix));
    }

    /** About what the solves with the present matrix take. */
    double work() {
        return prefersIterating() ? 2 * FEW_ITERATIONS * ConjugateGradients.iterationWork(matrix) : factorWork();
    }

    double[] solve(DoubleDoubles right) {
        sums++;
        if (!factorised && prefersIterating()) {
            double each = ConjugateGradients.iterationWork(matrix);
            double before = budget.spent();
            double[] plain = IntStream.range(0, right.high.length)
                    .mapToDouble(right::normalise)
                    .toArray();
            double[] found = ConjugateGradients.solve(
                    matrix, plain, Math.min(MOST_ITERATIONS, 0.3 * factorWork() / each), budget);
            sums += Math.round((budget.spent() - before) / each);
            if (found != null) {
                return found;
            }
        }
        SparseLdl direct = ldl;
        // By Sylvester's law, the Hessian is definite exactly if only the positive squares give negative pivots.
        if (direct == null
                || Double.isInfinite(direct.work())
                || (!factorised && direct.factorise(diagonal, entries, budget) != positiveSquares)) {
            throw new Breakdown();
        }
        factorised = true;
        return direct.solve(right, budget);
    }
}
