package org.kronflow.run;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.kronflow.language.Machine;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Sweep;

/**
 * The step of a method whose default is a share of one over the smoothness. Where curvature varies, it is measured again
 * as the point moves, and the step only ever shrinks. A step that was given stays as it is.
 */
final class StepSize {
    private static final int STEP = 0;
    private static final int REVIEW_AT = 1;
    private static final int LAST_SWING = 2;
    private static final int WATCH_EVERY = 20;

    private final Assembly assembly;
    private final double share;
    private final @Nullable Gauge gauge;
    private final double[] saved;
    private final Totals totals;
    private final Sweep measure;
    private Machine.@Nullable Output watched;

    /** A share of 0 stands for a step that was given. */
    StepSize(Assembly assembly, Machine machine, double step, double share) {
        this.assembly = assembly;
        this.share = share;
        gauge = share > 0 && !assembly.traits.constantCurvature() ? Gauge.ofCost(assembly) : null;
        saved = assembly.ledger.numbers("step size", 3);
        saved[STEP] = step;
        totals = new Totals(assembly.domain, 0, 1);
        measure = tile ->
                totals.raise(tile, 0, tile.maxAbs(requireNonNull(watched).field()));
        if (gauge != null || (share > 0 && machine.watches())) {
            machine.bind("step", () -> saved[STEP]);
        }
    }

    /** Where no safe step is known, halves a derived one whenever this, which should die away, grows instead. */
    void backOffOn(Machine.@Nullable Output output) {
        watched = share > 0 && !assembly.settings.impaired() ? output : null;
    }

    /** Call before a round. Returns how many rounds may be taken before the next call. */
    long review(Machine.Output point) {
        long round = assembly.channels.steps();
        if (gauge != null && round >= saved[REVIEW_AT]) {
            saved[STEP] = Math.min(saved[STEP], share / gauge.curvature(point.refreshed()));
            saved[REVIEW_AT] = round + Math.min(1000.0, 1 + round / 2.0);
        }
        if (watched != null && round % WATCH_EVERY == 0) {
            watched.refresh().run();
            backOff();
        }
        return Math.min(
                gauge == null ? Long.MAX_VALUE : (long) Math.ceil(saved[REVIEW_AT]) - round,
                watched == null ? Long.MAX_VALUE : WATCH_EVERY - round % WATCH_EVERY);
    }

    private void backOff() {
        assembly.domain.sweep(measure);
        totals.collect();
        double swing = totals.max(0);
        if (swing > 4 * saved[LAST_SWING] && saved[LAST_SWING] > 0) {
            saved[STEP] /= 2;
            saved[LAST_SWING] = swing;
        } else {
            saved[LAST_SWING] = saved[LAST_SWING] == 0
                    ? swing
                    : Math.min(saved[LAST_SWING], Math.max(swing, 0.9 * saved[LAST_SWING]));
        }
    }
}
