package org.kronflow.newton;

import static org.kronflow.newton.Stage.Key.BARRIER;
import static org.kronflow.newton.Stage.Key.CAP;
import static org.kronflow.newton.Stage.Key.CAUTION;
import static org.kronflow.newton.Stage.Key.EASE;
import static org.kronflow.newton.Stage.Key.LIFT;
import static org.kronflow.newton.Stage.Key.PENALTY;
import static org.kronflow.newton.Stage.Key.PRECISE;
import static org.kronflow.newton.Stage.Key.SHRINK;
import static org.kronflow.newton.Stage.Key.SINGULAR;
import static org.kronflow.newton.Stage.Key.TIGHTEN;
import static org.kronflow.newton.Stage.Key.WITH_COST;

import java.util.Arrays;
import org.kronflow.function.Column;
import org.kronflow.layout.Batch;
import org.kronflow.network.Ledger;
import org.kronflow.residual.Assessment;
import org.kronflow.tile.Field;

/**
 * Follows the barrier's central path, first to a feasible point and then to the optimum. On the path the barrier's
 * forces are multipliers that balance, so the gap that they leave bounds the error. Where the relaxation stays above
 * that gap, the same multipliers contradict each other, and no point is feasible.
 */
@SuppressWarnings("EnumOrdinal") // State lies in flat arrays, which a checkpoint copies.
public final class PathFollower {
    /** Where the search stands. */
    public enum State {
        FRESH,
        AGREEING,
        STEPPING,
        OPTIMAL,
        INFEASIBLE,
        UNBOUNDED,
        /** Close to the optimum, but rounding keeps the error above the tolerance. */
        ROUNDED,
        FAILED;

        private static final State[] ALL = values();

        public boolean ended() {
            return compareTo(OPTIMAL) >= 0;
        }
    }

    private static final int MAX_ITERATIONS = 600;

    private static final int STATE = 0;
    private static final int ITERATIONS = 1;
    private static final int FEASIBLE_FOR = 2;
    private static final int CENTRINGS = 3;
    private static final int BOLDNESS = 4;
    private static final int STALLS = 5;
    private static final int DECREMENT = 6;
    private static final int NOISE = 7;
    private static final int CEILING = 8;
    private static final int COST = 9;
    private static final int ERROR = 10;
    private static final int SCALE = 11;
    private static final int SPREAD = 12;
    private static final int VIOLATION = 13;
    private static final int RUNAWAY = 14;
    private static final int ZERO = 15;
    private static final int BOUND = 16;
    private static final int REMAINDER = 17;
    private static final int TIGHTENED = 18;
    private static final int PEAK = 19;
    private static final int BLOCKED = 20;

    /** For how many steps the barrier has been low enough. */
    private static final int LINGERED = 21;

    final NewtonSystem system;
    final CostScale scales;
    private final Stage stage;
    private final Walk walk;
    private final Ray ray;
    private final Averager averager;
    private final double[] saved;
    private final double tolerance;
    private final boolean costless;
    private final boolean plain;

    /** With {@code costless}, any feasible point ends the search. */
    public PathFollower(Model model, Averager averager, Ledger ledger, double tolerance, boolean costless) {
        this.averager = averager;
        this.tolerance = tolerance;
        this.costless = costless;
        stage = new Stage(ledger);
        system = new NewtonSystem(model, stage, ledger);
        walk = new Walk(system, stage);
        ray = new Ray(system);
        scales = new CostScale(system);
        saved = ledger.numbers("path", 22);
        plain = model.all(
                program -> program.limits().isEmpty() && program.cost().isSmooth());
        startFrom(model.priced && !model.layout.traits().hasStart() ? system.demand : model.layout.start());
    }

    public void startFrom(Field point) {

        Arrays.fill(saved, 0);
        saved[ERROR] = Double.POSITIVE_INFINITY;
        saved[VIOLATION] = 1;
        saved[BOUND] = Double.NEGATIVE_INFINITY;
        walk.offerStarts(point);
    }

    public State state() {
        return State.ALL[(int) saved[STATE]];
    }

    private void enter(State state) {
        saved[STATE] = state.ordinal();
    }

