package org.kronflow.optimality;

import java.util.stream.IntStream;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.residual.Assessment;
import org.kronflow.tile.Field;

/**
 * Bounds the error of an allocation by duality, where Newton's method would take too long: no point that meets the demand
 * costs less than what the agents would pay if each answered the prices as it pleased.
 */
final class Regret {
    /** An agent's best answer is a prox whose step is this many times what the problem's scales suggest. */
    private static final double REACH = 1e8;

    private Regret() {}

    static void measure(Layout layout, Field demand, Field answer, IslandMeans means, Assessment into) {
        Domain domain = layout.domain();
        int n = layout.shared();
        double[] prices = IntStream.range(0, means.islands() * n)
                .mapToDouble(k -> switch (layout.problem().balance(k % n)) {
                    case AT_MOST -> Math.min(0, means.mean(k / n, k % n));
                    case AT_LEAST -> Math.max(0, means.mean(k / n, k % n));
                    case EQUAL -> means.mean(k / n, k % n);
                })
                .toArray();
        Batched prox = layout.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.COLD);
        Batched value = layout.operators().value(Batch.Part.WHOLE);
        Field price = domain.scratch(layout.width());
        Field work = domain.scratch(layout.width());
        Field best = domain.scratch(layout.width());
        Field cost = domain.scratch(1);
        Totals totals = new Totals(domain, 2, 0);
        domain.sweep(tile -> totals.add(tile, 0, tile.dot(answer, answer)));
        totals.collect();
        double step = REACH * (totals.sum(0) > 0 && into.costScale > 0 ? totals.sum(0) / into.costScale : 1);
        domain.sweep(tile -> {
            means.spread(tile, price, prices);
            tile.combine(work, 1, answer, step, price);
            prox.apply(tile, best, work, step);
            value.apply(tile, cost, best);
            tile.combine(work, 1, best, -1, demand);
            totals.add(tile, 0, tile.sum(cost, 0) - tile.dot(price, work));
            tile.combine(work, 1, answer, -1, demand);
            totals.add(tile, 1, tile.dot(price, work));
        });
        totals.collect();
        into.raiseGap(
                Math.max(Math.abs(into.objective - totals.sum(0)), Math.abs(totals.sum(1))) - 1e-14 * into.costScale,
                Math.abs(into.objective) < 1e-9 * into.costScale ? 0 : into.objective,
                layout.problem().agents());
    }
}
