package org.kronflow.prox;

import org.jspecify.annotations.Nullable;
import org.kronflow.formula.Column;

/** On a line every convex set is an interval, for which all kernels are quickest. */
final class Intervals {
    private final Region region;
    private double low;
    private double high;

    private Intervals(Region region) {
        this.region = region;
    }

    /** The region must have one dimension and not be empty. */
    static Region of(Region region) {
        Intervals interval = new Intervals(region);
        double[] lower = new double[region.count()];
        double[] upper = new double[region.count()];
        for (int agent = 0; agent < lower.length; agent++) {
            interval.find(agent);
            // Parts that only touch may miss each other by a rounding error.
            lower[agent] = Math.min(interval.low, region.upperBounds().get(agent, 0));
            upper[agent] = Math.max(interval.high, lower[agent]);
        }
        return new Region(1, lower.length, new Column(lower, 1), new Column(upper, 1), null, null, null, null, null);
    }

    private void find(int agent) {
        low = region.lowerBounds().get(agent, 0);
        high = region.upperBounds().get(agent, 0);
        cut(region.ball(), agent);
        cut(region.l1Ball(), agent);
        cut(region.inequalities(), agent, false);
        cut(region.equalities(), agent, true);
        Column total = region.simplex();
        if (total != null) {
            cut(total.get(agent, 0), total.get(agent, 0));
        }
    }

    private void cut(Region.@Nullable Round ball, int agent) {
        if (ball != null) {
            double centre = ball.centre().get(agent, 0);
            cut(centre - ball.radius().get(agent, 0), centre + ball.radius().get(agent, 0));
        }
    }

    private void cut(Region.@Nullable Faces faces, int agent, boolean equality) {
        for (int row = 0; faces != null && row < region.rows(faces); row++) {
            double normal = faces.matrix().get(agent, row);
            double end = faces.bounds().get(agent, row) / normal;
            if (normal != 0) {
                cut(equality || normal < 0 ? end : low, equality || normal > 0 ? end : high);
            }
        }
    }

    private void cut(double from, double to) {
        low = Math.max(low, from);
        high = Math.min(high, to);
    }
}
