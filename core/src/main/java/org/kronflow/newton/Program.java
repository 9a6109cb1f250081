package org.kronflow.newton;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.ScalarFunction;
import org.kronflow.formula.Tape;
import org.kronflow.formula.Term;
import org.kronflow.layout.Batch;
import org.kronflow.layout.SetLimits;
import org.kronflow.prox.Region;

/**
 * A batch's local problem as an interior-point method needs it: a smooth cost, and smooth rows that must not be
 * positive. Each kink becomes an epigraph variable, held above it by more rows. Those variables come first, then x.
 */
final class Program {
    /** What the program minimises. */
    enum Form {
        COST,
        /** The total violation, with no rows but those that define it. */
        VIOLATION,
        /** The cost and the rows with their kinks in place, for looking at a point. */
        STATED,
        /** The cost's smooth terms, and no rows. */
        SMOOTH
    }

    /** A guard keeps a formula within its domain, so it must hold strictly before that formula is used. */
    record Rows(Expr values, boolean guard) {}

    /** A variable that stands for a kink. */
    record Epigraph(Expr variable, Expr kink) {}

    final Batch batch;
    /** Whether it is shown to be convex. */
    final boolean convex;
    /** The stated ones first, in the same order in every form that has them. */
    final List<Rows> rows = new ArrayList<>();

    final List<Epigraph> epigraphs = new ArrayList<>();
    /** The variables beyond x. */
    final List<Expr> extras = new ArrayList<>();

    final Expr cost;
    private final List<Rows> derived = new ArrayList<>();
    private final IdentityHashMap<Expr, Expr> lifted = new IdentityHashMap<>();
    private final IdentityHashMap<Expr, Column> numbers = new IdentityHashMap<>();
    private final Set<Expr> convexAddends = new HashSet<>();
    private boolean supported;

    Program(Batch batch, Form form) {
        this.batch = batch;
        convex = batch.convexCost() && batch.convexConstraints();
        supported = !batch.hasSetInCode();
        if (form == Form.SMOOTH) {
            cost = batch.expr(Batch.Part.SMOOTH);
            return;
        }
        Expr x = batch.variable;
        Expr objective = form == Form.VIOLATION ? batch.excess() : batch.cost;
        if (form != Form.VIOLATION) {
            addSet(batch.region, x);
            Stream.ofNullable(batch.conditions)
                    .flatMap(all -> Algebra.parts(all).stream())
                    .forEach(this::addRows);
        } else if (batch.set != null) {
            Expr nearest = extra(x.size());
            addSet(batch.region, nearest);
            objective = Algebra.add(objective, Algebra.norm(Algebra.subtract(x, nearest)));
        }
        for (Term term : convex ? List.<Term>of() : Term.split(objective)) {
            if (numbers(term.weight()).min() >= 0) {
                convexAddends.add(term.body());
            }
        }
        if (form != Form.STATED) {
            rows.replaceAll(stated -> new Rows(lift(stated.values), false));
        }
        cost = form == Form.STATED ? objective : lift(objective);
        rows.addAll(derived);
    }

    private void addSet(Region region, Expr x) {
        if (region.lowerBounds().max() > Double.NEGATIVE_INFINITY) {
            addRows(Algebra.subtract(Expr.constant(region.lowerBounds(), 0), x));
        }
        if (region.upperBounds().min() < Double.POSITIVE_INFINITY) {
            addRows(Algebra.subtract(x, Expr.constant(region.upperBounds(), 0)));
        }
        if (region.ball() instanceof Region.Round(Column centre, Column radius)) {
            Expr distance = Algebra.norm(Algebra.subtract(x, Expr.constant(centre, 0)));
            convexAddends.add(distance);
            addRows(Algebra.subtract(distance, Expr.constant(radius, 0)));
        }
        SetLimits.of(region, x).forEach(this::addRows);
    }

    private void addRows(Expr values) {
        rows.add(new Rows(values, false));
    }

    private Expr extra(int length) {
        extras.add(Expr.variable(length));
        return extras.getLast();
    }

    private Expr lift(Expr e) {
        if (e.isAffine()) {
            return e;
        }
        Expr known = lifted.get(e);
        if (known == null) {
            if (e.is(ScalarFunction.POWER) && !e.arg(1).isConstant()) {
                known = lift(Algebra.apply(
                        ScalarFunction.EXP, Algebra.multiply(e.arg(1), Algebra.apply(ScalarFunction.LOG, e.arg(0)))));
            } else {
                // Elsewhere an epigraph variable need not come down to its kink by itself.
                supported &= !e.op().kinked() || ((convex || convexAddends.contains(e)) && e.op() != Op.USER_KINKED);
                Expr inner = e.with(e.args().stream().map(this::lift).toList());
                known = e.op().kinked() ? epigraph(inner) : guarded(inner);
            }
            lifted.put(e, known);
        }
        return known;
    }

    private Expr epigraph(Expr kink) {
        Expr above = extra(kink.size());
        epigraphs.add(new Epigraph(above, kink));
        Expr shaped = Algebra.reshape(above, kink.columns());
        if (kink.op() == Op.NORM) {
            // The barriers of these two add up to that of the second-order cone (Vanderbei and Shanno, 1998).
            derived.add(new Rows(Algebra.negate(above), true));
            Expr ratio = Algebra.sum(Algebra.apply(ScalarFunction.QUAD_OVER_LIN, kink.arg(0), above));
            derived.add(new Rows(Algebra.subtract(ratio, above), false));
            return shaped;
        }
        for (Expr below : kink.op() == Op.ABS ? List.of(kink.arg(0), Algebra.negate(kink.arg(0))) : kink.args()) {
            derived.add(new Rows(Algebra.subtract(below, shaped), false));
        }
        return shaped;
    }

    private Expr guarded(Expr e) {
        Expr argument = e.op() == Op.DIVIDE ? e.arg(1) : e.arg(0);
        if (!argument.isConstant() && needsPositive(e, argument)) {
            derived.add(new Rows(Algebra.negate(argument), true));
        }
        return e.is(ScalarFunction.EXP)
                ? Algebra.apply(ScalarFunction.CONTINUED_EXP, argument, Expr.number(Tolerances.STEEPEST_EXPONENT))
                : e;
    }

    /** A pole, an odd power or a root is convex on one side of zero only, and the rules have shown that side. */
    private boolean needsPositive(Expr e, Expr argument) {
        if (e.is(ScalarFunction.POWER)) {
            Column exponents = numbers(e.arg(1));
            return (argument.isAffine() || (convex && exponents.max() < 1))
                    && exponents.find(p -> convex ? p != 0 && p != 1 && (p < 0 || p % 2 != 0) : p != Math.rint(p)) >= 0;
        }
        return e.op() == Op.DIVIDE
                ? convex
                : e.op() == Op.FUNCTION && e.function().needsPositive && (convex || argument.isAffine());
    }

    Column numbers(Expr constant) {
        return numbers.computeIfAbsent(constant, _ -> Tape.constant(constant, batch.count));
    }

    /** Whether the method can treat it: no part is known only through a prox or a projection. */
    boolean supported() {
        return supported;
    }
}
