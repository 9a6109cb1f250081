package org.kronflow.newton;

import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;
import org.kronflow.parallel.Budget;

/** Finds how far to go along a direction. The evaluation at the length that it returns is left in {@link #trial}. */
final class StepLength {
    Evaluation trial;
    private final Model model;
    private final Iterate state;
    private final Budget budget;
    /** How often the model has been evaluated. */
    long evaluations;

    StepLength(Model model, Iterate state, Budget budget) {
        this.model = model;
        this.state = state;
        this.budget = budget;
        trial = new Evaluation(model.variables, model.rows);
    }

    private void evaluate(Evaluation from, Direction step, double length, boolean withCost) {
        Linear.combine(trial.x, 0, 1, from.x, 0, length, step.x, 0, model.variables);
        model.evaluate(trial, withCost, budget);
        evaluations++;
    }

    /** Whether the trial has a cost, and every row keeps a fair share of the slack that its tangent promised. */
    private boolean isInterior(Evaluation from, Direction step, double length) {
        for (int row = 0; row < model.rows; row++) {
            double before = state.slack(from, row);
            double promised = Math.min(before, before + length * step.slacks[row]);
            double slack = state.slack(trial, row) + length * step.shifts[row];
            if (state.isAdmitted(row)
                    && !(slack > Tolerances.KEPT_SLACK * promised && slack > 0 && Double.isFinite(slack))) {
                return false;
            }
        }
        return trial.hasCost();
    }

    /** For a predictor step: the longest that stays inside, and along which the cost is about what its model says. */
    double ofPredictor(Evaluation from, Direction step, boolean withCost, double gap) {
        double length = Math.min(1, step.primalLimit(state, from, Tolerances.TO_BOUNDARY));
        double slope = Dense.dot(from.gradient, 0, step.x, 0, model.variables);
        for (int trials = 0; trials < Tolerances.TRIALS; trials++, length /= 2) {
            evaluate(from, step, length, withCost);
            double modelled = from.cost + length * (slope + length * step.decrement);
            if (isInterior(from, step, length) && trial.cost <= modelled + gap + rounding(from)) {
                return length;
            }
        }
        return 0;
    }

    private double rounding(Evaluation from) {
        return Tolerances.LEAST_SLACK * (from.costMagnitude + trial.costMagnitude);
    }

    /** For a centring step: one that meets the Wolfe conditions on the barrier function, found by bracketing. */
    double ofCentring(Evaluation from, Direction step, boolean withCost, double noise) {
        double longest = Math.min(Tolerances.LONGEST_STEP, step.primalLimit(state, from, Tolerances.TO_BOUNDARY));
        double low = 0;
        double high = Double.POSITIVE_INFINITY;
        double length = Math.min(1, longest);
        for (int trials = 1; trials <= Tolerances.TRIALS; trials++) {
            evaluate(from, step, length, withCost);
            double slope = isInterior(from, step, length) ? slope(from, step) : Double.NaN;
            if (!falls(from, step, length, slope, noise)) {
                high = length;
            } else if (slope >= -Tolerances.WOLFE * step.decrement - noise
                    || length >= longest
                    || high < 1.5 * length) {
                return length;
            } else {
                low = length;
            }
            // A step on a flat stretch can be too long by any factor, so the cuts grow.
            length = Double.isInfinite(high)
                    ? Math.min(longest, 2 * low)
                    : low > 0 ? Math.sqrt(low) * Math.sqrt(high) : Math.scalb(high, -trials);
        }
        evaluate(from, step, low, withCost);
        return low;
    }

    /** Values decide, except where they drown in rounding. Slopes stay accurate there. */
    private boolean falls(Evaluation from, Direction step, double length, double slope, double noise) {
        double change = trial.cost - from.cost;
        double rounding = rounding(from) + noise;
        for (int row = 0; row < model.rows; row++) {
            if (state.isAdmitted(row)) {
                double before = state.slack(from, row);
                double rise = from.excess[row] - trial.excess[row];
                double weight = state.complementarity(from, row, state.mu.get());
                change += state.mu.get() * rise / state.lengths[row] - weight * Math.log1p(rise / before);
                rounding += weight * Tolerances.ROUNDING * from.magnitude[row] / before;
            }
        }
        return !Double.isNaN(slope)
                && (change <= -Tolerances.ARMIJO * length * step.decrement - rounding
                        || (change <= rounding && slope <= Tolerances.WOLFE * step.decrement + noise));
    }

    /** Of the barrier function along the step, at the trial. */
    private double slope(Evaluation from, Direction step) {
        double slope = Dense.dot(trial.gradient, 0, step.x, 0, model.variables);
        for (int k = 0; k < trial.jacobian.count; k++) {
            int row = trial.jacobian.tags[k];
            if (state.isAdmitted(row)) {
                double weight = state.complementarity(from, row, state.mu.get());
                slope += (weight / state.slack(trial, row) - state.mu.get() / state.lengths[row])
                        * trial.jacobian.dot(k, step.x);
            }
        }
        return slope;
    }
}
