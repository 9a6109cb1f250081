package org.kronflow.newton;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.binding.SetLimits;
import org.kronflow.expr.Algebra;
import org.kronflow.expr.Expr;
import org.kronflow.expr.Op;
import org.kronflow.function.Column;
import org.kronflow.layout.Batch;
import org.kronflow.set.Region;
import org.kronflow.tape.Tape;

/**
 * A batch's local problem in the form that a barrier needs: a cost, and limits that are all smooth. A kink that is
 * not a plain addend of the cost becomes a new variable, held above it by more limits.
 *
 * <p>The variables are numbered private ones first, then those that agents hold in common. If there are limits,
 * variable 0 is the relaxation by which they may be overstepped.
 */
final class Program {
    /** What the program minimises. */
    enum Form {
        COST,
        /** The total violation, with no limits but those that define it. */
        VIOLATION,
        /** The cost and the limits with their kinks in place, for looking at a point. */
        STATED
    }

    /** {@code values + |tail| <= 0}. A guard keeps a formula in its domain, so it may never be overstepped for long. */
    record Limit(Expr values, @Nullable Expr tail, boolean guard) {}

    private final Batch batch;
    private final boolean convex;
    private final List<Limit> limits = new ArrayList<>();
    private final List<Limit> derived = new ArrayList<>();
    private final List<Expr> extras = new ArrayList<>();
    private final IdentityHashMap<Expr, Expr> lifted = new IdentityHashMap<>();
    private final IdentityHashMap<Expr, int[]> variables = new IdentityHashMap<>();
    private final IdentityHashMap<Expr, Column> numbers = new IdentityHashMap<>();
    private final Expr cost;
    private final int privates;
    private final int size;
    private final int[] components;
    private boolean supported;

    /** The first {@code common} components of x, as they are stored, are held in common. */
    Program(Batch batch, Form form, int common) {
        this.batch = batch;
        convex = batch.convexCost() && batch.convexConstraints();
        supported = !batch.hasSetInCode();
        Expr x = batch.variable;
        Expr objective = batch.cost;
        if (form == Form.VIOLATION) {
            objective = batch.excess();
            if (batch.set != null) {
                Expr nearest = extra(x.size());
                addSet(batch.region, nearest);
                objective = Algebra.add(objective, Algebra.norm(Algebra.subtract(x, nearest)));
            }
        } else {
            addSet(batch.region, x);
            if (batch.conditions != null) {
                Algebra.parts(batch.conditions).forEach(this::addLimit);
            }
        }
        supported |= form == Form.STATED;
        if (form != Form.STATED) {
            limits.replaceAll(limit -> new Limit(lift(limit.values), limit.tail, false));
        }
        cost = form == Form.STATED ? objective : liftAddends(objective);
        limits.addAll(derived);
        int next = limits.isEmpty() ? 0 : 1;
        for (Expr extra : extras) {
            variables.put(extra, IntStream.range(next, next + extra.size()).toArray());
            next += extra.size();
        }
        int first = next;
        privates = first + x.size() - common;
        size = privates + common;
        components = IntStream.range(0, x.size())
                .map(batch::place)
                .map(place -> place < common ? privates + place : first + place - common)
                .toArray();
        variables.put(x, components);
    }

    private void addSet(Region region, Expr x) {
        if (region.lowerBounds().max() > Double.NEGATIVE_INFINITY) {
            addLimit(Algebra.subtract(Expr.constant(region.lowerBounds(), 0), x));
        }
        if (region.upperBounds().min() < Double.POSITIVE_INFINITY) {
            addLimit(Algebra.subtract(x, Expr.constant(region.upperBounds(), 0)));
        }
        if (region.ball() instanceof Region.Round(Column centre, Column radius)) {
            limits.add(new Limit(
                    Algebra.negate(Expr.constant(radius, 0)), Algebra.subtract(x, Expr.constant(centre, 0)), false));
        }
        SetLimits.of(region, x).forEach(this::addLimit);
    }

    private void addLimit(Expr values) {
        limits.add(new Limit(values, null, false));
    }

    private Expr extra(int length) {
        extras.add(Expr.variable(length));
        return extras.getLast();
    }

