package org.kronflow.integrate;

import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.LongConsumer;
import org.kronflow.parallel.Ledger;

/** Drives a stepper through time: at a given step, at a derived stable step, or under error control. */
public final class Integration {
    private static final int STEP = 0;
    private static final int STABLE = 1;
    private static final int TAKEN = 2;
    private static final int LAST_ERROR = 3;
    private static final int REVIEW_AT = 4;

    private final Stepper stepper;
    private final Clock clock;
    private final double given;
    private final int reviewEvery;
    private final double[] saved;
    private final DoubleUnaryOperator stableStep;
    private Breakpoints breakpoints = new Breakpoints(List.of());
    private double longestStep = Double.POSITIVE_INFINITY;
    private double firstFailure = Double.NaN;

    /**
     * @param given the fixed step, or 0 to derive one
     * @param reviewEvery the most steps between estimates of the stable step, or 0 if it cannot change
     * @param stableStep by the time, a step at which Euler's method is stable near the present state, with a margin of about two
     */
    public Integration(
            Stepper stepper,
            Clock clock,
            double given,
            int reviewEvery,
            DoubleUnaryOperator stableStep,
            Ledger ledger) {
        this.stepper = stepper;
        this.clock = clock;
        this.given = given;
        this.reviewEvery = reviewEvery;
        this.stableStep = stableStep;
        saved = ledger.numbers("integration", 5);
    }

    /** Under error control, no step is longer than this, nor passes a breakpoint. */
    public void restrict(double longest, Breakpoints instants) {
        longestStep = longest;
        breakpoints = instants;
    }

    /** When a step was first kept although it failed error control; NaN if none was. */
    public double firstFailure() {
        return firstFailure;
    }

    public double step() {
        return given > 0 ? given : saved[STEP];
    }

    /** The rates have changed, and their stiffness has not. */
    public void disturb() {
        stepper.invalidate();
    }

    /** The problem has changed under the state. */
    public void restart() {
        stepper.invalidate();
        saved[REVIEW_AT] = 0;
        saved[STABLE] = 0;
    }

    /** Takes at least one step and at most {@code most}, and returns how many. {@code before} is told each one's number from 0. */
    public long advance(long most, double until, LongConsumer before) {
        if (saved[TAKEN] >= saved[REVIEW_AT]) {
            review();
        }
        if (given == 0 && stepper instanceof Embedded embedded) {
            adapt(embedded, until, before);
            return 1;
        }
        double step = clock.allowed(step(), until);
        long count = Math.max(
                1, Math.min(Math.min(most, clock.wholeSteps(step, until)), (long) (saved[REVIEW_AT] - saved[TAKEN])));
        stepper.steps(clock, step, count, before);
        saved[TAKEN] += (double) count;
        if (clock.advance(step, count, until)) {
            stepper.invalidate();
        }
        return count;
    }

    /** How many whole steps of {@link #step} can be taken elsewhere; none if they are under error control. */
    public long wholeSteps(double until) {
        if (saved[TAKEN] >= saved[REVIEW_AT]) {
            review();
        }
        return stepper instanceof FixedStep
                ? Math.min(clock.wholeSteps(step(), until), (long) (saved[REVIEW_AT] - saved[TAKEN]))
                : 0;
    }

    /** The time after so many of those. */
    public double timeAfter(long count) {
        return clock.timeAfter(step(), count);
    }

    /** So many of those have been taken. */
    public void skip(long count, double until) {
        saved[TAKEN] += (double) count;
        clock.advance(step(), count, until);
        stepper.invalidate();
    }

    private void adapt(Embedded scheme, double until, LongConsumer before) {
        double longest = Math.min(longestStep, scheme.longestStep(saved[STABLE]));
        double flip = breakpoints.first(clock.time(), Math.min(until, clock.time() + Math.min(saved[STEP], longest)));
        // The last stage must still see the old value.
        double stop = Double.isFinite(flip) ? flip - 4 * Math.ulp(flip) : until;
        saved[TAKEN]++;
        if (clock.time() < stop) {
            before.accept(0);
            double step = control(scheme, longest, stop);
            scheme.accept();
            if (clock.advance(step, 1, stop)) {
                scheme.invalidate();
            }
        }
        if (Double.isFinite(flip) && clock.time() >= stop) {
            clock.skipTo(flip);
            scheme.invalidate();
        }
    }

    private void review() {

        boolean needed = given == 0 || stepper instanceof Chebyshev;
        double stable = needed ? stableStep.applyAsDouble(clock.time()) : given;
        saved[STABLE] = saved[STABLE] > 0 ? Math.min(stable, 2 * saved[STABLE]) : stable;
        if (stepper instanceof FixedStep || saved[STEP] == 0) {
            saved[STEP] = saved[STABLE];
        }
        saved[REVIEW_AT] = reviewEvery == 0 || !needed
                ? Double.MAX_VALUE
                : saved[TAKEN] + Math.min(reviewEvery, 1 + Math.floor(saved[TAKEN] / 4));
    }

    /** Proposes until a step meets the tolerance, and sets the next one by proportional-integral control. */
    private double control(Embedded scheme, double longest, double until) {
        double order = scheme.errorOrder();
        for (boolean rejected = false; ; rejected = true) {
            double step = clock.allowed(Math.min(saved[STEP], longest), until);
            double error = scheme.propose(clock.time(), step);
            // A step too short to move time is taken as it is, so that a blow-up surfaces in the state.
            if (error <= 1 || step <= 8 * Math.ulp(clock.time()) + 1e-30 * saved[STABLE]) {
                double factor = 0.9
                        * Math.pow(Math.max(error, 1e-10), -0.85 / order)
                        * Math.pow(Math.max(saved[LAST_ERROR], 1e-4), 0.2 / order);
                if (step == Math.min(saved[STEP], longest) && error <= 1) {
                    saved[STEP] = Math.min(1e9 * saved[STABLE], step * Math.min(factor, rejected ? 1 : 5));
                }
                saved[LAST_ERROR] = error <= 1 ? error : 1;
                firstFailure = error <= 1 || !Double.isNaN(firstFailure) ? firstFailure : clock.time();
                return step;
            }
            scheme.last().undo();
            saved[STEP] = step * (Double.isFinite(error) ? Math.max(0.1, 0.85 * Math.pow(error, -1 / order)) : 0.1);
        }
    }
}
