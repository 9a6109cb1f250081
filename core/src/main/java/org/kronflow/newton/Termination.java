package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.kronflow.layout.Assessment;

/** Decides from a centring step, whose multipliers balance the forces, whether the method has an answer. */
record Termination(Model model, Iterate state, double tolerance) {
    /** By Farkas's lemma: multipliers whose forces cancel, and whose rows add up to more than zero, admit no point. */
    boolean provesInfeasible(Evaluation at, Direction centring) {
        double contradiction = 0;
        double doubt = centring.decrement;
        double gap = 0;
        double rounding = 0;
        for (int row = 0; row < model.rows; row++) {
            if (state.isAdmitted(row)) {
                double damping = state.mu.get() / state.lengths[row];
                double multiplier = state.multipliers[row] + centring.multipliers[row] - damping;
                contradiction += Math.max(0, multiplier) * (at.excess[row] - state.leastShift(at, row));
                doubt += Math.max(damping, -multiplier) * Math.max(state.slack(at, row), state.lengths[row]);
                gap += state.multipliers[row] * state.slack(at, row);
                rounding += state.multipliers[row] * state.leastShift(at, row);
            }
        }
        return contradiction > doubt * (gap < rounding ? Tolerances.CERTAIN_AT_ROUNDING : Tolerances.CERTAIN);
    }

    /** Keeps the point as the answer. */
    void keep(Evaluation at, Direction centring) {
        System.arraycopy(at.x, 0, state.answer, 0, at.x.length);
        Arrays.setAll(state.couplingMultipliers, k -> {
            int row = model.agentRows + k;
            return state.multipliers[row]
                    + centring.multipliers[row]
                    - Assessment.share(state.mu.get(), state.lengths[row]);
        });
    }

    /** Bounds the cost's error by the duality gap, and returns the phase that follows. */
    InteriorPoint.Phase afterCost(Evaluation at, Direction centring, double hessianNoise) {
        double error = centring.decrement;
        double noise = Tolerances.ZERO_IN_ROUNDINGS * hessianNoise;
        for (int row = 0; row < model.rows; row++) {
            double multiplier = Math.abs(state.multipliers[row] + centring.multipliers[row]);
            error += Math.max(multiplier, state.mu.get() / state.lengths[row])
                    * Math.max(state.slack(at, row), at.excess[row]);
            noise += 2
                    * multiplier
                    * (Tolerances.LEAST_SLACK * at.magnitude[row]
                            + Math.min(Math.max(0, at.excess[row]), state.leastShift(at, row)));
        }
        double cost = Math.abs(at.cost);
        state.largestCost.set(Math.max(state.largestCost.get(), cost + error));
        boolean halved = error < 0.5 * state.leastError.get() || at.cost < state.cost.get() - state.error.get();
        state.leastError.set(halved ? error : state.leastError.get());
        state.stalls.set(halved ? 0 : state.stalls.get() + 1);

        boolean zero = cost + error
                <= Tolerances.TINY
                        + Math.max(
                                noise + Tolerances.ZERO_IN_ROUNDINGS * Tolerances.ROUNDING * at.costMagnitude,
                                Math.min(Tolerances.ZERO_COST, Tolerances.ZERO_SHARE * state.largestCost.get()));
        boolean acceptable = error <= Tolerances.ROUNDED_GAP * tolerance * cost;
        double wanted = Math.clamp(tolerance * tolerance, Tolerances.TIGHTEST_GAP, Tolerances.LOOSEST_GAP);
        boolean closed = state.violation.get() <= tolerance
                && (zero
                        || error <= Math.max(wanted * cost, noise)
                        || (acceptable && state.stalls.get() > Tolerances.PATIENCE));
        if (closed || state.polishing.get() == 0) {
            boolean settled = IntStream.range(0, at.x.length)
                    .allMatch(k -> Math.abs(centring.x[k]) + Math.abs(at.x[k] - state.answer[k])
                            <= tolerance * Math.abs(at.x[k]));
            keep(at, centring);
            state.cost.set(at.cost);
            state.error.set(error);
            state.decrement.set(centring.decrement);
            state.scale.set(closed && zero && !acceptable ? Double.POSITIVE_INFINITY : cost);
            state.polishing.add(closed && settled ? Tolerances.POLISHING_STEPS : 0);
        }
        state.polishing.add(closed || state.polishing.get() > 0 ? 1 : 0);
        if (state.polishing.get() > Tolerances.POLISHING_STEPS) {
            return afterFailure();
        }
        return state.stalls.get() > Tolerances.STALLED ? afterFailure() : InteriorPoint.Phase.OPTIMISATION;
    }

    /** What the answer that was kept is worth, when no more steps will be taken. */
    InteriorPoint.Phase afterFailure() {
        if (state.polishing.get() == 0) {
            return InteriorPoint.Phase.FAILED;
        }
        return state.error.get() <= Tolerances.ROUNDED_GAP * tolerance * state.scale.get()
                ? InteriorPoint.Phase.OPTIMAL
                : InteriorPoint.Phase.ROUNDED;
    }
}