    /** Leaves elementwise kinks in place for as long as the way down to them is linear. */
    private Expr liftAddends(Expr e) {
        if (e.op() == Op.ABS || e.op() == Op.MAX) {
            return e.isConstant() ? e : e.with(e.args().stream().map(this::lift).toList());
        }
        boolean linear = switch (e.op()) {
            case ADD, SUBTRACT, SUM, GATHER, CONCAT -> true;
            case MULTIPLY, MATMUL -> e.arg(0).isConstant() || e.arg(1).isConstant();
            case DIVIDE -> e.arg(1).isConstant();
            default -> false;
        };
        return linear && !e.isSmooth()
                ? e.with(e.args().stream().map(this::liftAddends).toList())
                : lift(e);
    }

    private Expr lift(Expr e) {
        if (e.isAffine()) {
            return e;
        }
        Expr known = lifted.get(e);
        if (known == null) {
            Expr plain = withoutNeedlessKink(e);
            known = plain.equals(e)
                    ? liftOperation(e.with(e.args().stream().map(this::lift).toList()))
                    : lift(plain);
            lifted.put(e, known);
        }
        return known;
    }

    private static Expr withoutNeedlessKink(Expr e) {
        if (e.op() == Op.POWER && !e.arg(1).isConstant()) {
            return Algebra.unary(Op.EXP, Algebra.multiply(e.arg(1), Algebra.unary(Op.LOG, e.arg(0))));
        }
        if (e.op() != Op.SQUARE) {
            return e;
        }
        Expr inner = e.arg(0);
        return switch (inner.op()) {
            case ABS -> Algebra.unary(Op.SQUARE, inner.arg(0));
            case NORM -> Algebra.sum(Algebra.unary(Op.SQUARE, inner.arg(0)));
            case MAX ->
                inner.arg(0).is(0) || inner.arg(1).is(0)
                        ? Algebra.unary(Op.SQUARED_HINGE, inner.arg(inner.arg(0).is(0) ? 1 : 0))
                        : e;
            default -> e;
        };
    }

    private Expr liftOperation(Expr e) {
        if (!e.op().kinked()) {
            guard(e);
            return e;
        }
        // Only in a convex formula does the new variable come down to its kink by itself.
        supported &= convex && e.op() != Op.USER_KINKED;
        Expr above = Algebra.reshape(extra(e.size()), e.columns());
        if (e.op() == Op.NORM) {
            derived.add(new Limit(Algebra.negate(above), e.arg(0), false));
            return above;
        }
        for (Expr below : e.op() == Op.ABS ? List.of(e.arg(0), Algebra.negate(e.arg(0))) : e.args()) {
            derived.add(new Limit(Algebra.subtract(below, above), null, false));
        }
        return above;
    }

    private void guard(Expr e) {
        Expr positive = e.op() == Op.DIVIDE ? e.arg(1) : e.arg(0);
        boolean needed = switch (e.op()) {
            case LOG, SQRT -> convex || positive.isAffine();
            case DIVIDE -> convex;
            case POWER ->
                (positive.isAffine() || (convex && numbers(e.arg(1)).max() < 1))
                        && numbers(e.arg(1))
                                        .find(p ->
                                                convex ? p != 0 && p != 1 && (p < 0 || p % 2 != 0) : p != Math.rint(p))
                                >= 0;
            default -> false;
        };
        if (needed && !positive.isConstant()) {
            derived.add(new Limit(Algebra.negate(positive), null, true));
        }
    }

    Column numbers(Expr constant) {
        return numbers.computeIfAbsent(constant, _ -> Tape.constant(constant, batch.count));
    }

    /** Whether Newton's method can treat it: nothing in it is known only through a prox or a projection. */
    boolean supported() {
        return supported;
    }

    /** Whether it is shown to be convex. */
    boolean convex() {
        return convex;
    }

    Batch batch() {
        return batch;
    }

    Expr cost() {
        return cost;
    }

    /** The stated ones first, in the same order in every form that has them. */
    List<Limit> limits() {
        return limits;
    }

    int rows() {
        return limits.stream().mapToInt(limit -> limit.values.size()).sum();
    }

    IdentityHashMap<Expr, int[]> variables() {
        return variables;
    }

    int size() {
        return size;
    }

    int privates() {
        return privates;
    }

    /** The number of the variable that is this component of x. */
    int variable(int component) {
        return components[component];
    }
}
