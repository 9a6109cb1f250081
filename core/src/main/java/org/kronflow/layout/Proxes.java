package org.kronflow.layout;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.BatchFunction;
import org.kronflow.batch.BatchSet;
import org.kronflow.batch.Lanes;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Term;
import org.kronflow.prox.BatchProx;
import org.kronflow.prox.Box;
import org.kronflow.prox.LocalSolver;
import org.kronflow.prox.Minimiser;
import org.kronflow.prox.Patterns;
import org.kronflow.prox.RootLoss;
import org.kronflow.prox.Separable;
import org.kronflow.tile.Tile;

/** Picks the quickest exact way to a batch's prox: a closed form where the structure has one, else the local solver. */
final class Proxes {
    private Proxes() {}

    /** The prox of part of the cost, and if {@code restricted}, of the set and the constraints with it. */
    static BatchProx of(Batch batch, Batch.Part part, boolean restricted, LocalSolver.Use use) {
        BatchProx closed;
        if (!restricted || batch.conditions == null) {
            closed = closedForm(batch, part, restricted ? batch.set : null);
        } else if (batch.constraintSet() != null) {
            closed = closedForm(batch, part, batch.constraintSet());
        } else {
            closed = OneRowProx.of(batch, part, use.warm());
        }
        return closed != null ? closed : iterative(batch, part, restricted, use, true);
    }

    /** It steers {@code auto}, whose choice a checkpoint relies on, so a {@link Batch#constraintSet} does not count. */
    static boolean isClosed(Batch batch) {
        return (batch.conditions == null
                        ? closedForm(batch, Batch.Part.WHOLE, batch.set)
                        : OneRowProx.of(batch, Batch.Part.WHOLE, false))
                != null;
    }

    /** Without {@code proximal}, the cost must supply its own curvature. */
    static Minimiser iterative(
            Batch batch, Batch.Part part, boolean restricted, LocalSolver.Use use, boolean proximal) {
        if (!restricted || (batch.conditions == null && (batch.set == null || batch.set instanceof Box))) {
            Column lower = restricted ? batch.region.lowerBounds() : Column.of(Double.NEGATIVE_INFINITY);
            Column upper = restricted ? batch.region.upperBounds() : Column.of(Double.POSITIVE_INFINITY);
            Minimiser special = RootLoss.of(
                    batch.terms(part), batch.variable, lower, upper, batch.count, batch.workers, use.warm(), !proximal);
            if (special != null) {
                return special;
            }
        }
        Expr objective = restricted && batch.conditions != null
                ? Algebra.add(batch.expr(part), Expr.nonpositive(batch.conditions))
                : batch.expr(part);
        return new LocalSolver(
                objective, restricted ? batch.set : null, batch.variable, batch.count, batch.workers, use);
    }

    static BatchProx of(Batch batch, Expr objective, LocalSolver.Use use) {
        Separable separable = Patterns.separable(Term.split(objective), batch.length, batch.count, batch.workers);
        return separable != null
                ? separable::prox
                : new LocalSolver(objective, null, batch.variable, batch.count, batch.workers, use);
    }

    static BatchProx projection(Batch batch, @Nullable BatchSet set) {
        return set == null
                ? (out, x, _, span) -> out.copyFrom(x, batch.length, span.count())
                : (out, x, _, span) -> set.project(out, x, span);
    }

    private static @Nullable BatchProx closedForm(Batch batch, Batch.Part part, @Nullable BatchSet set) {
        List<Term> terms = batch.terms(part);
        if (terms.isEmpty()) {
            return projection(batch, set);
        }
        Separable separable = batch.separable(part);
        if (set == null) {
            if (batch.expr(part).userFunction() instanceof BatchFunction.Proximable code) {
                return code::prox;
            }
            return separable != null
                    ? separable::prox
                    : Patterns.normProx(terms, batch.length, batch.count, batch.workers);
        }
        if (separable == null) {
            return null;
        }
        if (set instanceof Box box) {
            return (out, v, steps, span) -> {
                separable.prox(out, v, steps, span);
                box.project(out, out, span);
            };
        }
        if (!separable.isotropic() && batch.length > 1) {
            return null;
        }
        int room = Math.min(batch.count, Tile.MAX_AGENTS);
        Lanes[] free = Stream.generate(() -> new Lanes().view(new double[room * batch.length], 0, room))
                .limit(batch.workers)
                .toArray(Lanes[]::new);
        return (out, v, steps, span) -> {
            separable.prox(free[span.worker()], v, steps, span);
            set.project(out, free[span.worker()], span);
        };
    }
}
