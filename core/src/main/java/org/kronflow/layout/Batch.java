package org.kronflow.layout;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.BatchSet;
import org.kronflow.batch.Span;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Convexity;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Parser;
import org.kronflow.formula.Tape;
import org.kronflow.formula.Term;
import org.kronflow.network.Network;
import org.kronflow.problem.Balance;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.prox.BatchProx;
import org.kronflow.prox.Moduli;
import org.kronflow.prox.Patterns;
import org.kronflow.prox.QuadricPatterns;
import org.kronflow.prox.Quadrics;
import org.kronflow.prox.Region;
import org.kronflow.prox.Separable;
import org.kronflow.prox.SetPatterns;

/** Agents of one shape, stored side by side, with their formulas parsed once. */
public final class Batch {
    /** The local number of the first agent. */
    public final int first;

    public final int count;
    /** The length of x in the formulas. */
    public final int length;
    /** The bounds, demands and the like that name the time. */
    final Map<Group.Key, Expr> timed;

    /** How many of those are a {@link Booking}. */
    final int booked;

    /** Where each component is stored, so that the shared ones come first; null if in place. */
    final int @Nullable [] order;

    public final Expr variable;
    public final Expr cost;
    public final List<Term> terms;
    public final @Nullable Expr conditions;
    public final Region region;
    public final @Nullable BatchSet set;
    public final Column demand;

    /** The group's parameters that do not depend on x. */
    public final Map<String, Expr> parameters;

    final @Nullable Column start;
    final long population;
    final int workers;
    public final Span[] spans;
    private final IntUnaryOperator agentId;
    private final Map<Part, Optional<Separable>> separables = new EnumMap<>(Part.class);
    private final Map<Part, BatchProx> gradients = new EnumMap<>(Part.class);
    private @Nullable Column moduli;
    private @Nullable Quadrics quadrics;
    private boolean quadricsSought;
    private @Nullable BatchSet constraintSet;
    private boolean constraintSetSought;
    private final boolean setInCode;
    private final @Nullable Column onlyRow;
    final IntFunction<Balance> balance;

    /** Which terms of the cost are meant. */
    public enum Part {
        WHOLE,
        SMOOTH,
        KINKS,
        NONE
    }

    Batch(
            Problem problem,
            Network network,
            int first,
            int count,
            Shapes.Shape shape,
            long population,
            boolean averaging,
            Templates templates,
            int knownResources) {
        this.first = first;
        this.count = count;
        this.population = population;

        workers = network.domain().workers();
        BooleanSupplier overdue = network.domain().interruption()::isOverdue;
        IntUnaryOperator ids = member -> network.id(first + member);
        agentId = ids;
        spans = IntStream.range(0, workers)
                .mapToObj(worker -> new Span(worker, ids))
                .toArray(Span[]::new);
        Binder binder = new Binder(problem, ids, count, shape, templates);
        int own = shape.length();
        booked = problem.hasUsage() ? Booking.resources(problem, binder, knownResources) : 0;
        length = own + booked;
        Group group = binder.group;
        order = Coupling.of(problem) == Coupling.COPIES ? null : order(group);
        Column asked =
                Objects.requireNonNullElse(binder.vector(Group.Key.DEMAND, booked > 0 ? booked : own), Column.of(0));
        Column from = binder.vector(Group.Key.START, group.dimension());
        demand = booked == 0 ? asked : Booking.join(asked, booked, Column.of(0), own, count);
        start = booked == 0 || from == null ? from : Booking.join(asked, booked, from, own, count);
        Region stated = binder.region(own);
        int empty = stated.firstEmpty(overdue);
        if (empty >= 0) {
            throw binder.error(
                    empty,
                    "its set is empty"
                            + (stated.isBox()
                                    ? ", because a lower bound exceeds the upper one"
                                    : ": no point meets all of its parts"));
        }
        region = booked == 0 ? stated.simplified() : Booking.bounds(stated, booked, own, count);
        BatchSet builtIn = region.projection(workers, overdue);
        if (builtIn != null && group.set().isPresent()) {
            throw binder.error("a set in code cannot be intersected with the built-in sets");
        }
        set = group.set().orElse(builtIn);
        setInCode = group.set().isPresent();
        variable = Expr.variable(length);
        Expr x = booked == 0 ? variable : Algebra.slice(variable, booked, length, true);
        binder.declare(x);
        Expr formula = averaging
                ? Parser.expression(
                        "sumsq(x - start) / 2",
                        Map.of("x", x, "start", Expr.constant(start == null ? Column.of(0) : start, 0)))
                : group.cost().map(_ -> binder.cost()).orElse(Expr.number(0));
        cost = group.function()
                .map(code -> Algebra.add(formula, Expr.of(code, x)))
                .orElse(formula);
        terms = Term.split(cost);
        List<Expr> limits = booked == 0 ? List.of() : Booking.ownLimits(x, stated, binder.conditions());
        conditions = booked == 0 ? binder.conditions() : Booking.conditions(problem, variable, binder.usage(x), limits);
        balance = problem::balance;
        onlyRow = booked > 0 && binder.usage(x).equals(x) ? OneRowProx.rowOf(limits, variable, own, count) : null;
        timed = binder.timed;
        parameters = binder.parameters();
    }

    private static int @Nullable [] order(Group group) {
        int[] order = new int[group.dimension()];
        Arrays.fill(order, -1);
        int next = 0;
        for (int component : group.shared()) {
            order[component] = next++;
        }
        for (int k = 0; k < order.length; k++) {
            if (order[k] < 0) {
                order[k] = next++;
            }
        }
        return IntStream.range(0, order.length).allMatch(k -> order[k] == k) ? null : order;
    }

