package org.kronflow.verdict;

import static java.util.Objects.requireNonNull;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.newton.Inspector;
import org.kronflow.newton.InteriorPoint;
import org.kronflow.newton.Model;
import org.kronflow.newton.Solution;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Ledger;
import org.kronflow.parallel.Stopwatch;
import org.kronflow.tile.Field;

/**
 * Finds the cheapest bound on a problem's optimum, and measures answers against it. A bound depends on the problem alone,
 * is found once, and is never shown to the method.
 */
public final class Bounds {
    /** Up to this work, Newton's method is asked even where duality gives a bound: it needs no prices, and no units fool it. */
    private static final double QUICK = 0.3 * Budget.SECOND;
    /** Where nothing else gives a bound, a true verdict is worth this long a wait. */
    private static final double PATIENT = 10 * Budget.SECOND;
    /** A search that has begun may take so many times what allowed it, since estimates are rough. */
    private static final double OVERRUN = 4;
    /** The optimum's own tolerance. The method takes the cost to the square of it. */
    private static final double TOLERANCE = 1e-6;
    /** A violation may be ten times the tolerance, as the cost's error may. */
    private static final double VIOLATION_SHARE = 0.1;
    /** The rounding of a total cost, as a share of the agents' costs. */
    private static final double ROUNDING = 1e-15;

    private final Layout layout;
    private final Field demand;
    final Stopwatch clock;
    private final Budget budget;
    private boolean modelSought;
    private @Nullable Model model;
    private @Nullable Inspector inspector;
    private @Nullable InteriorPoint newton;
    private double newtonWork = Double.NaN;
    private double triedWithin;
    private @Nullable PriceSearch search;
    private @Nullable DualFunction dual;
    private @Nullable Verdict certificate;

    Bounds(Layout layout, Field demand, Stopwatch clock) {
        this.layout = layout;
        this.demand = demand;
        this.clock = clock;
        budget = new Budget(layout.domain(), 0);
    }

    /** Null where Newton's method does not apply. */
    public @Nullable Model model() {
        if (!modelSought) {
            modelSought = true;
            model = layout.goal() == Goal.STATIONARY_POINT && layout.conditions() > 0 ? null : Model.of(layout);
        }
        return model;
    }

    public Inspector inspector() {
        if (inspector == null) {
            inspector = new Inspector(layout);
        }
        return inspector;
    }

    /** Whether Newton's method applies, and is estimated to need no more than this work. */
    public boolean isWithin(double work) {
        Model known = InteriorPoint.leastWork(layout) > work ? null : model();
        if (known != null && Double.isNaN(newtonWork) && work > triedWithin) {
            try {
                Budget looking = new Budget(layout.domain(), work / 2);
                newtonWork =
                        new InteriorPoint(known, new Ledger(), TOLERANCE, false, looking).estimateWork(layout.start());
            } catch (Budget.Exceeded e) {
                triedWithin = e.interrupted ? triedWithin : work;
            }
        }
        return known != null && newtonWork <= work;
    }

    /** Null if the search is not within this work, or has been interrupted. An unfinished one goes on when next asked. */
    private @Nullable Solution optimum(double work, Field start) {
        if (newton == null && isWithin(work)) {
            newton = new InteriorPoint(
                    requireNonNull(model), new Ledger(), TOLERANCE, layout.goal() == Goal.FEASIBLE_POINT, budget);
        }
        InteriorPoint method = newton;
        if (method == null) {
            return null;
        }
        budget.setLimit(OVERRUN * work);
        try {
            while (!method.phase().ended()) {
                method.iterate(start);
            }
            return method.solution();
        } catch (Budget.Exceeded _) {
            return null;
        }
    }

    /** Whether a search over prices, which takes 66 sweeps, shows that the problem has an optimum. */
    public boolean hasPricedOptimum() {
        if (search == null
                && layout.coupling() == Coupling.BALANCE
                && layout.problem().lines().isEmpty()
                && layout.traits().separable()) {
            clock.start();
            search = new PriceSearch(layout, demand);
            clock.stop();
        }
        return search != null && search.hasOptimum();
    }

    /** Corrects the residuals of an answer, and notes the evidence. There is none if an interruption came first. */
    public void confirm(Candidate state, Assessment into) {
        clock.start();
        boolean bounded = byPrices(state, into)
                || byNewton(QUICK, state, into)
                || byDuality(state, into)
                || byNewton(PATIENT, state, into);
        into.evidence = bounded ? Evidence.BOUND : layout.domain().isInterrupted() ? null : Evidence.RESIDUALS;
        clock.stop();
    }

