package org.kronflow.prox;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.kronflow.batch.BatchSet;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;

/** Any region, projected lane by lane, because each agent's active faces differ. */
final class Intersection implements BatchSet {
    private final int dimension;
    private final AgentSet[] sets;
    private final double[][] points;
    private final double[][] nearest;

    Intersection(Region region, int workers, BooleanSupplier overdue) {
        dimension = region.dimension();
        sets = new AgentSet[workers];
        Arrays.setAll(sets, _ -> new AgentSet(region, overdue));
        points = new double[workers][dimension];
        nearest = new double[workers][dimension];
    }

    @Override
    public void project(Lanes out, Lanes x, Span span) {
        double[] point = points[span.worker()];
        double[] result = nearest[span.worker()];
        for (int lane = 0; lane < span.count(); lane++) {
            for (int k = 0; k < dimension; k++) {
                point[k] = x.get(k, lane);
            }
            sets[span.worker()].project(span.first() + lane, result, point);
            for (int k = 0; k < dimension; k++) {
                out.set(k, lane, result[k]);
            }
        }
    }
}
