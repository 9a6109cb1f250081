package org.kronflow.layout;

import java.util.function.Function;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Minibatch;
import org.kronflow.formula.RowSampler;
import org.kronflow.formula.Tape;
import org.kronflow.prox.BatchProx;
import org.kronflow.prox.LocalSolver;
import org.kronflow.prox.Quadrics;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;

/** The functions of a problem's agents, as operators on tiles. Make them at set-up, not inside a step. */
public final class Operators {
    /** How accurately a prox is solved where it has no closed form, and whether it remembers. */
    public enum Accuracy {
        /** Exact, and a pure function of its input. */
        COLD,
        /** As that, but with few passes, for a figure that is only reported. */
        ROUGH,
        /** Exact, starting from the last answer. */
        WARM,
        /** From the last answer, to a small share of the distance from it: the error vanishes as a method settles. */
        TRACKING
    }

    private final Layout layout;

    Operators(Layout layout) {
        this.layout = layout;
    }

    private LocalSolver.Use use(Batch batch, Accuracy accuracy) {
        return use(batch, accuracy, 0);
    }

    private LocalSolver.Use use(Batch batch, Accuracy accuracy, double curvature) {
        return new LocalSolver.Use(
                accuracy == Accuracy.WARM || accuracy == Accuracy.TRACKING,
                layout.coupling() == Coupling.COPIES ? 1 : Tile.MAX_AGENTS,
                accuracy == Accuracy.TRACKING ? 1e-4 : 0,
                accuracy == Accuracy.ROUGH,
                batch.population,
                curvature,
                layout.domain());
    }

    public Batched value(Batch.Part part) {
        return new Batched(layout, batch -> batch.value(batch.expr(part)), _ -> 1);
    }

    /** At a kink, each term gives its subgradient of least norm. */
    public Batched gradient(Batch.Part part) {
        return new Batched(layout, batch -> batch.gradient(part), null);
    }

    public Batched sampledGradient(Batch.Part part, RowSampler sampler) {
        return new Batched(
                layout,
                batch -> {
                    Tape tape = batch.tape(Minibatch.of(batch.expr(part), sampler, batch.count))
                            .sampling(sampler)
                            .forGradients();
                    return (out, x, _, span) -> tape.gradient(out, null, x, span);
                },
                null);
    }

    /** A formula's gradient or its value for each component, at the time that the third field holds. */
    public Batched following(Function<Batch, Expr> formula, boolean ofGradient) {
        return new Batched(
                layout,
                batch -> {
                    Expr root = ofGradient
                            ? formula.apply(batch)
                            : Algebra.broadcast(Algebra.reshape(formula.apply(batch), 0), batch.variable);
                    Tape tape = Tape.following(root, batch.variable, batch.count, batch.workers);
                    return (out, x, time, span) -> {
                        tape.enter(span.worker(), time.get(0, 0));
                        if (ofGradient) {
                            tape.gradient(out, null, x, span);
                        } else {
                            tape.value(out, x, span);
                        }
                    };
                },
                null);
    }

    /** If {@code restricted}, the set and the constraints are part of the function. */
    public Batched prox(Batch.Part part, boolean restricted, Accuracy accuracy) {
        Traits traits = layout.traits();
        // Only a method's own steps can be of any length, and a partitioned problem has argmin for that.
        boolean anyLength = accuracy == Accuracy.WARM && layout.coupling() != Coupling.COPIES;
        double curvature = anyLength && !traits.closedProxes() ? traits.typicalCurvature() : 0;
        return new Batched(layout, batch -> Proxes.of(batch, part, restricted, use(batch, accuracy, curvature)), null);
    }

    /** Local solvers even where a closed form exists, since only they can drop the proximal term. */
    public Batched argmin(Accuracy accuracy) {
        return new Batched(
                layout, batch -> Proxes.iterative(batch, Batch.Part.WHOLE, true, use(batch, accuracy), false), null);
    }

    /** Any operator, whose result has this length; or for 0, is a block like x. */
    public Batched of(Function<Batch, BatchProx> operator, int length) {
        return new Batched(layout, operator, length == 0 ? null : _ -> length);
    }

    /** Onto the set alone. */
    public Batched projection() {
        return new Batched(layout, batch -> Proxes.projection(batch, batch.set), null);
    }

    /** Onto the set and the constraints together. */
    public TileMap restriction() {
        if (layout.conditions() == 0) {
            return projection();
        }
        Batched prox = prox(Batch.Part.NONE, true, Accuracy.COLD);
        return (tile, out, x) -> prox.apply(tile, out, x, 1);
    }

    /** The constraints' values; an agent with fewer than the most gets zeros. */
    public Batched conditions() {
        return new Batched(
                layout, Operators::conditions, batch -> batch.conditions == null ? 0 : batch.conditions.size());
    }

    private static BatchProx conditions(Batch batch) {
        Quadrics closed = batch.quadrics();
        if (closed != null) {
            return (out, x, _, span) -> closed.value(out, x, span);
        }
        return batch.conditions == null ? (_, _, _, _) -> {} : batch.value(batch.conditions);
    }

    /** The transposed Jacobian of the constraints, times the weights in the third field. */
    public Batched pullback() {
        return new Batched(layout, Operators::pullback, null);
    }

    private static BatchProx pullback(Batch batch) {
        Quadrics closed = batch.quadrics();
        if (closed != null) {
            return closed::pullback;
        }
        Tape tape = batch.tape(batch.conditions == null ? Expr.number(0) : batch.conditions);
        return (out, x, weights, span) -> tape.gradient(out, weights, x, span);
    }

    /** The sum of what is positive in the constraints, and if {@code withSet}, the distance from the set. */
    public Batched violation(boolean withSet) {
        return new Batched(layout, batch -> batch.value(violation(batch, withSet)), _ -> 1);
    }

    public Batched violationGradient(boolean withSet) {
        return new Batched(layout, batch -> violationGradient(batch, withSet), null);
    }

    private static BatchProx violationGradient(Batch batch, boolean withSet) {
        Quadrics closed = withSet && batch.set != null ? null : batch.quadrics();
        return closed != null
                ? (out, x, _, span) -> closed.excessGradient(out, x, span)
                : batch.gradient(violation(batch, withSet));
    }

    public Batched violationProx(boolean withSet, Accuracy accuracy) {
        return new Batched(layout, batch -> Proxes.of(batch, violation(batch, withSet), use(batch, accuracy)), null);
    }

    private static Expr violation(Batch batch, boolean withSet) {
        return withSet ? batch.violation() : batch.excess();
    }
}
