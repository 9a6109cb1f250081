package org.kronflow.newton;

import java.util.Arrays;

/**
 * Guesses how large each variable and each row's terms are going to be, which a start of zero does not show. In
 * logarithms, the rows' scaled slopes and offsets come as near to 1 as they can (Curtis and Reid, 1972).
 */
final class Equilibration {
    private static final int MOST_PASSES = 100;
    /** The passes end when no size changes by more than about this share. */
    private static final double SETTLED = 0.05;
    /** An offset below this share of its row's terms is rounding. */
    private static final double NO_OFFSET = 1e-9;

    /** Files written for other solvers say 1e20 or more for a bound that is absent, and that tells nothing of sizes. */
    private static final double NO_BOUND = 1e19;

    private final Evaluation at;
    private final RowList rows;
    private final double[] logSlopes;
    private final double[] logSizes;

    Equilibration(Evaluation at) {
        this.at = at;
        rows = at.jacobian;
        logSlopes = Arrays.stream(rows.values, 0, rows.entries())
                .map(slope -> Math.log(Math.abs(slope)))
                .toArray();
        logSizes = new double[at.x.length];
        for (int pass = 0; pass < MOST_PASSES; pass++) {
            if (fit() < SETTLED) {
                break;
            }
        }
    }

    /** Moves each variable's size to what its rows ask on average, and returns the largest move. */
    private double fit() {
        double[] moves = new double[logSizes.length];
        int[] counts = new int[logSizes.length];
        double level = 0;
        int offsets = 0;
        for (int row = 0; row < rows.count; row++) {
            double offset = Math.abs(at.excess[rows.tags[row]]);
            boolean hasOffset = offset > NO_OFFSET * at.magnitude[rows.tags[row]] && offset < NO_BOUND;
            int terms = 0;
            double sum = 0;
            for (int p = rows.starts[row]; p < rows.starts[row + 1]; p++) {
                terms += Double.isFinite(logSlopes[p]) ? 1 : 0;
                sum += Double.isFinite(logSlopes[p]) ? logTerm(p) : 0;
            }
            if (terms == 0 || (terms == 1 && !hasOffset)) {
                continue;
            }
            level += hasOffset ? Math.log(offset) - sum / terms : 0;
            offsets += hasOffset ? 1 : 0;
            double mean = hasOffset ? (sum + Math.log(offset)) / (terms + 1) : sum / terms;
            for (int p = rows.starts[row]; p < rows.starts[row + 1]; p++) {
                moves[rows.columns[p]] += Double.isFinite(logSlopes[p]) ? mean - logTerm(p) : 0;
                counts[rows.columns[p]]++;
            }
        }
        // Only offsets tie the sizes to a level, and they may be few, so the level is set at once.
        double largest = 0;
        for (int k = 0; k < logSizes.length; k++) {
            double move = counts[k] == 0 ? 0 : moves[k] / counts[k] + 0.5 * level / Math.max(1, offsets);
            logSizes[k] += move;
            largest = Math.max(largest, Math.abs(move));
        }
        return largest;
    }

    private double logTerm(int entry) {
        return logSlopes[entry] + logSizes[rows.columns[entry]];
    }

    /** Writes each row's largest term, and raises the extent of each variable that some row has. */
    void write(double[] rowSizes, double[] extents) {
        for (int row = 0; row < rows.count; row++) {
            for (int p = rows.starts[row]; p < rows.starts[row + 1]; p++) {
                if (Double.isFinite(logSlopes[p])) {
                    rowSizes[rows.tags[row]] = Math.max(rowSizes[rows.tags[row]], Math.exp(logTerm(p)));
                    extents[rows.columns[p]] = Math.max(extents[rows.columns[p]], Math.exp(logSizes[rows.columns[p]]));
                }
            }
        }
    }
}