    /** One round of averaging; the last of each series also moves the agents, and sets up the next. */
    public void step() {
        if (state() == State.FRESH) {
            averager.begin(system.messages, 1e-14);
            enter(State.AGREEING);
        }
        if (state().ended() || !averager.round(system.messages)) {
            return;
        }
        if (state() == State.AGREEING) {
            begin();
        } else {
            advance();
        }
        if (!state().ended()) {
            plan();
        }
    }

    private void begin() {
        walk.adoptStarts();
        stage.set(WITH_COST, 0);
        stage.set(PRECISE, plain ? 0 : 1);
        stage.set(PENALTY, 1);
        stage.set(CAP, 1e100);
        stage.set(LIFT, 1);
        stage.set(EASE, 0);
        stage.set(SINGULAR, 0);
        stage.set(BARRIER, 1);
        stage.set(SHRINK, 1);
        stage.set(TIGHTEN, 1);
        stage.set(CAUTION, 1e-4);
        saved[BOLDNESS] = 0.1;
        enter(State.STEPPING);
        if (!plain) {
            new Equilibration(system).run();
            Tally tally = system.assemble(false);
            stage.set(BARRIER, Math.max(1, tally.of(Tally.Sum.RELAXATION)) / Math.max(1, tally.of(Tally.Sum.RELAXED)));
        } else if (!costless) {
            stage.set(WITH_COST, 1);
            stage.set(BARRIER, 1e-150);
        }
    }

    private void advance() {
        double growth = system.direct();
        saved[RUNAWAY] = stage.withCost() && growth > 0.5 ? saved[RUNAWAY] + 1 : Math.max(0, saved[RUNAWAY] - 0.3);
        if (saved[RUNAWAY] >= 1 && growth > 0.5 && Double.isFinite(growth) && ray.descends(growth, saved[COST])) {
            enter(State.UNBOUNDED);
            return;
        }
        if (stage.aim() < 1) {
            double along = walk.predict();
            walk.move(along);
            double fall = 1 - along * (1 - stage.shrink());
            stage.set(BARRIER, stage.barrier() * fall);
            stage.set(LIFT, stage.get(LIFT) / (stage.get(EASE) > 0 ? fall : 1));
            stage.set(PENALTY, stage.get(PENALTY) / (1 - along * (1 - stage.get(TIGHTEN))));
            if (stage.get(TIGHTEN) < 1 && along < 0.2) {
                // The point has far to go along its limits, which is quick only under a heavier barrier.
                stage.set(PENALTY, 30 * stage.get(PENALTY));
                stage.set(BARRIER, 30 * stage.barrier());
            }
            saved[BLOCKED] = along < 0.1 && stage.shrink() < 1 ? saved[BLOCKED] + 1 : 0;
            saved[STALLS] = 0;
            saved[DECREMENT] = Double.NaN;
            saved[CENTRINGS] = 0;
        } else {
            double along = walk.search(
                    plain && !system.model.priced ? saved[DECREMENT] : Double.NaN, saved[NOISE], saved[CEILING]);
            walk.move(along);
            double caution = stage.get(CAUTION);
            stage.set(
                    CAUTION,
                    along < 0.1
                            ? Math.clamp(100 * caution, 1e-2, 1)
                            : along < 0.5 ? caution : Math.max(1e-14, 0.01 * caution));
            saved[CENTRINGS]++;
        }
        stage.set(SHRINK, 1);
        stage.set(TIGHTEN, 1);
        stage.set(EASE, 0);
    }

