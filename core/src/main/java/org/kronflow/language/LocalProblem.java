package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.batch.BatchSet;
import org.kronflow.compile.Call;
import org.kronflow.compile.Elementary;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Lowering;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Planes;
import org.kronflow.formula.RowSampler;
import org.kronflow.formula.Tape;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.layout.Traits;
import org.kronflow.newton.LocalHessian;
import org.kronflow.parallel.Ledger;
import org.kronflow.problem.Group;
import org.kronflow.prox.Ball;
import org.kronflow.prox.Box;
import org.kronflow.prox.Flats;
import org.kronflow.prox.LinearMinimiser;
import org.kronflow.prox.Separable;

/**
 * The agents' costs, sets and constraints as signals. Where all agents share their formulas, what has a closed form
 * joins the method's own loops. Anything else is a call.
 */
public final class LocalProblem {
    /** The longest simplex whose projection is fused. */
    private static final int SHORT_SIMPLEX = 8;

    public final Motion motion;

    /** Whether any step so far needs a local solver. */
    boolean iterates;

    private final Layout layout;
    private final Operators operators;
    private final Ledger ledger;
    private final Signals s;
    private final Elementary math;
    private final int n;
    private final Batch batch;
    private final boolean alike;
    private final @Nullable Copies copies;
    private final Map<Object, Signal> parameters = new HashMap<>();
    private final Map<String, Call> calls = new HashMap<>();

    /** With {@code moving}, the run moves the time that the problem's formulas name. */
    public LocalProblem(Layout layout, Ledger ledger, Signals signals, boolean moving) {
        motion = new Motion(layout, moving, signals.number(0));
        this.layout = layout;
        this.ledger = ledger;
        operators = layout.operators();
        s = signals;
        math = new Elementary(signals);
        copies = layout.coupling() == Coupling.COPIES ? new Copies(layout, signals) : null;
        n = copies == null ? layout.width() : Copies.WIDTH;
        batch = layout.batches().getFirst();
        alike = copies == null && layout.batches().size() == 1 && batch.isWholeProblem(layout.problem());
    }

    /** Null unless the problem is partitioned. */
    public @Nullable Copies copies() {
        return copies;
    }

    /** The length of a point in formulas. */
    public int width() {
        return n;
    }

    private Signal held(Signal point) {
        return copies == null ? s.held(point, n) : copies.held(point);
    }

    /** The minimiser of the local problem less {@code price} times the point. The modulus only scales the search. */
    public Signal argmin(Signal price, Signal modulus, Operators.Accuracy accuracy, String name) {
        Copies ragged = copies;
        if (ragged == null) {
            throw new InputException("argmin is for partitioned problems; elsewhere take a prox with a long step");
        }
        Signal step = s.divide(s.number(1), modulus);
        Call call = calls.computeIfAbsent(
                name,
                _ -> Call.of(
                        "the argmin '" + name + "', because it has no closed form",
                        ragged.each(remembered(operators.argmin(accuracy), name), 0)));
        return s.call(call, n, ragged.holder, s.multiply(step.uniform() ? step : held(step), held(price)), step);
    }

    /** Every rank must go the same way, or their roundings would differ. */
    private boolean everywhere(boolean here) {
        return layout.domain().maxOverRanks(alike && here ? 0 : 1) == 0;
    }

    private Signal parameter(Planes planes) {
        return parameters.computeIfAbsent(
                planes,
                _ -> planes.uniform()
                        ? s.fixed(IntStream.range(0, planes.width())
                                .mapToDouble(c -> planes.get(c, 0))
                                .toArray())
                        : s.read(Store.of(planes)));
    }

    private Signal parameter(Column column) {
        return column.uniform() ? s.fixed(column.data()) : parameter(column.planes());
    }

    private Signal call(String what, String why, Supplier<Batched> operator, int width, Signal... args) {
        Call call = calls.computeIfAbsent(what, _ -> {
            Batched made = operator.get();
            return Call.of(
                    what + ", because " + (alike ? why : "the agents' formulas or shapes differ"),
                    copies != null
                            ? copies.each(made, 1)
                            : (tile, out, in) ->
                                    made.apply(tile, out.field(), in[0].field(), in[in.length - 1].field()));
        });
        return s.call(call, width, copies == null ? Holder.AGENT : copies.holder, args);
    }

