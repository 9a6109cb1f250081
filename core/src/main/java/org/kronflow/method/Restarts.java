package org.kronflow.method;

import java.util.Arrays;
import org.kronflow.parallel.Ledger;

/**
 * Reflected Halpern iteration pulls each iterate back towards an anchor. This decides when the anchor moves to the
 * present point, and what weight the primal side then gets against the dual.
 */
public final class Restarts {
    private static final int INNER = 0;
    private static final int TOTAL = 1;
    private static final int FIRST_RESIDUAL = 2;
    private static final int LAST_RESIDUAL = 3;
    private static final int WEIGHT = 4;

    private static final int REVIEW_EVERY = 10;

    /** A restart follows a fall of the residual to this share, or to the next one if it then rises. */
    private static final double SUFFICIENT = 0.25;

    private static final double NECESSARY = 0.8;

    /** No stretch between restarts lasts longer than this share of the run. */
    private static final double LONGEST_SHARE = 0.25;

    /** How far the weight may move from where it began, and in one restart. */
    private static final double RANGE = 1e12;

    private static final double STRIDE = 10;

    private final double[] saved;
    private final double firstWeight;

    public Restarts(Ledger ledger, double weight) {
        saved = ledger.numbers("restarts", 5);
        firstWeight = weight;
        saved[WEIGHT] = weight;
    }

    public double weight() {
        return saved[WEIGHT];
    }

    double firstWeight() {
        return firstWeight;
    }

    /** The share of the reflected point, as against the anchor, in this round. */
    public double share() {
        return (saved[INNER] + 1) / (saved[INNER] + 2);
    }

    /** How many rounds from now on need no review. */
    public long quietRounds() {
        return (REVIEW_EVERY - (long) saved[INNER] % REVIEW_EVERY) % REVIEW_EVERY;
    }

    /** Whether this round needs the fixed-point residual, which takes global sums. */
    public boolean reviews() {
        return saved[INNER] % REVIEW_EVERY == 0;
    }

    public boolean due(double residual) {
        if (saved[INNER] == 0) {
            saved[FIRST_RESIDUAL] = residual;
        }
        boolean stalled = residual <= NECESSARY * saved[FIRST_RESIDUAL] && residual > saved[LAST_RESIDUAL];
        saved[LAST_RESIDUAL] = residual;
        return saved[INNER] > 0
                && (residual <= SUFFICIENT * saved[FIRST_RESIDUAL]
                        || stalled
                        || saved[INNER] >= LONGEST_SHARE * saved[TOTAL]);
    }

    /** Moves the weight towards the one at which the two sides travelled equally far since the last restart. */
    public void rebalance(double balancing) {
        if (Double.isNaN(balancing)) {
            return;
        }
        double factor = Math.clamp(Math.sqrt(balancing / weight()), 1 / STRIDE, STRIDE);
        saved[WEIGHT] = Math.clamp(weight() * factor, firstWeight / RANGE, firstWeight * RANGE);
    }

    public void endRound(boolean restarted) {
        saved[INNER] = restarted ? 0 : saved[INNER] + 1;
        saved[TOTAL]++;
    }

    /** Begins anew, at the first weight or the present one. */
    public void reset(boolean keepWeight) {
        double weight = keepWeight ? weight() : firstWeight;
        Arrays.fill(saved, 0);
        saved[WEIGHT] = weight;
    }

    double rounds() {
        return saved[TOTAL];
    }
}