    private void plan() {
        Tally tally = system.assemble(false);
        if (!stage.withCost() && feasible(tally)) {
            if (costless) {
                settle(tally);
                return;
            }
            tally = bringInCost();
        }
        double gap = tally.of(Tally.Sum.GAP);
        double decrement = Math.max(0, system.decrement + system.spread - 4 * tally.of(Tally.Sum.NOISE));
        if (tally.of(Tally.Peak.UNDEFINED) > 0
                || !Double.isFinite(decrement)
                || (system.concave && !system.model.convex)
                || ++saved[ITERATIONS] > MAX_ITERATIONS
                || stage.barrier() < 1e-250) {
            enter(State.FAILED);
            return;
        }
        double terms = tally.of(Tally.Sum.TERMS);
        double offCentre = Math.sqrt(decrement / stage.barrier() / (1 + terms / 50));
        boolean slow = system.decrement > 0.5 * saved[DECREMENT];
        saved[STALLS] = slow ? saved[STALLS] + 1 : 0;

        boolean centred = terms == 0 || offCentre <= (saved[STALLS] > 3 ? 1 : 0.35);

        if (stage.withCost()) {
            judgeCost(tally, decrement + (terms > 0 ? system.doubt : 0), centred);
        } else {
            judgeLimits(tally, centred);
        }
        if (state().ended()) {
            return;
        }
        saved[DECREMENT] = system.decrement;
        saved[NOISE] = 10 * tally.of(Tally.Sum.NOISE) + system.spread + (terms > 0 ? 1e-3 * stage.barrier() : 0);
        saved[CEILING] = tally.of(Tally.Sum.COST)
                + 1e-9 * tally.of(Tally.Sum.GROSS)
                + 30 * gap
                + system.decrement
                + system.spread
                + (system.model.priced ? 2 * system.imbalanceWorth : 0)
                + stage.get(PENALTY) * tally.of(Tally.Sum.RELAXATION)
                + 10 * Math.sqrt(system.spread * tally.of(Tally.Sum.GROSS));
        if (terms > 0 && centred && (stage.withCost() || saved[FEASIBLE_FOR] == 0)) {
            lowerBarrier(tally, offCentre);
        }
        if (plain) {
            stage.set(BARRIER, Math.max(1e-150, 1e-12 * tally.of(Tally.Sum.GROSS)));
        }
        average();
    }

    /** Whether to go on to the cost. A few steps are first spent on getting away from the limits. */
    private boolean feasible(Tally tally) {
        boolean met = tally.of(Tally.Peak.UNMET) + tally.of(Tally.Peak.UNREADY) == 0 && system.imbalance <= 1e-9;
        if (costless) {
            return met;
        }
        saved[FEASIBLE_FOR] += met || saved[FEASIBLE_FOR] > 0 ? 1 : 0;
        return saved[FEASIBLE_FOR] > 6
                || (saved[FEASIBLE_FOR] > 0
                        && system.decrement <= stage.barrier() * (0.5 + 0.02 * tally.of(Tally.Sum.TERMS)));
    }

    private void settle(Tally tally) {
        saved[VIOLATION] = tally.of(Tally.Peak.VIOLATION);
        saved[ERROR] = 0;
        saved[SCALE] = 1;
        enter(State.OPTIMAL);
    }

    /** Raises the barrier from next to nothing until the point is about central for the cost too. */
    private Tally bringInCost() {
        walk.relax(1e-4);
        Tally tally = system.assemble(true);
        double penaltyPerBarrier =
                Math.max(1, tally.of(Tally.Sum.RELAXED)) / Math.max(1e-150, tally.of(Tally.Sum.RELAXATION));
        walk.forgetPrices();
        stage.set(CAP, tally.of(Tally.Sum.RELAXATION) > 0 ? 2 * tally.of(Tally.Sum.RELAXATION) : 1e100);
        stage.set(WITH_COST, 1);

        saved[DECREMENT] = Double.NaN;
        saved[STALLS] = 0;
        saved[BOLDNESS] = 0.1;
        // A point on a kink or a limit looks central at any weight, so the cost's own changes give a least one.
        double barrier = Math.max(1e-100, 1e3 * scales.guessChange(1e-6) / (1 + tally.of(Tally.Sum.TERMS)));
        for (int passes = 0; passes < 40; passes++) {
            stage.set(BARRIER, barrier);
            stage.set(PENALTY, barrier * penaltyPerBarrier);
            tally = system.assemble(false);
            double excess = system.decrement / barrier / (2 * (1 + tally.of(Tally.Sum.TERMS)));
            if (!(excess > 1) || barrier > 1e8 * (tally.of(Tally.Sum.GROSS) + scales.guessChange(1)) + 1e-50) {
                break;
            }
            barrier *= Math.max(4, Math.sqrt(excess));
        }
        return tally;
    }

