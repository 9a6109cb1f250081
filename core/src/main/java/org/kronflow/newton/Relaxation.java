package org.kronflow.newton;

import java.util.stream.IntStream;

/** Sets the rows' shifts between steps: when a row is admitted, when it can do without one, and when the cost comes in. */
record Relaxation(Model model, Iterate state) {
    /** Admits the rows that can now be evaluated, each at the centre of its own barrier, and keeps shifts above rounding. */
    void review(Evaluation at) {
        boolean guarded = true;
        for (int row = 0; row < model.rows; row++) {
            if (model.kinds[row].isGuard()) {
                review(at, row);
                guarded &= state.isAdmitted(row) && state.shifts[row] == 0;
            }
        }
        for (int row = 0; row < model.rows; row++) {
            if (model.kinds[row] == Model.RowKind.AFFINE || (guarded && !model.kinds[row].isGuard())) {
                review(at, row);
            }
        }
    }

    private void review(Evaluation at, int row) {
        if (!state.isAdmitted(row)) {
            if (!Double.isFinite(at.excess[row])) {
                return;
            }
            admit(at, row);
        }
        if (model.kinds[row].isGuard() && -at.excess[row] > Tolerances.OWN_SLACK * state.slack(at, row)) {
            setShift(at, row, 0);
        }
        if (state.shifts[row] > 0) {
            state.shifts[row] = Math.max(state.shifts[row], state.leastShift(at, row));
        }
        // Past its length the damping pulls, and a pull on a curved row would not be convex.
        double reach = model.kinds[row].isCurved() ? 1 : Tolerances.DAMPING_REACH;
        state.lengths[row] = Math.max(state.lengths[row], state.slack(at, row) / reach);
    }

    private void admit(Evaluation at, int row) {
        double size = Math.max(
                Math.max(Math.abs(at.excess[row]), Tolerances.LEAST_SIZE * at.magnitude[row]), state.sizes[row]);
        state.sizes[row] = size > 0 && Double.isFinite(size) ? size : 1;
        state.shifts[row] = Tolerances.FIRST_SHIFT * state.sizes[row];
        state.lengths[row] = state.slack(at, row);
        state.multipliers[row] = state.mu.get() / state.lengths[row];
    }

    /** Keeps the product of the slack and the multiplier. */
    private void setShift(Evaluation at, int row, double shift) {
        double product = state.multipliers[row] * state.slack(at, row);
        state.shifts[row] = shift;
        state.multipliers[row] = product / state.slack(at, row);
    }

    /**
     * Rows that are stretched far past their lengths show that the sizes were guessed too small, and that blocks every
     * step. Then all rows are admitted afresh, with more room.
     */
    void widenIfCramped(Evaluation at) {
        if (IntStream.range(0, model.rows)
                .noneMatch(row ->
                        state.isAdmitted(row) && state.slack(at, row) > Tolerances.STRETCHED * state.lengths[row])) {
            return;
        }
        for (int row = 0; row < model.rows; row++) {
            if (state.isAdmitted(row)) {
                state.lengths[row] *= Tolerances.WIDENING;
                state.shifts[row] =
                        state.shifts[row] == 0 ? 0 : Math.max(state.shifts[row], state.lengths[row] + at.excess[row]);
                state.multipliers[row] = state.mu.get() / state.slack(at, row);
            }
        }
    }

    /** Whether every row is met, to its rounding. */
    boolean isFeasible(Evaluation at) {
        return IntStream.range(0, model.rows)
                .allMatch(row -> state.isAdmitted(row)
                        && (model.kinds[row].isGuard()
                                ? state.shifts[row] == 0
                                : at.excess[row] <= 2 * state.leastShift(at, row)));
    }

    /** The largest violation, as a share of its row's size. */
    double violation(Evaluation at) {
        return IntStream.range(0, model.rows)
                .mapToDouble(row ->
                        state.isAdmitted(row) ? (at.excess[row] - 2 * state.leastShift(at, row)) / state.sizes[row] : 1)
                .reduce(0, Math::max);
    }

    /** At a feasible point: rows with room of their own lose their shifts, and the others get enough to move in. */
    void reopen(Evaluation at) {
        for (int row = 0; row < model.rows; row++) {
            double slack = state.slack(at, row);
            if (slack > Tolerances.THIN * state.terms(at, row)) {
                state.sizes[row] = Math.min(state.sizes[row], Tolerances.SIZE_PER_SLACK * slack);
            }
            double room = Tolerances.REOPENED_SHIFT * state.sizes[row];
            if (!model.kinds[row].isGuard()) {
                setShift(
                        at,
                        row,
                        -at.excess[row] > Math.max(room, state.shifts[row]) ? 0 : Math.max(room, state.shifts[row]));
            }
        }
    }
}
