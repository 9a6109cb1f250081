package org.kronflow.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.kernel.Products;
import org.kronflow.tile.Tile;

/**
 * An expression compiled to a list of steps, each of which covers many agents at once. Parts that do not depend on x
 * are worked out here, once. Gradients come from one backward pass.
 */
public final class Tape {
    /** Doubles that a frame should stay within, to remain in cache. */
    private static final int FRAME_TARGET = 1 << 15;

    private final IdentityHashMap<Expr, Step> compiled = new IdentityHashMap<>();
    private final List<Step> all = new ArrayList<>();
    private final int count;
    private final int workers;
    private final boolean fold;
    private final boolean follows;
    private final Step[] timed;
    private final LeafStep[] leaves;
    private final Step[] fixed;
    private final Step[] moving;
    private Step[] evaluated;
    private final Frame[] frames;
    private final int[] loadedFirst;
    public final Step input;
    public final Step output;
    public final KinkStep[] kinks;
    public final int lanes;
    private int slots;

    public Tape(Expr root, Expr variable, int count, int workers) {
        this(root, variable, count, workers, Tile.MAX_AGENTS);
    }

    public Tape(Expr root, Expr variable, int count, int workers, int mostLanes) {
        this(root, variable, count, workers, mostLanes, false);
    }

    /** For a caller that takes one agent at a time. */
    public static Tape ofOneLane(Expr root, Expr variable, int count) {
        return new Tape(root, variable, count, 1, 1);
    }

    /** A tape that follows the time which each worker {@link #enter}s. */
    public static Tape following(Expr root, Expr variable, int count, int workers) {
        return new Tape(root, variable, count, workers, Tile.MAX_AGENTS, true);
    }

    public void enter(int worker, double time) {
        frames[worker].time = time;
    }

    private Tape(Expr root, Expr variable, int count, int workers, int mostLanes, boolean follows) {
        this.follows = follows;
        this.count = count;
        this.workers = workers;
        fold = follows || !root.isConstant();
        input = compile(variable);
        output = compile(root);
        leaves = all.stream().filter(LeafStep.class::isInstance).toArray(LeafStep[]::new);
        fixed = all.stream().filter(step -> !step.live && step.args.length > 0).toArray(Step[]::new);
        moving = all.stream().filter(step -> step.live && step.args.length > 0).toArray(Step[]::new);
        timed = all.stream()
                .filter(step -> follows && !step.live && step.expr.isTimed())
                .toArray(Step[]::new);
        kinks = all.stream().filter(step -> step.live && step.op.kinked()).toArray(KinkStep[]::new);
        for (Step step : all.reversed()) {
            for (Step arg : step.args) {
                arg.nested |= step.nested || step.op.kinked();
            }
        }
        int fitting = Math.min(Math.min(count, mostLanes), FRAME_TARGET / slots);
        // A few lanes would be neither vectors across agents nor vectors along the block.
        int copies = all.stream()
                .mapToInt(step -> step instanceof SparseStep data ? Integer.lowestOneBit(data.sharing()) : 1)
                .max()
                .orElse(1);
        // Lanes that share their data are the columns of one product.
        lanes = copies > 1 && mostLanes >= copies && fitting >= Products.LANES
                ? Math.min(copies, Integer.highestOneBit(fitting))
                : fitting < 16 && variable.size() >= fitting ? 1 : Math.max(1, fitting);
        Heap.require(16.0 * slots * lanes * workers, "a formula");
        if (lanes > 1) {
            Arrays.stream(leaves).forEach(LeafStep::turn);
        }
        all.forEach(step -> step.prepare(lanes));
        evaluated = moving;
        frames = new Frame[workers];
        Arrays.setAll(frames, worker -> new Frame(slots * lanes, worker));
        loadedFirst = new int[16 * workers];
        compiled.clear();
    }

    /** Works out an expression that does not depend on x, for every agent of a batch. */
    public static Column constant(Expr expr, int count) {
        if (expr.op() == Op.CONSTANT) {
            return expr.column();
        }
        int agents = expr.isUniform() ? 1 : count;
        Tape tape = new Tape(expr, Expr.variable(1), agents, 1);
        double[] values = new double[Heap.length((double) agents * expr.size(), "a formula")];
        Span span = new Span(0, agent -> agent).cover(0, agents);
        for (int done = 0; done < agents; done += tape.lanes) {
            Frame frame = tape.bind(span, done);
            int m = frame.lanes;
            for (int k = 0; k < expr.size(); k++) {
                for (int lane = 0; lane < m; lane++) {
                    values[(done + lane) * expr.size() + k] = frame.value[(tape.output.slot + k) * m + lane];
                }
            }
        }
        return new Column(values, expr.size());
    }

    private Step compile(Expr expr) {
        Step known = compiled.get(expr);
        if (known != null) {
            return known;
        }
        // A broadcast is cheaper to repeat than to store for every agent.
        boolean folded = expr.op() == Op.CONSTANT
                || (fold
                        && expr.isConstant()
                        && !(follows && expr.isTimed())
                        && expr.op() != Op.SPARSE_MATRIX
                        && (expr.op() != Op.GATHER || expr.size() < expr.arg(0).size()));
        Step[] args =
                folded ? new Step[0] : expr.args().stream().map(this::compile).toArray(Step[]::new);
        Step step = folded ? new LeafStep(expr, slots, constant(expr, count)) : create(expr, args);
        slots = Heap.length((double) slots + step.slots(), "a formula");
        compiled.put(expr, step);
        all.add(step);
        return step;
    }

