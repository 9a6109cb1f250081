package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.kronflow.Hashing;
import org.kronflow.kernel.Dense;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Layout;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Field;

/**
 * A primal-dual interior-point method with Mehrotra's predictor and corrector (Nocedal and Wright, 2006, chapters 14
 * and 19). The rows are shifted until the start lies inside, and the shifts fall with the barrier parameter, so any
 * start will do and an equality is just two rows (Hinder and Ye, 2018). Phase I leaves the cost out, and ends at a
 * feasible point or at a proof that there is none.
 */
public final class InteriorPoint {
    /** Where the method stands. */
    public enum Phase {
        START,
        FEASIBILITY,
        OPTIMISATION,
        OPTIMAL,
        INFEASIBLE,
        UNBOUNDED,
        /** Close to the optimum, but rounding keeps the error above the tolerance. */
        ROUNDED,
        FAILED;

        public boolean ended() {
            return compareTo(OPTIMAL) >= 0;
        }
    }

    /** The iterations that a problem with rows usually takes, and one without. They serve estimates of work only. */
    private static final double USUAL_ITERATIONS = 45;

    private static final double USUAL_UNCONSTRAINED = 8;
    /** The passes over the agents in one iteration. */
    private static final double USUAL_PASSES = 3;

    final Model model;
    final Iterate state;
    private final Budget budget;
    private final KktSystem system;
    private final StepLength stepLength;
    private final Relaxation relaxation;
    private final Termination termination;
    private final boolean costless;
    private Evaluation here;
    private boolean evaluated;

    /** With {@code costless}, any feasible point ends the search. */
    public InteriorPoint(Model model, Ledger ledger, double tolerance, boolean costless, Budget budget) {
        this.model = model;
        this.costless = costless;
        this.budget = budget;
        state = new Iterate(model, ledger);
        system = new KktSystem(model, state, budget);
        stepLength = new StepLength(model, state, budget);
        relaxation = new Relaxation(model, state);
        termination = new Termination(model, state, tolerance > 0 ? tolerance : Tolerances.DEFAULT_TOLERANCE);
        here = new Evaluation(model.variables, model.rows);
    }

    /** One iteration. If the budget ends it, nothing has changed. {@code start} is read in the first. */
    public void iterate(Field start) {
        Runnable undo = state.snapshot();
        try {
            if (phase() == Phase.START) {
                begin(start);
            }
            if (!evaluated) {
                evaluateHere();
            }
            state.iterations.add(1);
            state.enter(state.iterations.get() > Tolerances.MAX_ITERATIONS ? termination.afterFailure() : step());
        } catch (LinearSolver.Breakdown _) {
            state.enter(termination.afterFailure());
        } catch (Budget.Exceeded e) {
            undo.run();
            evaluated = false;
            throw e;
        }
    }

    private Phase step() {
        if (phase() == Phase.FEASIBILITY && state.blocked.get() > 0) {
            relaxation.widenIfCramped(here);
        }
        relaxation.review(here);
        state.violation.set(Math.min(1, relaxation.violation(here)));
        if (phase() == Phase.FEASIBILITY && relaxation.isFeasible(here)) {
            System.arraycopy(here.x, 0, state.answer, 0, model.variables);
            relaxation.reopen(here);
            if (costless || !beginOptimisation()) {
                return costless ? Phase.OPTIMAL : Phase.FAILED;
            }
        }
        system.assemble(here, withCost());
        Direction centring = system.centre(here);
        Phase next = judge(centring);
        if (next.ended()) {
            return next;
        }
        double gap = gap();
        boolean central = gap > 0 && centring.decrement <= Tolerances.CENTRAL * gap + system.hessian.noise;
        Direction step = central ? predictAndCorrect() : centring;
        double[] ray = withCost() ? Ray.along(step.x, model, state, here, stepLength.trial, budget) : null;
        if (ray != null) {
            System.arraycopy(ray, 0, state.x, 0, ray.length);
            return Phase.UNBOUNDED;
        }
        double length = central
                ? stepLength.ofPredictor(here, step, withCost(), gap)
                : stepLength.ofCentring(here, step, withCost(), Tolerances.ZERO_IN_ROUNDINGS * system.hessian.noise);
        move(step, length);
        return next;
    }

    private Phase judge(Direction centring) {
        if (!Double.isFinite(centring.decrement)) {
            return termination.afterFailure();
        }
        if (withCost()) {
            return termination.afterCost(here, centring, system.hessian.noise);
        }
        termination.keep(here, centring);
        boolean stuck = state.blocked.get() > Tolerances.STALLED || state.mu.get() < Tolerances.TINY;
        return termination.provesInfeasible(here, centring)
                ? Phase.INFEASIBLE
                : stuck || gap() == 0 ? Phase.FAILED : Phase.FEASIBILITY;
    }

    private void begin(Field start) {
        model.read(start, state.x);
        model.raiseEpigraphs(state.x, budget);
        state.enter(Phase.FEASIBILITY);
        evaluateHere();
        Arrays.setAll(state.extents, k -> Math.abs(state.x[k]));
        new Equilibration(here).write(state.sizes, state.extents);
        state.mu.set(1);
        state.secantShare.set(Tolerances.FIRST_SECANT_SHARE);
    }