    private void judgeLimits(Tally tally, boolean centred) {
        double gap = tally.of(Tally.Sum.GAP);
        double relaxation = tally.of(Tally.Sum.RELAXATION);
        saved[VIOLATION] = Math.max(tally.of(Tally.Peak.VIOLATION), system.imbalance);
        // A limit that gives way only very slowly shows that late, so the gap must be far below the relaxation.
        boolean exact = gap <= 1e-7 * relaxation || gap <= 1e4 * tally.of(Tally.Sum.ROUNDING) || saved[BLOCKED] > 3;
        if (centred
                && saved[FEASIBLE_FOR] == 0
                && exact
                && 100 * gap < relaxation
                && tally.of(Tally.Peak.ALTERED) == 0) {
            enter(State.INFEASIBLE);
        }
    }

    private void judgeCost(Tally tally, double decrement, boolean centred) {
        double cost = tally.of(Tally.Sum.COST);
        double gap = tally.of(Tally.Sum.GAP);
        boolean sound = tally.of(Tally.Peak.ALTERED) == 0;
        // Off the path, the bound from its last point still holds.
        double error = system.imbalanceWorth
                + tally.of(Tally.Sum.WORTH)
                + (centred || Double.isInfinite(saved[BOUND]) ? gap + decrement : Math.abs(cost - saved[BOUND]));
        if (centred && sound && gap > 0) {
            saved[BOUND] = cost - gap - decrement;
        }
        saved[COST] = cost;
        saved[LINGERED] =
                gap <= 8 * tally.of(Tally.Sum.ROUNDING) + 1e-8 * tally.of(Tally.Sum.GROSS) ? saved[LINGERED] + 1 : 0;
        saved[PEAK] = Math.max(saved[PEAK], tally.of(Tally.Sum.GROSS) + error);
        saved[ERROR] = error;
        saved[SPREAD] = system.spread;
        saved[REMAINDER] = decrement;
        saved[VIOLATION] = Math.max(tally.of(Tally.Peak.VIOLATION), system.imbalance);
        saved[SCALE] = Math.abs(cost);
        double accepted = tolerance > 0 ? Math.min(tolerance, 1e-2) : 1e-9;
        if (!sound
                || (!centred && Double.isInfinite(saved[BOUND]))
                || tally.of(Tally.Peak.UNMET) > (saved[LINGERED] > 15 ? 1e-9 : 0)
                || system.imbalance > Math.max(1e-14, 0.1 * accepted)) {
            return;
        }
        boolean rounded = centred
                ? saved[gap > 0 ? BLOCKED : STALLS] > 2 || (gap > 0 && gap <= 8 * tally.of(Tally.Sum.ROUNDING))
                : saved[CENTRINGS] > 8 && error <= 5 * accepted * Math.abs(cost);
        // The point's error is the root of the cost's, so the cost is taken to the square of the tolerance.
        double wanted = Math.min(1e-8, tolerance * tolerance);
        boolean resolved = tally.of(Tally.Sum.NOISE) + tally.of(Tally.Sum.ROUNDING) <= accepted * Math.abs(cost);
        if (resolved
                && (rounded
                        ? error <= 5 * accepted * Math.abs(cost)
                        : error <= wanted * Math.abs(cost) && error <= wanted * scales.of(cost))) {
            enter(State.OPTIMAL);
        } else if (error > 1e-3 * Math.abs(cost) || rounded) {
            if (Math.abs(cost) + error
                    <= Math.min(1e-9 * saved[PEAK] + 1e-20, scales.zero(tally.of(Tally.Sum.GROSS)))) {
                saved[ZERO] = 1;
                saved[SCALE] = Math.max(error, Double.MIN_NORMAL) / (accepted * accepted);
                enter(State.OPTIMAL);
            } else if (rounded && system.doubt == 0 && error <= 1e-3 * Math.abs(cost)) {
                // A sharp bend in the path blocks steps as rounding does, but another method can go on from there.
                boolean farAboveRounding = gap > Math.max(1e-6 * Math.abs(cost), 1e6 * tally.of(Tally.Sum.ROUNDING));
                enter(farAboveRounding ? State.FAILED : State.ROUNDED);
            }
        }
    }

