package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;
import org.kronflow.layout.Assessment;
import org.kronflow.parallel.Budget;

/**
 * Checks whether a step is a direction of endless descent. It follows the step from a feasible point to 1e60 times the
 * point's size: every row must still hold there, and the cost must fall without settling.
 */
final class Ray {
    private static final double[] DISTANCES = {1e20, 1e40, 1e60};
    /** Variables that have an optimum still move towards it. Those that grow less than these shares are left out in turn. */
    private static final double[] LEAST_GROWTH = {1e-9, 1e-3, 0.3};

    private Ray() {}

    /** The direction, or null. {@code room} is overwritten. */
    static double @Nullable [] along(
            double[] step, Model model, Iterate state, Evaluation here, Evaluation room, Budget budget) {
        double[] growths = IntStream.range(0, step.length)
                .mapToDouble(k -> Assessment.share(Math.abs(step[k]), state.extents[k]))
                .toArray();
        double growth = Dense.maxAbs(growths, 0, growths.length);
        if (!(growth > Tolerances.RUNAWAY && Double.isFinite(growth))) {
            return null;
        }
        model.setCancellation(Tolerances.CANCELLATION);
        try {
            double[] last = new double[0];
            for (double share : LEAST_GROWTH) {
                double[] ray = IntStream.range(0, step.length)
                        .mapToDouble(k -> growths[k] < share * growth ? 0 : step[k] / growth)
                        .toArray();
                if (!Arrays.equals(ray, last) && descends(ray, model, state, here, room, budget)) {
                    return ray;
                }
                last = ray;
            }
            return null;
        } finally {
            model.setCancellation(0);
        }
    }

    private static boolean descends(
            double[] ray, Model model, Iterate state, Evaluation here, Evaluation far, Budget budget) {
        double last = here.cost;
        double lastFall = 0;
        for (double distance : DISTANCES) {
            Linear.combine(far.x, 0, 1, here.x, 0, distance, ray, 0, ray.length);
            model.evaluate(far, true, budget);
            double fall = last - far.cost;
            if (!(fall > 0.5 * lastFall)
                    || !IntStream.range(0, model.rows)
                            .allMatch(row -> state.slack(far, row) >= -Tolerances.CANCELLATION * far.magnitude[row])) {
                return false;
            }
            last = far.cost;
            lastFall = fall;
        }
        return true;
    }
}
