package org.kronflow.prox;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.batch.BatchSet;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Frame;
import org.kronflow.formula.Tape;
import org.kronflow.kernel.Dense;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Domain;

/**
 * Minimises any formula plus a quadratic, for each agent of a batch. Every kink, constraint and set in the formula gets
 * a multiplier, so the smooth problems that remain converge to the exact answer. Warm, it remembers each agent's
 * point, multipliers and curvature.
 */
public final class LocalSolver implements Minimiser {
    /** The accuracy of a solve, relative to the size of the point. */
    static final double TOLERANCE = 1e-12;

    private static final int MAX_LANES = 32;

    /** A step this many times the natural one asks for an argmin, and its pull says nothing of the answer's size. */
    private static final double ENDLESS = 1e5;

    /** What a rough solve of all agents may cost, and the passes that it gets in any case. */
    private static final double ROUGH_WORK = 0.05 * Budget.SECOND;

    private static final int ROUGH_PASSES = 12;
    /** Passes between looks at the clock. */
    private static final int POLL_EVERY = 8;

    /** What the quasi-Newton update costs per component and pass. */
    private static final long LANE_WORK = 40;

    private final Domain domain;
    private final double mostPasses;
    private final Tape tape;
    private final @Nullable BatchSet set;
    private final int n;
    private final boolean warm;
    private final int memorySize;
    private final double[] memory;
    private final Descent[][] descents;
    private final double[] errors;
    private final double relative;
    private final double curvature;

    /**
     * How a solver is used.
     *
     * @param lanes the most agents that are solved side by side
     * @param relative the share of its starting error at which a solve may stop; 0 for full accuracy
     * @param rough whether a solve ends after little work, and reports the error that is left
     * @param population the agents of this shape on all ranks, which decides how much memory each may keep
     * @param curvature the costs' typical one, by which a step is known to be endless; 0 if none will be
     */
    public record Use(
            boolean warm,
            int lanes,
            double relative,
            boolean rough,
            long population,
            double curvature,
            Domain domain) {}

    /** If {@code set} is given, it is part of the objective, and answers lie exactly in it. */
    public LocalSolver(Expr objective, @Nullable BatchSet set, Expr variable, int count, int workers, Use use) {
        this.set = set;
        tape = new Tape(
                set == null ? objective : Algebra.add(objective, Expr.inside(set, variable)),
                variable,
                count,
                workers,
                Math.min(MAX_LANES, use.lanes()));
        domain = use.domain();
        mostPasses = use.rough()
                ? ROUGH_PASSES + ROUGH_WORK / ((double) use.population() * tape.work())
                : Double.POSITIVE_INFINITY;
        n = variable.size();
        warm = use.warm();
        relative = use.relative();
        curvature = use.curvature();
        boolean dense = n <= 24 || (n <= 256 && (double) use.population() * n * n <= 3e7);
        Multipliers multipliers = new Multipliers(tape.kinks);
        memorySize = 1 + n + multipliers.size() + InverseHessian.size(n, dense);
        double length = (double) memorySize * (warm ? count : workers * tape.lanes);
        Heap.require(8 * length, "the local solvers' memory");
        memory = new double[Heap.length(length, "the local solvers' memory")];
        descents = new Descent[workers][tape.lanes];
        for (Descent[] lanes : descents) {
            InverseHessian model = new InverseHessian(n, dense);
            Arrays.setAll(lanes, _ -> new Descent(tape, multipliers, model));
        }
        errors = new double[workers];
    }

    @Override
    public int memorySize() {
        return warm ? memorySize : 0;
    }

    @Override
    public double[] memory() {
        return memory;
    }

    @Override
    public double takeError() {
        double worst = Dense.maxAbs(errors, 0, errors.length);
        Arrays.fill(errors, 0);
        return worst;
    }

    @Override
    public void solve(Lanes out, Lanes pull, Lanes steps, double proximal, Span span) {
        Descent[] lanes = descents[span.worker()];
        for (int done = 0; done < span.count(); done += tape.lanes) {
            Frame frame = tape.bind(span, done);
            frame.smoothed = true;
            int m = frame.lanes;
            for (int lane = 0; lane < m; lane++) {
                double shrink = shrink(steps.get(0, done + lane));
                for (int k = 0; k < n; k++) {
                    lanes[lane].pull[k] = shrink * pull.get(k, done + lane);
                    lanes[lane].x[k] = lanes[lane].pull[k];
                }
            }
            confine(frame, lanes);
            for (int lane = 0; lane < m; lane++) {
                int at = memorySize * (warm ? span.first() + done + lane : span.worker() * tape.lanes + lane);
                if (!warm) {
                    memory[at] = 0;
                }
                double step = steps.get(0, done + lane);
                lanes[lane].begin(frame, lane, memory, at, shrink(step) * step, shrink(step) * proximal, relative);
            }
            iterate(frame, lanes);
            confine(frame, lanes);
            store(out, done, frame, lanes);
        }
    }

    /** A factor for the whole objective, which keeps its minimiser and brings its modulus back to about 1. */
    private double shrink(double step) {
        return step * curvature > ENDLESS ? 1 / (step * curvature) : 1;
    }

    /** Projects each lane's point on the set. */
    private void confine(Frame frame, Descent[] lanes) {
        if (set == null) {
            return;
        }
        int m = frame.lanes;
        Lanes free = frame.in.view(frame.value, tape.input.slot * m, m);
        Lanes inside = frame.out.view(frame.adjoint, tape.input.slot * m, m);
        for (int lane = 0; lane < m; lane++) {
            for (int k = 0; k < n; k++) {
                free.set(k, lane, lanes[lane].x[k]);
            }
        }
        set.project(inside, free, frame.span);
        for (int lane = 0; lane < m; lane++) {
            for (int k = 0; k < n; k++) {
                lanes[lane].x[k] = inside.get(k, lane);
            }
        }
    }

    private void iterate(Frame frame, Descent[] lanes) {
        long advances = 0;
        boolean busy = true;
        for (long pass = 0; busy; pass++) {
            if (pass >= mostPasses
                    || (pass % POLL_EVERY == 0 && domain.interruption().isOverdue())) {
                for (int lane = 0; lane < frame.lanes; lane++) {
                    lanes[lane].abandon();
                }
                break;
            }
            tape.forward(frame);
            tape.clearAdjoints(frame);
            tape.backward(frame);
            busy = false;
            for (int lane = 0; lane < frame.lanes; lane++) {
                if (!lanes[lane].done()) {
                    lanes[lane].advance(frame);
                    advances++;
                }
                busy |= !lanes[lane].done();
            }
        }
        domain.addLocalWork(advances * (tape.work() + LANE_WORK * n));
    }

    private void store(Lanes out, int done, Frame frame, Descent[] lanes) {
        int worker = frame.span.worker();
        for (int lane = 0; lane < frame.lanes; lane++) {
            for (int k = 0; k < n; k++) {
                out.set(k, done + lane, lanes[lane].x[k]);
            }
            if (lanes[lane].error != 0) {
                errors[worker] = Math.max(errors[worker], lanes[lane].error);
            }
        }
    }
}