    private void lowerBarrier(Tally tally, double offCentre) {
        double bold = saved[BOLDNESS];
        saved[BOLDNESS] =
                Math.clamp(saved[CENTRINGS] <= 1 ? 0.2 * bold : saved[CENTRINGS] > 3 ? 5 * bold : bold, 1e-4, 0.3);
        // While a limit is clearly overstepped, every other step raises the penalty; all do, once the barrier is low
        // enough.
        boolean outbid = tally.of(Tally.Sum.WORTH) > 3 * tally.of(Tally.Sum.GAP);
        boolean close = saved[LINGERED] > 0;
        boolean tighten = stage.withCost()
                && tally.of(Tally.Peak.UNMET) > 0
                && ((saved[TIGHTENED] == 0 && tally.of(Tally.Peak.UNMET) > 1e-9) || outbid || close);
        saved[TIGHTENED] = tighten ? 1 : 0;
        // Tighter than it need be, an equality would dwarf every other curvature.
        stage.set(
                EASE,
                stage.withCost()
                                && tally.of(Tally.Peak.UNMET) <= (close ? 0 : 1e-9)
                                && tally.of(Tally.Sum.WORTH) < 0.1 * stage.barrier()
                        ? 1
                        : 0);
        stage.set(tighten ? TIGHTEN : SHRINK, Math.clamp(0.5 * offCentre, saved[BOLDNESS], 0.5));
        system.assemble(false);
    }

    /** Averages as accurately as the step needs. */
    private void average() {
        double size = system.offer();
        double wanted = Math.sqrt(system.decrement) * (stage.aim() < 1 ? 1e-2 * stage.aim() : 1e-3);
        boolean delicate = costless
                || saved[RUNAWAY] >= (system.flat ? 1 : 4)
                || (system.model.priced && (system.flat || !stage.withCost()));
        averager.begin(
                system.messages,
                delicate || saved[STALLS] > 2
                        ? 1e-13
                        : Math.clamp(Assessment.share(wanted, size), 1e-13, system.model.priced ? 1e-5 : 1e-3));
    }

    /** The cost at the last step that had one. */
    public double cost() {
        return saved[COST];
    }

    /** A bound on that cost's error, once the search has ended. */
    public double error() {
        return saved[ERROR];
    }

    /** Runs to the end. */
    State finish() {
        while (!state().ended()) {
            step();
        }
        return state();
    }

    /** Whether the optimum cannot be told from zero. */
    boolean costIsZero() {
        return saved[ZERO] > 0;
    }

    /** The agents' passes over their formulas' derivatives since the last call. */
    public int takeEvaluations() {
        return walk.takeTrials() + system.takeAssemblies();
    }

    /** How often the agents have moved. */
    public long iterations() {
        return (long) saved[ITERATIONS];
    }

    /** Writes the residuals. They are proved only once the search has ended at an optimum. */
    public void assess(Assessment into) {
        boolean optimal = state() == State.OPTIMAL;
        double most = optimal && tolerance > 0 ? tolerance : 1;
        boolean known = stage.withCost() && Double.isFinite(saved[ERROR]);
        into.proved = optimal;
        into.feasibility = Math.min(1, saved[VIOLATION]);
        into.gap = costless ? 0 : Math.min(most, Assessment.share(saved[ERROR], saved[SCALE]));
        into.stationarity = known ? Math.min(most, Assessment.share(saved[REMAINDER], saved[SCALE])) : into.gap;
        into.consensus = known ? Math.min(most, Math.sqrt(Assessment.share(saved[SPREAD], saved[SCALE]))) : 0;
    }

    /** Writes each agent's point, within its bounds; or if {@code direction}, its part of the endless descent. */
    public void write(Field into, boolean direction) {
        for (Members members : system.members) {
            Batch batch = members.program.batch();
            Column lower = batch.region.lowerBounds();
            Column upper = batch.region.upperBounds();
            for (int member = 0; member < batch.count; member++) {
                for (int c = system.model.own(batch.first + member) - 1; c >= 0; c--) {
                    int k = members.program.variable(c);
                    double value = direction
                            ? members.steps[member * members.variables + k]
                            : members.memory[members.point(member) + k];
                    boolean held = !direction
                            && (stage.withCost() || state() == State.OPTIMAL)
                            && system.model.form == Program.Form.COST;
                    into.set(
                            batch.first + member,
                            batch.place(c),
                            held ? Math.clamp(value, lower.get(member, c), upper.get(member, c)) : value);
                }
            }
        }
    }

    /** In allocation, each agent's price. */
    public Field prices() {
        return system.copies;
    }
}
