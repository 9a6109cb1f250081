package org.kronflow.method;

import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Elementary;
import org.kronflow.compile.Items;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.SparseMap;
import org.kronflow.compile.Store;
import org.kronflow.family.FamilyType;
import org.kronflow.function.SparseRows;
import org.kronflow.kernel.Dense;
import org.kronflow.language.LocalProblem;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Operators;
import org.kronflow.layout.PowerSystem;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Totals;
import org.kronflow.run.Assembly;
import org.kronflow.run.Run;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Certificates;
import org.kronflow.verdict.Verdict;

/** The restarted Halpern splitting on a {@link PowerSystem}: z' = prox(z + K'y / weight), and y' = y + weight (h - K (2 z' - z)). */
public final class PowerFlowRun implements Run {
    private static final int MOVE = 0;
    private static final int TRAVEL = 1;
    private static final int CROSS = 4;

    /** Feasible grids seldom need more rounds than these, and so many more per bus. */
    private static final double USUAL_ROUNDS = 2000;

    private static final double ROUNDS_PER_BUS = 50;
    /** The work of a round per unknown, and what a proof is worth even in a short run. */
    private static final double ROUND_WORK = 10;

    private static final double LEAST_INQUIRY = Budget.SECOND;

    private final Assembly assembly;
    private final PowerSystem system;
    private final Restarts restarts;
    private final Signals s = new Signals();
    private final Side primal;
    private final Side dual;
    private final double[] refuted;
    private final PowerResiduals residuals;
    private final Totals totals;
    private final LongConsumer prepare = this::prepare;

    /** A whole round; and a round in parts, which is measured before it ends in one of two ways. */
    private final Routine quiet;

    private final Routine measure;
    private final Routine average;
    private final Routine restart;
    private double share;

    /** The iterate, where one plain step takes it, and its anchor. */
    private final class Side {
        final Items items;
        final Store now;
        final Store next;
        final Store anchor;
        final Signal steps;
        final double[] gathered;

        /** Where its sums begin among the totals. */
        final int slot;

        Side(String name, int slot, int[] agents, double[] ownSteps, IntToDoubleFunction first) {
            this.slot = slot;
            items = new Items("the " + name, assembly.network, agents);
            now = state(name, first);
            next = state("next " + name, first);
            anchor = state("anchor of " + name, first);
            steps = fixed(ownSteps);
            gathered = new double[agents.length];
        }

        private Store state(String name, IntToDoubleFunction first) {
            Store store = items.store(name, first);
            assembly.ledger.state(name, store.byAgent());
            return store;
        }

        Signal fixed(double[] values) {
            return s.read(items.store("", k -> values[k]));
        }

        Signal reflected(Signal stepped) {
            return s.subtract(s.multiply(2, stepped), s.read(now));
        }

        Routine.Plan average(Routine.Plan plan, Signal stepped, Signal kept) {
            return plan.set(
                    now,
                    s.add(
                            s.multiply(kept, reflected(stepped)),
                            s.multiply(s.subtract(s.number(1), kept), s.read(anchor))));
        }

        Routine.Plan measure(Routine.Plan plan, Signal stepped) {
            return plan.set(next, stepped)
                    .also(s.total(totals, slot + MOVE, squared(stepped, now)))
                    .also(s.total(totals, slot + TRAVEL, squared(stepped, anchor)));
        }

        private Signal squared(Signal to, Store from) {
            Signal move = s.subtract(to, s.read(from));
            return s.divide(s.multiply(move, move), steps);
        }

        Routine.Plan restart(Routine.Plan plan) {
            return plan.set(now, s.read(next)).set(anchor, s.read(next));
        }

        double[] gather(Store store) {
            items.gather(store, gathered);
            return gathered;
        }
    }

    public PowerFlowRun(Assembly assembly) {
        this.assembly = assembly;
        assembly.require(assembly.layout.problem().lines().isPresent(), "needs a grid with lines; give --model dc-opf");
        assembly.require(!assembly.settings.impaired(), "needs a perfect network");
        assembly.theory.convex();
        system = new PowerSystem(assembly.layout, assembly.demand());
        residuals = new PowerResiduals(assembly.layout, system);
        restarts =
                new Restarts(assembly.ledger, assembly.parameters.positive("rho", assembly.traits.typicalCurvature()));
        totals = new Totals(assembly.domain, CROSS + 1, 0);
        primal = new Side(
                "unknowns",
                0,
                system.columnAgents(),
                system.primalSteps,
                j -> Math.min(system.upper[j], Math.max(system.lower[j], 0)));
        dual = new Side("multipliers", 2, system.rowAgents(), system.dualSteps, _ -> 0);
        refuted = assembly.ledger.numbers("refuted", 1);

        SparseMap rows = new SparseMap(dual.items, primal.items, system.entries);
        Signal weight = s.input(restarts::weight);
        Signal kept = s.input(() -> share);
        Signal z = descend(s.divide(s.number(1), weight));
        Signal rise = s.multiply(
                s.multiply(weight, dual.steps),
                s.subtract(dual.fixed(system.target), rows.times(s, primal.reflected(z))));
        Signal y = s.add(s.read(dual.now), rise);
        Signal cross = s.multiply(
                rise,
                new SparseMap(dual.items, primal.items, system.entries).times(s, s.subtract(z, s.read(primal.now))));
        quiet = dual.average(primal.average(plan(), z, kept), y, kept).compile();
        measure = dual.measure(primal.measure(plan(), z), y)
                .also(s.total(totals, CROSS, cross))
                .compile();
        average = dual.average(primal.average(plan(), s.read(primal.next), kept), s.read(dual.next), kept)
                .compile();
        restart = dual.restart(primal.restart(plan())).compile();
    }

