package org.kronflow.layout;

import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;

/** How far a point is from meeting the optimality conditions. Residuals are relative. Reused from test to test. */
public final class Assessment {
    /** Past this size, a state or a multiplier has blown up. */
    private static final double BLOW_UP = 1e100;

    /** The rounding of a cost, and the size below which it is zero, as shares of its scale. */
    private static final double ROUNDING = 1e-14;

    private static final double ZERO = 1e-9;
    /** A part of the point is judged in its own size, but in no less than 1 or this share of the whole, since it may vanish. */
    private static final double LEAST_PART = 1e-6;
    /** The least {@link #reach}. */
    public static final double REACH = 1e4;

    public double objective;
    public double stationarity;
    public double feasibility;
    public double consensus;
    /** The estimated error of the cost, relative to the cost, or to its scale if the cost is as good as zero. */
    public double gap;
    /** That error in the cost's own units. */
    public double costError;
    /** How much the cost varies over the size of the point, without its constants. */
    public double costScale;

    /** A certified lower bound on the optimum, or NaN. */
    public double dualBound = Double.NaN;
    /** What backs the residuals. While nothing does, they end no run. */
    public @Nullable Evidence evidence;
    /** From the problem's own solution, or NaN. */
    public double distance = Double.NaN;
    /** Whether the residuals are only reported and decide nothing, so that local solves may be rough. */
    public boolean rough;

    /** The largest component of the point or its multipliers. */
    public double magnitude;

    public Assessment copy() {
        Assessment copy = new Assessment();
        copy.objective = objective;
        copy.stationarity = stationarity;
        copy.feasibility = feasibility;
        copy.consensus = consensus;
        copy.gap = gap;
        copy.costError = costError;
        copy.costScale = costScale;
        copy.evidence = evidence;
        copy.distance = distance;
        copy.dualBound = dualBound;
        copy.magnitude = magnitude;
        return copy;
    }

    /** NaN if any residual is. */
    public double worst() {
        return Math.max(Math.max(stationarity, feasibility), Math.max(consensus, gap));
    }

    public boolean meets(double tolerance) {
        return worst() <= tolerance && Double.isFinite(objective) && !blownUp();
    }

    public boolean blownUp() {
        return isBlownUp(magnitude);
    }

    public static boolean isBlownUp(double size) {
        return !(size < BLOW_UP);
    }

    /**
     * A relative error means nothing for an optimum of zero, so a cost that vanishes against its scale passes too, on a
     * less cautious estimate of its error.
     */
    public void setCostError(double error, double errorAtZero, double costScale, int agents) {
        costError = error;
        this.costScale = costScale;
        double cost = Math.abs(objective);
        double rounding = rounding();
        double floor = Math.min(1e-3 * costScale, 1e-2 * agents);
        gap = Math.min(
                share(Math.max(0, error - Math.min(rounding, 5e-6 * cost)), cost),
                share(Math.max(0, errorAtZero - rounding) + cost, floor));
    }

    /** Takes the cost's known error into the gap. A large constant in the cost does not make an error small. */
    public void raiseGap(double error, double optimum, int agents) {
        double cost = Math.abs(optimum);
        double scale = cost == 0
                ? Math.min(1e-3 * costScale, 1e-2 * agents)
                : Math.min(cost, Math.max(costScale, 1e-6 * cost));
        gap = Math.max(gap, Double.isNaN(error) ? 1 : share(Math.max(0, error), scale));
    }

    /**
     * How much farther than one test step the optimum is assumed to lie, at most. That step suits the steepest term, so
     * where the prices are far gentler than that term, it is far too short for the others.
     */
    public static double reach(double slope, double price) {
        return REACH * Math.max(1, Math.min(1e8, slope / price));
    }

    /** value / scale, where nothing over nothing is nothing. */
    public static double share(double value, double scale) {
        return value == 0 ? 0 : value / scale;
    }

    public double rounding() {
        return ROUNDING * costScale;
    }

    /** The objective, or 0 if it vanishes against its scale. */
    public double costOrZero() {
        return Math.abs(objective) < ZERO * costScale ? 0 : objective;
    }

    /** What a component or a block of this size is judged against, in a point of that size. */
    public static double ownScale(double part, double whole) {
        return Math.max(part, Math.min(whole, Math.max(1, LEAST_PART * whole)));
    }
}