    /** The same, by a bound that is already known. */
    void correct(Candidate state, Assessment into) {
        if (!byPrices(state, into) && newton != null && newton.phase().ended()) {
            byNewton(0, state, into);
        }
    }

    private boolean byPrices(Candidate state, Assessment into) {
        if (hasPricedOptimum()) {
            requireNonNull(search).measure(state.answer(), into);
        }
        return hasPricedOptimum();
    }

    private boolean byDuality(Candidate state, Assessment into) {
        if (Double.isFinite(into.dualBound)) {
            into.raiseGap(
                    into.objective - into.dualBound - into.rounding(),
                    into.costOrZero(),
                    layout.problem().agents());
            return true;
        }
        if (dual == null && DualFunction.applies(layout)) {
            dual = new DualFunction(layout, demand);
        }
        if (dual != null) {
            dual.measure(state, into);
        }
        return dual != null;
    }

    private boolean byNewton(double work, Candidate state, Assessment into) {
        // A global problem has many minima, and its copies claim only the one that they stand at.
        boolean local = layout.goal() == Goal.STATIONARY_POINT;
        newton = local ? null : newton;
        Solution optimum = optimum(work, local ? state.answer() : layout.start());
        if (optimum == null) {
            return false;
        }
        switch (optimum.phase()) {
            case OPTIMAL, ROUNDED -> measure(optimum, state.answer(), into);
            case UNBOUNDED -> into.gap = layout.traits().convexCosts() ? 1 : into.gap;
            case INFEASIBLE -> into.feasibility = layout.traits().convexConstraints() ? 1 : into.feasibility;
            default -> {
                return false;
            }
        }
        return true;
    }

    private void measure(Solution optimum, Field answer, Assessment into) {
        Inspector.Findings own = inspector().inspect(answer, optimum);
        double violation = own.violation();
        double error =
                optimum.isConvex() ? Math.abs(own.cost() - optimum.cost()) : Math.max(0, own.cost() - optimum.cost());
        Domain domain = layout.domain();
        int n = layout.shared();
        if (layout.coupling() != Coupling.COPIES) {
            IslandMeans means = new IslandMeans(layout, n);
            Field work = domain.field(layout.width());
            domain.sweep(tile -> {
                tile.combine(work, 1, answer, -1, demand);
                means.add(tile, work);
            });
            means.collect();
            if (layout.coupling() == Coupling.BALANCE) {
                error += IntStream.range(0, means.islands() * n)
                        .mapToDouble(k -> Math.abs(optimum.price(k) * means.mean(k / n, k % n) * means.size(k / n)))
                        .sum();
            } else {
                // Copies that disagree can have any total cost, so their mean must be good too.
                Field shared = work.slice(0, n);
                domain.sweep(tile -> tile.copy(shared, means.field()));
                Inspector.Findings atMean = inspector().inspect(work, optimum);
                error = atMean.cost() - optimum.cost() > error ? atMean.cost() - optimum.cost() : error;
                violation = Math.max(violation, atMean.violation());
            }
        }
        into.feasibility = Math.max(into.feasibility, Math.min(1, VIOLATION_SHARE * violation));
        if (layout.goal() != Goal.FEASIBLE_POINT) {
            double doubt = optimum.phase() == InteriorPoint.Phase.OPTIMAL ? -optimum.error() : optimum.error();
            into.raiseGap(
                    error + doubt - ROUNDING * own.grossCost(),
                    optimum.costIsZero() ? 0 : optimum.cost(),
                    layout.problem().agents());
        }
    }

    /** A proof that the problem has no optimum; null if it has one, or none is found within about this work. */
    public @Nullable Verdict certificate(double work) {
        clock.start();
        Solution optimum = certificate != null || layout.goal() == Goal.STATIONARY_POINT || hasPricedOptimum()
                ? null
                : optimum(work, layout.start());
        if (optimum != null) {
            certificate = Certificates.of(optimum, layout, new Budget(layout.domain(), OVERRUN * work));
        }
        clock.stop();
        return certificate;
    }

    /** Whether the search for a certificate is over. */
    public boolean isSettled() {
        return hasPricedOptimum()
                || (newton != null && newton.phase().ended() && newton.phase() != InteriorPoint.Phase.FAILED);
    }

    /** The cost's condition number at a point, or 1 if it is not found within this work. */
    double condition(Field point, double work) {
        if ((layout.width() == 1 && layout.coupling() != Coupling.COPIES) || Model.passWork(layout) > work) {
            return 1;
        }
        clock.start();
        try {
            return inspector().condition(point, new Budget(layout.domain(), work));
        } catch (Budget.Exceeded _) {
            return 1;
        } finally {
            clock.stop();
        }
    }
}