    private Lowering at(Signal x) {
        return new Lowering(s, new Lowering.Scope() {
            @Override
            public Signal variable(Expr name) {
                return name.isTimed() ? motion.now() : x;
            }

            @Override
            public boolean isFixed(Expr value) {
                return value.isConstant() && !(value.isTimed() && motion.isFollowed());
            }

            @Override
            public Signal constant(Expr value) {
                if (value.isNumber()) {
                    return s.number(value.column().get(0, 0));
                }
                Signal known = parameters.get(value);
                if (known == null) {
                    known = parameter(Tape.constant(value, batch.count));
                    parameters.put(value, known);
                }
                return known;
            }

            @Override
            public Signal operator(Expr call) {
                throw new IllegalStateException("a cost has no operators");
            }
        });
    }

    /** A bound or the demand at the present time. */
    private Signal following(Group.Key key) {
        return alike
                ? at(s.number(0)).value(batch.stated(key))
                : call(
                        "the " + key.path() + " in time",
                        "",
                        () -> operators.following(each -> each.stated(key), false),
                        n,
                        held(s.number(0)),
                        motion.now());
    }

    /** Null unless it follows the time. */
    public @Nullable Signal movingDemand() {
        return motion.demand ? following(Group.Key.DEMAND) : null;
    }

    private Signal movingGradient(Batch.Part part, Signal x) {
        return everywhere(Lowering.covers(batch.expr(part)))
                ? held(at(x).gradient(batch.expr(part), s.number(1)))
                : call(
                        (part == Batch.Part.WHOLE ? "the gradient" : "the smooth gradient") + " in time",
                        "the cost has data, matrices, lists or code",
                        () -> operators.following(each -> each.expr(part), true),
                        n,
                        x,
                        motion.now());
    }

    /** Null unless the cost is separable, with kinks that keep still, and any set a box. */
    private @Nullable Signal movingProx(Batch.Part part, boolean restricted, Signal x, Signal step) {
        Traits traits = layout.traits();
        boolean smooth = part == Batch.Part.SMOOTH || traits.lacks(Batch.Part.KINKS);
        if (!traits.separable(part)
                || (restricted && !traits.onlyBoxes())
                || !(smooth
                        || (everywhere(batch.separable(Batch.Part.KINKS) != null)
                                && !motion.moves(Batch.Part.KINKS)))) {
            return null;
        }
        boolean curved = part == Batch.Part.WHOLE || part == Batch.Part.SMOOTH;
        Signal slope = curved ? gradient(Batch.Part.SMOOTH, s.number(0)) : s.number(0);
        Signal square =
                curved ? s.multiply(0.5, s.subtract(gradient(Batch.Part.SMOOTH, s.number(1)), slope)) : s.number(0);
        Separable kinked = smooth || part == Batch.Part.NONE ? null : batch.separable(Batch.Part.KINKS);
        Signal point = kinked == null
                ? separableProx(square, slope, List.of(), x, step)
                : separableProx(
                        s.add(square, parameter(kinked.square())),
                        s.add(slope, parameter(kinked.slope())),
                        kinked.kinks(),
                        x,
                        step);
        return restricted ? projectOnSet(point) : point;
    }

    public Signal gradient(Batch.Part part, Signal v) {
        Signal x = held(v);
        if (motion.moves(part)) {
            return movingGradient(part, x);
        }
        Separable cost = batch.separable(part);
        if (everywhere(cost != null)) {
            Signal slope = s.add(
                    parameter(requireNonNull(cost).slope()), s.multiply(s.multiply(2, parameter(cost.square())), x));
            for (Separable.Kink kink : cost.kinks()) {
                Signal corner = parameter(kink.position());
                Signal rise = parameter(kink.weight());
                slope = s.add(
                        slope, s.ifLess(corner, x, rise, s.ifLess(x, corner, s.negate(rise), parameter(kink.tie()))));
            }
            return slope;
        }
        Expr formula = batch.expr(part);
        return everywhere(Lowering.covers(formula))
                ? s.held(at(x).gradient(formula, s.number(1)), n)
                : call(
                        part == Batch.Part.WHOLE ? "the gradient" : "the smooth gradient",
                        "the cost has data, matrices, lists or code",
                        () -> operators.gradient(part),
                        n,
                        x);
    }

