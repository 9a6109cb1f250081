package org.kronflow.layout;

/** How far a point is from meeting the optimality conditions. Residuals are relative. Reused from test to test. */
public final class Assessment {
    /** Past this size, a state or a multiplier has blown up. */
    private static final double BLOW_UP = 1e30;

    public double objective;
    public double stationarity;
    public double feasibility;
    public double consensus;
    /** The estimated error of the cost, relative to the cost, or to its scale if the cost is as good as zero. */
    public double gap;
    /** That error in the cost's own units. */
    public double costError;
    /** A certified lower bound on the optimum, or NaN. */
    public double dualBound = Double.NaN;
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
        return !(magnitude < BLOW_UP);
    }

    /** A relative error means nothing for an optimum of zero, so a cost that vanishes against its scale passes too. */
    void setCostError(double error, double costScale, int agents) {
        costError = error;
        double beyondRounding = Math.max(0, error - 1e-14 * costScale);
        double floor = Math.min(1e-3 * costScale, 1e-2 * agents);
        gap = beyondRounding == 0
                ? 0
                : Math.min(beyondRounding / Math.abs(objective), (beyondRounding + Math.abs(objective)) / floor);
    }

    /** value / scale, where nothing over nothing is nothing. */
    static double share(double value, double scale) {
        return value == 0 ? 0 : value / scale;
    }
}