    /** Raises the barrier parameter until the point is about central for the cost too. Returns whether there is a cost. */
    private boolean beginOptimisation() {
        state.enter(Phase.OPTIMISATION);
        state.leastError.set(Double.POSITIVE_INFINITY);
        evaluateHere();
        if (!here.hasCost() || model.rows == 0) {
            return here.hasCost();
        }
        double variation = Dense.dot(here.grossGradient, 0, state.extents, 0, model.variables);
        double mu = Math.max(Tolerances.TINY, variation / model.rows);
        for (int pass = 0; pass < Tolerances.PATIENCE; pass++) {
            state.mu.set(mu);
            Arrays.setAll(state.multipliers, row -> state.mu.get() / state.slack(here, row));
            system.assemble(here, true);
            double offCentre = system.centre(here).decrement / gap();
            if (!(offCentre > 2)) {
                break;
            }
            mu *= 2 * Math.sqrt(offCentre);
        }
        return true;
    }

    /** The affine-scaling step shows how far the barrier parameter can fall, and what its linear model leaves out. */
    private Direction predictAndCorrect() {
        Direction affine = system.direction(here, 0, new double[model.rows]);
        double reach = Math.min(affine.primalLimit(state, here, 1), affine.dualLimit(state, 1));
        double sigma = Math.clamp(Math.pow(1 - reach, 2), Tolerances.LEAST_SIGMA, Tolerances.MOST_SIGMA);
        double weight = reach < Tolerances.SHORT_STEP ? 0 : reach;
        double[] corrections = new double[model.rows];
        Arrays.setAll(corrections, row -> weight * affine.slacks[row] * affine.multipliers[row]);
        return system.direction(here, sigma, corrections);
    }

    private void move(Direction step, double length) {
        boolean predictor = step.sigma < 1;
        double dualLength = step.dualLimit(state, Tolerances.TO_BOUNDARY);
        if (length > 0) {
            Evaluation old = here;
            here = stepLength.trial;
            stepLength.trial = old;
        }
        for (int k = 0; k < model.variables; k++) {
            state.x[k] = here.x[k];
            state.extents[k] = Math.max(state.extents[k], Math.abs(here.x[k]));
        }
        state.mu.set(state.mu.get() * (1 - length * (1 - step.sigma)));
        for (int row = 0; row < model.rows; row++) {
            if (state.isAdmitted(row)) {
                state.shifts[row] += length * step.shifts[row];
                double central = state.complementarity(here, row, state.mu.get()) / state.slack(here, row);
                state.multipliers[row] = Math.max(
                        central / Tolerances.MULTIPLIER_RANGE,
                        Math.min(
                                central * Tolerances.MULTIPLIER_RANGE,
                                state.multipliers[row] + dualLength * step.multipliers[row]));
            }
        }
        boolean cut = length < Tolerances.SHORT_STEP;
        if (predictor) {
            state.blocked.set(cut ? state.blocked.get() + 1 : 0);
        }
        double share = state.secantShare.get();
        state.secantShare.set(
                cut
                        ? Math.min(1, Math.max(Tolerances.FIRST_SECANT_SHARE, share) * Tolerances.SECANT_GROWTH)
                        : Math.max(Tolerances.LEAST_SECANT_SHARE, share / Tolerances.SECANT_GROWTH));
    }

    private void evaluateHere() {
        System.arraycopy(state.x, 0, here.x, 0, model.variables);
        model.evaluate(here, withCost(), budget);
        stepLength.evaluations++;
        evaluated = true;
    }

    /** The duality gap on the central path. */
    private double gap() {
        return IntStream.range(0, model.rows)
                .filter(state::isAdmitted)
                .mapToDouble(row -> state.complementarity(here, row, state.mu.get()))
                .sum();
    }

    private boolean withCost() {
        return phase() == Phase.OPTIMISATION;
    }

    public Phase phase() {
        return state.phase();
    }

    /** Forgets everything, so that the next iteration reads its start. */
    public void reset() {
        state.clear();
        evaluated = false;
    }

    /** What the iterations have found so far. */
    public Solution solution() {
        return new Solution(model, state);
    }

    /** How often the agents have evaluated their formulas. */
    public long evaluations() {
        return stepLength.evaluations;
    }

    /** How many vectors have been added up over all agents. */
    public long sums() {
        return system.solver.sums;
    }

    /** The least work of a whole solve. It is known before any model is built. */
    public static double leastWork(Layout layout) {
        boolean unconstrained = layout.coupling() == Coupling.AGREEMENT
                && layout.conditions() == 0
                && !layout.traits().hasSets()
                && layout.traits().smoothCosts();
        return (unconstrained ? USUAL_UNCONSTRAINED : USUAL_ITERATIONS) * USUAL_PASSES * Model.passWork(layout);
    }

    /** About the work of a whole solve, from the pattern of its matrix. Call it before the first iteration. */
    public double estimateWork(Field start) {
        double before = budget.spent();
        model.read(start, here.x);
        // At a start of zero, many derivatives vanish that later do not.
        Arrays.setAll(here.x, k -> here.x[k] + Hashing.uniform(0, k));
        model.evaluate(here, true, budget);
        model.hessian(
                system.hessian,
                here.x,
                DoubleStream.generate(() -> 1).limit(model.rows).toArray(),
                true,
                1,
                budget);
        IntStream.range(0, here.jacobian.count).forEach(k -> system.hessian.addSquare(1, here.jacobian, k));
        double pass = budget.spent() - before;
        system.solver.load(system.hessian);
        return (model.rows == 0 ? USUAL_UNCONSTRAINED : USUAL_ITERATIONS)
                * (USUAL_PASSES * pass + 2 * system.solver.work());
    }
}
