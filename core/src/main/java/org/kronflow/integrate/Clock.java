package org.kronflow.integrate;

import java.util.Arrays;
import java.util.List;
import org.kronflow.parallel.Ledger;

/** Model time, and the phases of a flow that switches. A step never crosses a switch, nor the end. */
public final class Clock {
    private static final int TIME = 0;
    private static final int SWITCHES = 1;
    private static final int ANCHOR = 2;
    private static final int TICKS = 3;
    private static final int TICK = 4;

    /** A remainder this small a share of a step is rounding, and joins the step. */
    private static final double SLACK = 1e-9;

    private final double[] ends;
    private final double[] saved;

    /** An empty list of durations means that nothing switches. */
    public Clock(List<Double> durations, Ledger ledger) {
        ends = durations.stream().mapToDouble(Double::doubleValue).toArray();
        Arrays.parallelPrefix(ends, Double::sum);
        saved = ledger.numbers("clock", 5);
    }

    public double time() {
        return saved[TIME];
    }

    public int phase() {
        return ends.length == 0 ? 0 : (int) (saved[SWITCHES] % ends.length);
    }

    private double nextSwitch() {
        return ends.length == 0
                ? Double.POSITIVE_INFINITY
                : Math.floor(saved[SWITCHES] / ends.length) * ends[ends.length - 1] + ends[phase()];
    }

    /** The step, shortened if it would pass the next stop. */
    double allowed(double step, double until) {
        double left = Math.min(until, nextSwitch()) - time();
        return left < step * (1 - SLACK) ? left : step;
    }

    /** How many whole steps surely fit before the next stop. */
    long wholeSteps(double step, double until) {
        return (long) Math.max(0, (Math.min(until, nextSwitch()) - time()) / step - 1);
    }

    /** The time after so many more steps, as {@link #advance} would make it. */
    double timeAfter(double step, long count) {
        return count == 0
                ? time()
                : step == saved[TICK]
                        ? saved[ANCHOR] + (saved[TICKS] + (double) count) * step
                        : time() + (double) count * step;
    }

    /** Passes over the last few roundings before an instant. */
    void skipTo(double instant) {
        saved[TIME] = instant;
        saved[TICK] = 0;
    }

    /** Returns whether the phase changed. Equal steps are counted rather than added up, so that time does not drift. */
    boolean advance(double step, long count, double until) {
        if (step != saved[TICK]) {
            saved[ANCHOR] = time();
            saved[TICKS] = 0;
            saved[TICK] = step;
        }
        saved[TICKS] += (double) count;
        saved[TIME] = saved[ANCHOR] + saved[TICKS] * step;
        double margin = SLACK * step + 4 * Math.ulp(time());
        boolean switches = time() >= nextSwitch() - margin;
        if (switches) {
            saved[TIME] = nextSwitch();
            saved[SWITCHES]++;
            saved[TICK] = 0;
        }
        if (time() >= until - margin) {
            saved[TIME] = until;
        }
        return switches;
    }
}