    public Signal sampledGradient(Batch.Part part, Signal v, RowSampler sampler, Signal round) {
        if (motion.moves(part)) {
            motion.freeze();
        }
        Call call = calls.computeIfAbsent("sampled " + part, _ -> {
            Batched gradient = operators.sampledGradient(part, sampler);
            return Call.of("a gradient on drawn rows, because the cost has data", (tile, out, in) -> {
                sampler.enter(tile.worker(), (long) in[1].data()[in[1].at(tile, 0)]);
                gradient.apply(tile, out.field(), in[0].field());
            });
        });
        return s.call(call, n, Holder.AGENT, held(v), round);
    }

    /** If {@code restricted}, the set and the constraints are part of the function. Local solvers remember under this name. */
    public Signal prox(
            Batch.Part part, boolean restricted, Operators.Accuracy accuracy, Signal v, Signal step, String name) {
        Signal x = held(v);
        if (motion.moves(part) || (restricted && motion.bounds)) {
            Signal point = movingProx(part, restricted, x, step);
            if (point != null) {
                return point;
            }
            motion.freeze();
        }
        Separable cost = batch.separable(part);
        if (layout.traits().lacks(part) && (!restricted || layout.conditions() == 0)) {
            return restricted ? projectOnSet(x) : x;
        }
        BatchSet set = batch.conditions == null ? batch.set : batch.constraintSet();
        boolean free = !restricted || (set == null && batch.conditions == null);
        if (everywhere(cost != null && (free || set instanceof Box || (set != null && cost.isotropic())))) {
            Signal point = separableProx(
                    parameter(requireNonNull(cost).square()), parameter(cost.slope()), cost.kinks(), x, step);
            return restricted ? project(point) : point;
        }
        return call(
                "the prox '" + name + "'",
                "it has no closed form in lanes",
                () -> remembered(operators.prox(part, restricted, accuracy), name),
                n,
                x,
                step);
    }

    private Batched remembered(Batched solver, String name) {
        iterates |= solver.isIterative();
        ledger.keep(name, solver.memory(layout));
        return solver;
    }

    /** The median of the kinks and of the pieces' own prox points, built up from the steepest piece. */
    private Signal separableProx(Signal square, Signal linear, List<Separable.Kink> kinks, Signal v, Signal step) {
        Signal give = s.divide(s.number(1), s.add(s.multiply(s.multiply(2, step), square), 1));
        Signal slope = linear;
        for (Separable.Kink kink : kinks) {
            slope = s.add(slope, parameter(kink.weight()));
        }
        Signal point = s.multiply(s.subtract(v, s.multiply(step, slope)), give);
        for (Separable.Kink kink : kinks.reversed()) {
            slope = s.subtract(slope, s.multiply(2, parameter(kink.weight())));
            Signal piece = s.multiply(s.subtract(v, s.multiply(step, slope)), give);
            Signal corner = parameter(kink.position());
            Signal capped = s.ifLess(corner, piece, corner, piece);
            point = s.ifLess(point, capped, capped, point);
        }
        return point;
    }

    /** Onto the set and the constraints together. */
    public Signal project(Signal v) {
        if (layout.conditions() == 0) {
            return projectOnSet(v);
        }
        Signal point = inLanes(alike ? batch.constraintSet() : null, held(v));
        return point != null
                ? point
                : call(
                        "the projection on the constraints",
                        "it has no closed form",
                        () -> operators.prox(Batch.Part.NONE, true, Operators.Accuracy.COLD),
                        n,
                        held(v),
                        s.number(1));
    }

    public Signal projectOnSet(Signal v) {
        Signal x = held(v);
        if (motion.bounds) {
            return math.clamp(x, following(Group.Key.LOWER), following(Group.Key.UPPER));
        }
        if (!layout.traits().hasSets()) {
            return x;
        }
        if (everywhere(batch.region.isSimplex() && n <= SHORT_SIMPLEX)) {
            return Projections.onSimplex(s, x, parameter(requireNonNull(batch.region.simplex())), n);
        }
        Signal point = inLanes(batch.set, x);
        return point != null
                ? point
                : call("the projection", "the set has no closed form in lanes", operators::projection, n, x);
    }

    /** The projection on a set, or null if it cannot be fused. */
    private @Nullable Signal inLanes(@Nullable BatchSet set, Signal x) {
        if (everywhere(set instanceof Box)) {
            Box box = (Box) requireNonNull(set);
            return math.clamp(x, parameter(box.lower()), parameter(box.upper()));
        }
        if (everywhere(set instanceof Ball)) {
            Ball ball = (Ball) requireNonNull(set);
            boolean central = everywhere(ball.centre().uniform()
                    && IntStream.range(0, n).allMatch(c -> ball.centre().get(c, 0) == 0));
            Signal offset = central ? x : s.subtract(x, parameter(ball.centre()));
            return Projections.onBall(s, x, offset, parameter(ball.radius()));
        }
        if (everywhere(set instanceof Flats flats && flats.rows() == 1)) {
            Flats flat = (Flats) requireNonNull(set);
            return Projections.onFlat(s, x, parameter(flat.normals()), parameter(flat.levels()), flat.equality());
        }
        return null;
    }

