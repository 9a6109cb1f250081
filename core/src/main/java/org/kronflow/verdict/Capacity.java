package org.kronflow.verdict;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.Text;
import org.kronflow.formula.Column;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Layout;
import org.kronflow.tile.Field;

/** An allocation problem whose demand lies beyond what the agents' bounds allow, and the nearest they can come. */
public final class Capacity {

    private Capacity() {}
    /** Null if the bounds alone do not rule the demand out. */
    public static @Nullable Verdict shortOf(Layout layout, Field demand) {
        int n = layout.width();
        int islands = layout.components().count();
        // For each island and resource: the demand, the least and the most supply, and the size of the terms.
        double[] sums = new double[4 * islands * n];
        for (Batch batch : layout.batches()) {
            Column lower = batch.region.lowerBounds();
            Column upper = batch.region.upperBounds();
            for (int member = 0; member < batch.count; member++) {
                for (int c = 0; c < n; c++) {
                    int at = 4 * (island(layout, batch.first + member) * n + c);
                    sums[at] += demand.get(batch.first + member, c);
                    sums[at + 1] += lower.get(member, c);
                    sums[at + 2] += upper.get(member, c);
                    sums[at + 3] += Math.abs(demand.get(batch.first + member, c));
                }
            }
        }
        layout.domain().ranks().sum(sums, sums.length);

        double[] missing = new double[sums.length / 4];
        int worst = 0;
        for (int k = 0; k < missing.length; k++) {
            double beyond = Math.max(0, sums[4 * k] - sums[4 * k + 2]) + Math.min(0, sums[4 * k] - sums[4 * k + 1]);
            missing[k] = Math.abs(beyond) > 1e-11 * sums[4 * k + 3] ? beyond : 0;
            if (Math.abs(missing[k]) > Math.abs(missing[worst])) {
                worst = k;
            }
        }
        return missing[worst] == 0
                ? null
                : Verdict.infeasible(
                        describe(layout, sums, worst, missing[worst]),
                        nearest(layout, missing),
                        Map.of("shortfall", missing[worst]));
    }

    private static int island(Layout layout, int agent) {
        return layout.components().label(layout.network().id(agent));
    }

    private static String describe(Layout layout, double[] sums, int k, double missing) {
        String unit =
                layout.problem().unit().isEmpty() ? "" : " " + layout.problem().unit();
        int n = layout.shared();
        String place = (layout.components().count() > 1
                        ? "in island " + k / n + " of " + layout.components().count() + ", "
                        : "")
                + (n > 1 ? "for resource " + k % n + ", " : "");
        String demand = place + "the demand of " + Text.number(sums[4 * k], 10) + unit;
        return missing > 0
                ? demand + " exceeds the capacity of " + Text.number(sums[4 * k + 2], 10) + unit + ": a shortfall of "
                        + Text.number(missing, 8) + unit
                : demand + " is below the least supply of " + Text.number(sums[4 * k + 1], 10) + unit
                        + ": a surplus of " + Text.number(-missing, 8) + unit;
    }

    private static Field nearest(Layout layout, double[] missing) {
        int n = layout.width();
        Field point = layout.start();
        for (Batch batch : layout.batches()) {
            for (int member = 0; member < batch.count; member++) {
                for (int c = 0; c < n; c++) {
                    int agent = batch.first + member;
                    double direction = missing[island(layout, agent) * n + c];
                    double wish = direction == 0 ? point.get(agent, c) : direction * Double.POSITIVE_INFINITY;
                    point.set(
                            agent,
                            c,
                            Math.min(
                                    batch.region.upperBounds().get(member, c),
                                    Math.max(batch.region.lowerBounds().get(member, c), wish)));
                }
            }
        }
        return point;
    }
}
