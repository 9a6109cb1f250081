package org.kronflow.verdict;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/**
 * Tests whether a price p is a subgradient of each agent's cost, set and constraints at x. It takes one
 * proximal-gradient step z from x, which stands still exactly when that holds.
 */
final class Stationarity {

    /** The probe that measures the cost's slope and curvature moves x by this share of its size. */
    private static final double PROBE = 1e-3;

    private static final int COST_SCALE = 0;
    private static final int COST_ERROR = 1;
    private static final int ERROR_AT_ZERO = 2;
    private static final int SLOPE = 0;
    private static final int PRICE = 1;

    /** The steepest slope that is believed. An infinite one, as of x log x at 0, moves a pinned agent no farther. */
    private static final double STEEPEST = 1e150;

    /** How the step treats the cost: the terms whose gradient it takes, the value of the others, and their prox. */
    private record Split(@Nullable Batched gradient, Batched kinks, Batched prox) {}

    private final Layout layout;
    private final boolean ofViolation;
    private final @Nullable Batched smoothGradient;
    private final Batched gradient;
    private final Field least;
    private final Field most;
    private @Nullable Split split;
    private final Totals totals;
    private final Domain domain;
    private final Field force;
    private final Field moved;
    private final Field other;
    private final Field before;
    private final Field after;
    private double size;
    private double slope;
    private double reach;

    /** With {@code ofViolation}, the function is the total violation, and nothing is a hard limit. */
    Stationarity(Layout layout, boolean ofViolation) {
        Operators operators = layout.operators();
        domain = layout.domain();
        smoothGradient = ofViolation ? null : operators.gradient(Batch.Part.SMOOTH);
        gradient = ofViolation ? operators.violationGradient(true) : operators.gradient(Batch.Part.WHOLE);
        this.layout = layout;
        this.ofViolation = ofViolation;
        least = domain.constant(-STEEPEST);
        most = domain.constant(STEEPEST);
        totals = new Totals(domain, 3, 2);
        force = domain.scratch(layout.width());
        moved = domain.scratch(layout.width());
        other = domain.scratch(layout.width());
        before = domain.scratch(1);
        after = domain.scratch(1);
    }

    /** The first pass: finds the scale of the slopes, which is that of the prices unless they vanish. */
    void measure(Tile tile, Field x, Field price, double pointSize) {
        tile.affine(moved, 1, x, PROBE * pointSize);
        gradient.apply(tile, other, moved);
        totals.raise(tile, PRICE, tile.maxAbs(price));
        totals.raise(tile, SLOPE, PROBE * finite(tile.maxAbs(other)));
        tile.abs(other, other);
        tile.abs(force, price);
        tile.combine(other, 1, other, 1, force);
        tile.abs(force, moved);
        totals.add(tile, COST_SCALE, finite(tile.dot(other, force)));
        if (smoothGradient == null) {
            return;
        }
        smoothGradient.apply(tile, other, moved);
        smoothGradient.apply(tile, force, x);
        tile.combine(other, 1, other, -1, force);
        totals.raise(tile, SLOPE, finite(tile.maxAbs(other)));
    }

    private static double finite(double value) {
        return Double.isFinite(value) ? value : 0;
    }

    /** Ends the first pass, and returns the scale of the cost's variation. */
    double collectScales(double pointSize, boolean rough) {
        if (split == null) {
            split = split(rough);
        }
        totals.collect();
        size = pointSize;
        double steepest = Math.max(totals.max(SLOPE), totals.max(PRICE));
        slope = steepest > 0 ? steepest : 1;
        reach = Assessment.reach(slope, totals.max(PRICE));
        return totals.sum(COST_SCALE);
    }

    /** A rough test solves no prox that is not shown to be convex, and takes a subgradient instead. */
    private Split split(boolean rough) {
        Operators operators = layout.operators();
        Operators.Accuracy accuracy = rough ? Operators.Accuracy.ROUGH : Operators.Accuracy.COLD;
        if (ofViolation) {
            return new Split(null, operators.violation(true), operators.violationProx(true, accuracy));
        }
        boolean explicit = rough && !layout.traits().convexKinks();
        Batch.Part implicit = explicit ? Batch.Part.NONE : Batch.Part.KINKS;
        boolean restricted = !rough || layout.traits().convexConstraints();
        return new Split(
                explicit ? gradient : smoothGradient,
                operators.value(implicit),
                operators.prox(implicit, restricted, accuracy));
    }

    double slopeScale() {
        return slope;
    }

    /** The second pass. */
    void step(Tile tile, Field x, Field price, Field scales) {
        Split parts = requireNonNull(split);
        double step = size / slope;
        if (parts.gradient == null) {
            tile.fill(force, 0);
        } else {
            parts.gradient.apply(tile, force, x);
            tile.clamp(force, force, least, most);
        }
        tile.combine(force, 1, force, -1, price);
        tile.combine(other, 1, x, -step, force);
        parts.prox.apply(tile, moved, other, step);
        parts.kinks.apply(tile, before, x);
        parts.kinks.apply(tile, after, moved);
        tile.combine(before, 1, before, -1, after);
        tile.combine(moved, 1, x, -1, moved);
        tile.divide(other, moved, scales);
        totals.raise(tile, 0, tile.maxAbs(other));
        tile.dotEach(after, force, moved);
        tile.combine(before, 1, before, 1, after);
        tile.abs(before, before);
        tile.abs(moved, moved);

        double gain = tile.sum(before, 0);
        tile.fill(other, size);
        double linear = tile.dot(moved, other) / step;
        double quadratic = tile.dot(moved, moved) / step;
        totals.add(tile, COST_ERROR, gain + Math.min(linear, reach * quadratic));
        totals.add(tile, ERROR_AT_ZERO, gain + Math.min(linear, Assessment.REACH * quadratic));
    }

    /** Ends the second pass, and returns the relative residual. A failed local solve counts against it. */
    double collectResidual() {
        totals.collect();
        return totals.max(0) + domain.maxOverRanks(requireNonNull(split).prox.takeError()) / size;
    }

    /** The estimated error of the cost, if the prices are right. */
    double costError() {
        return totals.sum(COST_ERROR);
    }

    double costErrorAtZero() {
        return totals.sum(ERROR_AT_ZERO);
    }
}