    private Step create(Expr expr, Step[] args) {
        return switch (expr.op()) {
            case VARIABLE, CONSTANT, SPARSE_MATRIX -> new LeafStep(expr, slots, null);
            case GATHER, CONCAT, SUM -> new ShapeStep(expr, slots, args);
            case MATMUL -> new ProductStep(expr, slots, args, workers);
            case ROW_LOG_SUM_EXP -> new RowStep(expr, slots, args);
            case DRAWN_ROWS -> new DrawnRowsStep(expr, slots, args, workers);
            case SPARSE_TIMES, TIMES_SPARSE -> new SparseStep(expr, slots, args, workers);
            case ADD, SUBTRACT, MULTIPLY, DIVIDE, SQUARE -> new ArithmeticStep(expr, slots, args);
            case FUNCTION -> new FunctionStep(expr, slots, args, workers);
            case OPERATOR -> throw new IllegalArgumentException(expr.op() + " is no part of a cost");
            case ABS, MAX, NONPOSITIVE -> new HingeStep(expr, slots, args);
            case MAX_OF, NORM, LOG_SUM_EXP -> new SupportStep(expr, slots, args);
            case INSIDE, DISTANCE, USER_SMOOTH, USER_KINKED -> new OracleStep(expr, slots, args);
        };
    }

    public Tape sampling(RowSampler sampler) {
        all.stream().filter(SparseStep.class::isInstance).forEach(step -> ((SparseStep) step).sample(sampler));
        return this;
    }

    /** Makes it leave out the values that no derivative needs. It then serves for {@link #gradient} only. */
    public Tape forGradients() {
        all.forEach(step -> step.wanted = !step.live);
        for (Step step : all.reversed()) {
            for (int k = 0; k < step.args.length; k++) {
                step.args[k].wanted |= step.wanted || step.storesSlopes() || step.reads(k);
            }
        }
        evaluated = Arrays.stream(moving)
                .filter(step -> step.wanted || step.storesSlopes())
                .toArray(Step[]::new);
        all.stream().filter(FunctionStep.class::isInstance).forEach(step -> step.prepare(lanes));
        return this;
    }

    /** About how many operations one agent's evaluation takes. */
    public int work() {
        return slots;
    }

    /** Writes every element of the expression. */
    public void value(Lanes out, Lanes x, Span span) {
        for (int done = 0; done < span.count(); done += lanes) {
            Frame frame = evaluate(x, span, done);
            store(out, done, frame.value, output, frame.lanes);
        }
    }

    /** Writes the gradient of the elements' sum, weighted if there are weights. */
    public void gradient(Lanes out, @Nullable Lanes weights, Lanes x, Span span) {
        for (int done = 0; done < span.count(); done += lanes) {
            Frame frame = evaluate(x, span, done);
            clearAdjoints(frame);
            if (weights != null) {
                load(frame.adjoint, output, weights, done, frame.lanes);
            }
            backward(frame);
            store(out, done, frame.adjoint, input, frame.lanes);
        }
    }

    private Frame evaluate(Lanes x, Span span, int done) {
        Frame frame = bind(span, done);
        load(frame.value, input, x, done, frame.lanes);
        forward(frame);
        return frame;
    }

    private static void load(double[] into, Step step, Lanes from, int done, int m) {
        for (int k = 0; k < step.size; k++) {
            if (m == 1) {
                into[step.slot + k] = from.get(k, done);
            } else {
                System.arraycopy(from.data(), from.at(k) + done, into, (step.slot + k) * m, m);
            }
        }
    }

    private static void store(Lanes into, int done, double[] from, Step step, int m) {
        for (int k = 0; k < step.size; k++) {
            if (m == 1) {
                into.set(k, done, from[step.slot + k]);
            } else {
                System.arraycopy(from, (step.slot + k) * m, into.data(), into.at(k) + done, m);
            }
        }
    }

    /** Loads the constants of the next lanes of the span, unless the frame still holds them. */
    public Frame bind(Span span, int done) {
        Frame frame = frames[span.worker()];
        int m = Math.min(lanes, span.count() - done);
        boolean sameLanes = frame.lanes == m;
        boolean sameAgents = sameLanes && loadedFirst[16 * span.worker()] == span.first() + done;
        frame.cover(span, done, m);
        if (!sameAgents) {
            loadedFirst[16 * span.worker()] = span.first() + done;
            for (LeafStep leaf : leaves) {
                leaf.load(frame, sameLanes);
            }
            for (Step step : fixed) {
                if (!sameLanes || !step.expr.isUniform()) {
                    step.forward(frame);
                }
            }
        }
        for (Step step : timed) {
            if (step.args.length == 0) {
                Arrays.fill(frame.value, step.slot * m, (step.slot + 1) * m, frame.time);
            } else {
                step.forward(frame);
            }
        }
        return frame;
    }

    public void forward(Frame frame) {
        for (Step step : evaluated) {
            step.forward(frame);
        }
    }

    /** Zeroes the adjoints, and gives each element of the output the weight 1. */
    public void clearAdjoints(Frame frame) {
        int m = frame.lanes;
        Arrays.fill(frame.adjoint, 0, slots * m, 0);
        Arrays.fill(frame.adjoint, output.slot * m, (output.slot + output.size) * m, 1);
    }

    public void backward(Frame frame) {
        for (int i = moving.length - 1; i >= 0; i--) {
            moving[i].backward(frame);
        }
    }
}
