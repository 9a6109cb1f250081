package org.kronflow.verdict;

import java.util.stream.IntStream;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.layout.Traits;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;

/**
 * Bounds an answer's error by weak duality: no feasible point costs less than what the agents would pay if each
 * answered its price as it pleased. In allocation the prices are equal, and in consensus they add up to zero.
 */
final class DualFunction {
    /** An agent's best answer is a prox whose step is this many times what the problem's scales suggest. */
    private static final double REACH = 1e8;

    private final Layout layout;
    private final Field demand;
    private final Batched prox;
    private final Batched value;
    private final Batched gradient;
    private final IslandMeans means;
    private final Totals totals;
    private final Field price;
    private final Field work;
    private final Field best;
    private final Field cost;

    DualFunction(Layout layout, Field demand) {
        this.layout = layout;
        this.demand = demand;
        Domain domain = layout.domain();
        prox = layout.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.COLD);
        value = layout.operators().value(Batch.Part.WHOLE);
        gradient = layout.operators().gradient(Batch.Part.WHOLE);
        means = new IslandMeans(layout, layout.shared());
        totals = new Totals(domain, 2, 0);
        price = domain.field(layout.width());
        work = domain.scratch(layout.width());
        best = domain.scratch(layout.width());
        cost = domain.scratch(1);
    }

    /** The agents' best answers must be exact. In consensus they must also be finite at any price. */
    static boolean applies(Layout layout) {
        Traits traits = layout.traits();
        return layout.coupling() != Coupling.COPIES
                && layout.goal() != Goal.FEASIBLE_POINT
                && layout.goal() != Goal.STATIONARY_POINT
                && traits.closedProxes()
                && traits.convexCosts()
                && (layout.coupling() == Coupling.BALANCE || traits.modulus() > 0);
    }

    void measure(Candidate state, Assessment into) {
        Field answer = state.answer();
        Domain domain = layout.domain();
        loadPrices(state);
        domain.sweep(tile -> totals.add(tile, 0, tile.dot(answer, answer)));
        totals.collect();
        double natural = totals.sum(0) > 0 && into.costScale > 0 ? totals.sum(0) / into.costScale : 1;
        double modulus = layout.traits().modulus();
        double step = REACH * (modulus > 0 ? Math.max(natural, 1 / modulus) : natural);
        domain.sweep(tile -> {
            tile.combine(work, 1, answer, step, price);
            prox.apply(tile, best, work, step);
            value.apply(tile, cost, best);
            tile.combine(work, 1, best, -1, demand);
            totals.add(tile, 0, tile.sum(cost, 0) - tile.dot(price, work));
            tile.combine(work, 1, answer, -1, demand);
            totals.add(tile, 1, tile.dot(price, work));
        });
        totals.collect();
        double error = Math.max(Math.abs(into.objective - totals.sum(0)), Math.abs(totals.sum(1)));
        into.raiseGap(
                error - into.rounding(), into.costOrZero(), layout.problem().agents());
    }

    private void loadPrices(Candidate state) {
        int n = layout.shared();
        IslandMeans agreed = state.prices();
        if (layout.coupling() == Coupling.BALANCE && agreed != null) {
            double[] prices = IntStream.range(0, agreed.islands() * n)
                    .mapToDouble(k -> switch (layout.problem().balance(k % n)) {
                        case AT_MOST -> Math.min(0, agreed.mean(k / n, k % n));
                        case AT_LEAST -> Math.max(0, agreed.mean(k / n, k % n));
                        case EQUAL -> agreed.mean(k / n, k % n);
                    })
                    .toArray();
            layout.domain().sweep(tile -> means.spread(tile, price, prices));
            return;
        }
        Field own = state.estimate();
        Field answer = state.answer();
        Field shared = price.slice(0, n);
        layout.domain().sweep(tile -> {
            if (own == null) {
                gradient.apply(tile, work, answer);
            }
            tile.copy(shared, own == null ? work : own);
            means.add(tile, shared);
        });
        means.collect();
        layout.domain().sweep(tile -> tile.combine(shared, 1, shared, -1, means.field()));
    }
}