    private Routine.Plan plan() {
        return new Routine.Plan(s, assembly.network);
    }

    /** An agent's first unknown is its output, which has a cost. The others have bounds at most. */
    private Signal descend(Signal scale) {
        Items items = primal.items;
        SparseMap columns = new SparseMap(
                items,
                dual.items,
                system.entries.stream().map(SparseRows.Entry::transposed).toList());
        Signal moved = s.add(
                s.read(primal.now), s.multiply(s.multiply(scale, primal.steps), columns.times(s, s.read(dual.now))));
        Signal step = s.multiply(
                scale, s.read(Store.of("", assembly.network.field(i -> system.primalSteps[assembly.network.id(i)]))));
        Signal output = new LocalProblem(assembly.layout, assembly.ledger, s, false)
                .prox(Batch.Part.WHOLE, true, Operators.Accuracy.WARM, items.first(s, moved), step, "prox");
        return items.withFirst(
                s, new Elementary(s).clamp(moved, primal.fixed(system.lower), primal.fixed(system.upper)), output);
    }

    private void prepare(long done) {
        share = restarts.share();
        restarts.endRound(false);
    }

    @Override
    public long advance(long most, double until) {
        long silent = Math.min(most - 1, restarts.quietRounds());
        quiet.run(silent, prepare);
        measure.run();
        totals.collect();
        if (restarts.reviews() && restarts.due(residual())) {
            restarts.rebalance(Math.sqrt(totals.sum(dual.slot + TRAVEL) / totals.sum(primal.slot + TRAVEL)));
            refuted[0] = assembly.settings.tolerance() > 0 && isRefuted() ? 1 : 0;
            restart.run();
            restarts.endRound(true);
        } else {
            average.run(1, prepare);
        }
        assembly.work.add(0, silent + 1);
        assembly.channels.count(2.0 * system.lines.size() * (double) (silent + 1), 128);
        return silent + 1;
    }

    /** The length of a plain step, in the norm in which steps do not expand. */
    private double residual() {
        return Math.sqrt(Math.max(
                0,
                restarts.weight() * totals.sum(primal.slot + MOVE)
                        + 2 * totals.sum(CROSS)
                        + totals.sum(dual.slot + MOVE) / restarts.weight()));
    }

    private boolean isRefutedBy(Store before) {
        double[] move = dual.gather(dual.next).clone();
        Dense.add(move, 0, -1, dual.gather(before), 0, move.length);
        return system.refutedBy(move);
    }

    @Override
    public void assess(Assessment into) {
        residuals.assess(primal.gather(primal.next), dual.gather(dual.next), into);
    }

    @Override
    public Field answer() {
        return residuals.outputs;
    }

    @Override
    public IslandMeans prices() {
        return residuals.prices;
    }

    @Override
    public boolean provesItself() {
        return true;
    }

    @Override
    public boolean concluded() {
        return refuted[0] > 0;
    }

    @Override
    public @Nullable Verdict certificate() {
        if (!concluded()) {
            return null;
        }
        // Newton's multipliers are exact, and so name the lines at fault.
        Verdict named = assembly.judge().bounds.certificate(inquiry());
        return named != null ? named : Certificates.overloaded(system.grid, List.of(), residuals.outputs);
    }

    /** What a search for a proof may cost: as much as the run has. */
    private double inquiry() {
        return Math.max(LEAST_INQUIRY, (double) assembly.channels.steps() * ROUND_WORK * system.unknowns);
    }

    /** The run's own proof drowns where the conflict is small beside the grid, so a long run asks Newton's method. */
    private boolean isRefuted() {
        return isRefutedBy(dual.now)
                || isRefutedBy(dual.anchor)
                || (assembly.channels.steps() > USUAL_ROUNDS + ROUNDS_PER_BUS * system.buses
                        && assembly.judge().bounds.certificate(inquiry()) != null);
    }

    @Override
    public long usualLimit() {
        return FamilyType.SHORT_STEPS;
    }

    @Override
    public void restart() {
        restart.run();
        restarts.reset(true);
        refuted[0] = 0;
    }

    @Override
    public void describe(Map<String, Object> details) {
        system.describe(primal.gather(primal.next), dual.gather(dual.next), details);
    }

    @Override
    public List<String> explain() {
        return quiet.explain();
    }
}
