package org.kronflow.optimality;

import org.jspecify.annotations.Nullable;
import org.kronflow.binding.FamilyRules;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.newton.Benchmark;
import org.kronflow.newton.Inspector;
import org.kronflow.newton.Model;
import org.kronflow.newton.PathFollower;
import org.kronflow.problem.Problem;
import org.kronflow.residual.Assessment;
import org.kronflow.tile.Field;

/**
 * Decides what a method's own residuals cannot. They are first-order estimates, which a flat valley or odd units can
 * fool; so when they look good, the answer is measured against a bound on the optimum. That bound depends on the
 * problem alone, is found once, and is never shown to the method.
 */
public final class Judge {
    /** Up to this length of the whole point, a partitioned problem's own dual bound is not relied on. */
    private static final int SMALL_PARTITION = 200;

    /** A condition number beyond which first-order methods are slow. */
    public static final double ILL_CONDITIONED = 3e3;

    private static final int MANY_AGENTS = 5000;

    private final Layout layout;
    private final Field demand;
    private boolean modelSought;
    private @Nullable Model model;
    private @Nullable Inspector inspector;
    private @Nullable Benchmark benchmark;
    private @Nullable PriceSearch search;
    private @Nullable Finding finding;
    private double firstCondition;

    public Judge(Layout layout, Field demand) {
        this.layout = layout;
        this.demand = demand;
    }

    /** Null where Newton's method does not apply. */
    public @Nullable Model model() {
        if (!modelSought) {
            modelSought = true;
            model = layout.rules().searches() && layout.conditions() > 0 ? null : Model.of(layout);
        }
        return model;
    }

    /** Only where there is a model. */
    public Inspector inspector() {
        if (inspector == null) {
            inspector = new Inspector(layout);
        }
        return inspector;
    }

    private Benchmark benchmark(Model known) {
        if (benchmark == null) {
            benchmark = new Benchmark(known, inspector(), null);
        }
        return benchmark;
    }

    /** Null unless a search over prices finds the optimum, which takes no more than 70 sweeps. */
    private @Nullable PriceSearch priced() {
        if (search == null && layout.rules().priced() && layout.traits().separable()) {
            search = new PriceSearch(layout, demand);
        }
        return search != null && Double.isFinite(search.optimum) ? search : null;
    }

    /** Whether it is an allocation among so many simple agents that Newton's method would take far longer than a splitting. */
    public boolean isCrowd() {
        int agents = layout.problem().agents();
        return layout.rules().priced()
                && (agents > MANY_AGENTS || (agents > 200 && agents * Math.pow(layout.width(), 2) > 5e5))
                && layout.traits().closedProxes()
                && layout.traits().convexCosts();
    }

    /** Whether it is cheap to show that the problem has an optimum. */
    public boolean surelySolvable() {
        return priced() != null;
    }

    /** Corrects the residuals of an answer. Where no bound can be had they stand, as the only evidence. */
    public void confirm(Field answer, @Nullable IslandMeans prices, Assessment into) {
        into.proved = true;
        PriceSearch found = priced();
        if (found != null) {
            boolean zero = Math.abs(found.optimum) <= 1e4 * found.rounding || found.rounding <= 1e-38 * into.costScale;
            into.raiseGap(
                    Math.abs(into.objective - found.optimum) - found.rounding,
                    zero ? 0 : found.optimum,
                    layout.problem().agents());
            return;
        }
        if (prices != null && isCrowd()) {
            Regret.measure(layout, demand, answer, prices, into);
            return;
        }
        Model known = model();
        if (known == null
                || (Double.isFinite(into.dualBound)
                        && known.common() > SMALL_PARTITION
                        && firstCondition() < ILL_CONDITIONED)) {
            return;
        }
        // A global problem has many minima, and its copies claim only the one that they stand at.
        Benchmark optimum = layout.rules().searches() ? new Benchmark(known, inspector(), answer) : benchmark(known);
        if (optimum.usable()) {
            optimum.measure(answer, into);
        } else if (optimum.follower().state() == PathFollower.State.UNBOUNDED
                && layout.traits().convexCosts()) {
            into.gap = 1;
        } else if (optimum.follower().state() == PathFollower.State.INFEASIBLE
                && layout.traits().convexConstraints()) {
            into.feasibility = 1;
        }
    }

    /** A proof that the problem has no optimum, or null. */
    public @Nullable Finding finding() {
        Model known = surelySolvable() ? null : model();
        if (finding == null && known != null) {
            finding = Finding.of(known, benchmark(known).follower(), layout);
        }
        return finding;
    }

    /** Whether {@link #confirm} takes about a second at most. */
    public boolean quick() {
        Problem problem = layout.problem();
        if (problem.agents() > MANY_AGENTS || FamilyRules.of(problem).searches()) {
            return false;
        }
        Model known = model();
        return known != null && (problem.agents() + known.common()) * Math.pow(known.common(), 2) < 3e6;
    }

    /** The cost's condition number at the start, or 1 if it is not known. */
    public double firstCondition() {
        if (firstCondition == 0) {
            firstCondition = condition(layout.start());
        }
        return firstCondition;
    }

    public double condition(Field point) {
        boolean scalar = layout.width() == 1 && !layout.rules().ragged();
        return scalar || model() == null ? 1 : inspector().condition(point);
    }
}