    public Signal cost(Signal v) {
        if (everywhere(Lowering.covers(batch.cost))) {
            return s.held(at(held(v)).value(batch.cost), 1);
        }
        if (motion.moves(Batch.Part.WHOLE) || layout.traits().namesTime()) {
            motion.freeze();
        }
        return call(
                "the cost",
                "it has data, matrices, lists or code",
                () -> operators.value(Batch.Part.WHOLE),
                1,
                held(v));
    }

    /** Of the smooth terms, row by row. */
    public Signal hessian(Signal v) {
        if (motion.moves(Batch.Part.SMOOTH)) {
            motion.freeze();
        }
        return call(
                "the Hessian",
                "it is taken agent by agent",
                () -> operators.of(each -> new LocalHessian(each, n), n * n),
                n * n,
                held(v));
    }

    /** The point of the set with the least inner product with this one. */
    public Signal linearMinimiser(Signal slope) {
        if (motion.bounds) {
            motion.freeze();
        }
        if (layout.conditions() > 0
                || layout.domain()
                                .maxOverRanks(
                                        layout.batches().stream().allMatch(each -> LinearMinimiser.covers(each.region))
                                                ? 0
                                                : 1)
                        > 0) {
            throw new InputException(
                    "lmo needs every agent's set to be one finite box, ball, simplex or l1 ball, with no other constraints");
        }
        return call(
                "the linear minimiser",
                "it picks among components",
                () -> operators.of(each -> new LinearMinimiser(each.region), 0),
                n,
                held(slope));
    }

    /** How many values the constraints have; at least 1. */
    public int conditions() {
        return Math.max(1, layout.conditions());
    }

    private boolean conditionsFuse() {
        return everywhere(batch.conditions != null
                && Algebra.parts(batch.conditions).size() <= 4
                && Algebra.parts(batch.conditions).stream().allMatch(Lowering::covers));
    }

    public Signal constraints(Signal v) {
        Signal x = held(v);
        if (layout.conditions() == 0) {
            return s.number(0);
        }
        return conditionsFuse()
                ? Lowering.join(
                        s,
                        Algebra.parts(requireNonNull(batch.conditions)).stream()
                                .map(at(x)::full)
                                .toList())
                : call("the constraints", "they have matrices or lists", operators::conditions, conditions(), x);
    }

    /** The constraints' gradients, weighted and added up. */
    public Signal pullback(Signal v, Signal weights) {
        Signal x = held(v);
        if (layout.conditions() == 0) {
            return s.number(0);
        }
        if (!conditionsFuse()) {
            return call(
                    "the constraints' gradients",
                    "they have matrices or lists",
                    operators::pullback,
                    n,
                    x,
                    s.held(weights, conditions()));
        }
        List<Expr> parts = Algebra.parts(requireNonNull(batch.conditions));
        Signal sum = s.number(0);
        int first = 0;
        for (Expr part : parts) {
            Signal own = parts.size() == 1 || weights.width() == 1
                    ? weights
                    : Lowering.pick(
                            s,
                            weights,
                            IntStream.range(first, first + part.size()).toArray());
            sum = s.add(sum, at(x).gradient(part, own));
            first += part.size();
        }
        return s.held(sum, n);
    }

    /** Of the sum of what is positive in the constraints. */
    public Signal violationGradient(Signal v) {
        return conditionsFuse()
                ? pullback(v, s.ifLess(s.number(0), constraints(v), s.number(1), s.number(0)))
                : call(
                        "the violation's gradient",
                        "the constraints have matrices or lists",
                        () -> operators.violationGradient(false),
                        n,
                        held(v));
    }

    public Signal violationProx(boolean withSet, Operators.Accuracy accuracy, Signal v, Signal step, String name) {
        if (withSet && motion.bounds) {
            motion.freeze();
        }
        return call(
                "the violation's prox",
                "it has no closed form in lanes",
                () -> remembered(operators.violationProx(withSet, accuracy), name),
                n,
                held(v),
                step);
    }
}
