package org.kronflow.method;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;

/**
 * The step of a gradient method: the one given, or a share of one over the curvature. Where curvature varies, it is
 * measured again as the point moves, and the step only ever shrinks.
 */
final class StepSize {
    private static final int STEP = 0;
    private static final int REVIEW_AT = 1;
    private static final int LAST_SWING = 2;

    private final Setup setup;
    private final double share;
    private final boolean derived;
    private final boolean varies;
    private final Gauge gauge;
    private final double[] saved;
    private final Totals totals;
    private final Sweep measure;
    private @Nullable Field watched;

    StepSize(Setup setup, Field x, double share) {
        this.setup = setup;
        this.share = share;
        derived = !setup.parameters.has("step");
        varies = !setup.traits.constantCurvature();
        gauge = setup.gauge();
        saved = setup.ledger.numbers(3);
        totals = new Totals(setup.domain, 0, 1);
        measure = tile -> totals.raise(tile, 0, tile.maxAbs(requireNonNull(watched)));
        // Losses such as the logistic bend most at zero, and a quartic does not bend there at all.
        double curvature = Math.max(
                gauge.curvature(x), varies ? gauge.curvature(setup.domain.constant(new double[x.width()])) : 0);
        if (varies || curvature == 0) {
            curvature = Math.max(curvature, Mixing.typicalCurvature(setup));
        }
        saved[STEP] = setup.parameter("step", share / curvature);
        setup.theory.suggestions.put("step", share / curvature);
    }

    /** Where no safe step is known, halves a derived one whenever this field, which should die away, grows instead. */
    void backOffOn(Field field) {
        watched = derived && !setup.settings.impairments().any() ? field : null;
    }

    /** Call once per round. */
    double next(Field x) {
        long round = setup.round();
        if (derived && varies && round >= saved[REVIEW_AT]) {
            saved[STEP] = Math.min(saved[STEP], share / gauge.curvature(x));
            saved[REVIEW_AT] = round + Math.min(1000.0, 1 + round / 2.0);
        }
        if (watched != null && round % 20 == 0) {
            backOff();
        }
        return saved[STEP];
    }

    private void backOff() {
        setup.sweep(measure);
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

    double value() {
        return saved[STEP];
    }
}