    /** A bound or the demand, as a formula in the time if it is one. */
    public Expr stated(Group.Key key) {
        Column now =
                key == Group.Key.DEMAND ? demand : key == Group.Key.LOWER ? region.lowerBounds() : region.upperBounds();
        return timed.getOrDefault(key, Expr.constant(now, 0));
    }

    /** Not null if the agents book their own points, and have limits on one weighted sum at most. */
    @Nullable
    Column onlyRow() {
        return onlyRow;
    }

    boolean isTimed(Part part) {
        return terms(part).stream()
                .anyMatch(term -> term.weight().isTimed() || term.body().isTimed());
    }

    /** Whether the set is known only through the caller's projection. */
    public boolean hasSetInCode() {
        return setInCode;
    }

    public int place(int component) {
        return order == null ? component : order[component];
    }

    /** Whether every agent of the problem has this batch's formulas, with its components in place. */
    public boolean isWholeProblem(Problem problem) {
        return population == problem.agents()
                && order == null
                && problem.groups().stream().allMatch(group -> group.data().isEmpty());
    }

    /** Whether the cost has no such terms. */
    public boolean isNothing(Part part) {
        return terms(part).isEmpty();
    }

    List<Term> terms(Part part) {
        return terms.stream()
                .filter(term -> part == Part.WHOLE || (part != Part.NONE && needsProx(term) == (part == Part.KINKS)))
                .toList();
    }

    /** A kinked term of data that is not convex, such as a network's loss, has no prox worth the name. Its gradient is taken. */
    private boolean needsProx(Term term) {
        return !term.body().isSmooth() && (!term.body().hasData() || convexity().shows(Term.join(List.of(term))));
    }

    /** About how many operations one agent's formulas and set take. */
    double work() {
        double faces = Stream.of(region.inequalities(), region.equalities())
                .filter(Objects::nonNull)
                .mapToDouble(each -> each.matrix().size())
                .sum();
        return length + faces + cost.work() + (conditions == null ? 0 : conditions.work());
    }

    public Expr expr(Part part) {
        return whole(part) ? cost : Term.join(terms(part));
    }

    private boolean whole(Part part) {
        return part == Part.WHOLE || (part != Part.NONE && terms(part).size() == terms.size());
    }

    public @Nullable Separable separable(Part part) {
        return separables
                .computeIfAbsent(
                        whole(part) ? Part.WHOLE : part,
                        key -> Optional.ofNullable(Patterns.separable(terms(key), length, count, workers)))
                .orElse(null);
    }

    /** The constraints in closed form, or null where they have none or too few agents share them to fill the lanes. */
    @Nullable
    Quadrics quadrics() {
        if (!quadricsSought && conditions != null && population >= 16) {
            quadricsSought = true;
            quadrics = QuadricPatterns.of(conditions, variable, count, workers);
        }
        return quadrics;
    }

    /** Not null if the agents have no set, and their one constraint is a half-space or a ball. */
    public @Nullable BatchSet constraintSet() {
        if (!constraintSetSought && conditions != null && set == null) {
            constraintSetSought = true;
            Region same = SetPatterns.of(conditions, variable, count);
            constraintSet = same == null ? null : same.projection(workers, () -> false);
        }
        return constraintSet;
    }

    Tape tape(Expr expr) {
        return new Tape(expr, variable, count, workers);
    }

    BatchProx value(Expr expr) {
        Tape tape = tape(expr);
        return (out, x, _, span) -> tape.value(out, x, span);
    }

    BatchProx gradient(Part part) {
        return gradients.computeIfAbsent(whole(part) ? Part.WHOLE : part, key -> {
            Separable separable = separable(key);
            if (separable != null) {
                return (out, x, _, span) -> separable.gradient(out, x, span);
            }
            return gradient(expr(key));
        });
    }

    BatchProx gradient(Expr expr) {
        Tape tape = tape(expr).forGradients();
        return (out, x, _, span) -> tape.gradient(out, null, x, span);
    }

    /** What is positive in the constraints. */
    public Expr excess() {
        return conditions == null ? Expr.number(0) : Algebra.positivePart(conditions);
    }

    /** That, plus the distance from the set. */
    Expr violation() {
        return set == null ? excess() : Algebra.add(excess(), Expr.distance(set, variable));
    }

    Convexity convexity() {
        return new Convexity(region.lowerBounds().min(), region.upperBounds().max(), count);
    }

    /** Each agent's strong convexity modulus, or NaN where its cost cannot be shown to be convex. */
    Column moduli() {
        if (moduli == null) {
            moduli = Moduli.of(terms, variable, convexity(), count, agentId);
        }
        return moduli;
    }

    public boolean convexCost() {
        return separable(Part.WHOLE) != null || convexity().shows(cost) || moduli().min() >= 0;
    }

    public boolean convexConstraints() {
        return conditions == null
                || convexity().shows(conditions)
                || Algebra.parts(conditions).stream()
                        .allMatch(part -> convexity().shows(part)
                                || (part.size() == 1
                                        && Moduli.of(Term.split(part), variable, convexity(), count, agentId)
                                                        .min()
                                                >= 0));
    }

    /** Whether the agent's bounds leave it no choice, so that its cost has no bearing on any theorem. */
    boolean pinned(int member) {
        Column lower = region.lower();
        Column upper = region.upper();
        for (int k = 0; k < length; k++) {
            if (lower == null || upper == null || lower.get(member, k) < upper.get(member, k)) {
                return false;
            }
        }
        return true;
    }
}
