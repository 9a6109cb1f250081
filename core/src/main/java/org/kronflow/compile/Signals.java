package org.kronflow.compile;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.kernel.Primitive;
import org.kronflow.parallel.Totals;

/** Builds the graph of a step. It shares equal values, and works out what is known now. */
public final class Signals {
    /** More would take too long to compile to be of any use. */
    private static final int MAX_SIGNALS = 200_000;

    private final Map<List<Object>, Signal> known = new HashMap<>();
    private BiFunction<Signal, Holder, Signal> raise = (value, _) -> value;
    private int deepest;
    private int floor;

    private Signal make(Signal.Kind kind, Primitive op, List<Signal> args, int width, Holder holder, Object detail) {
        return make(kind, op, args, width, holder, detail, floor);
    }

    private Signal make(
            Signal.Kind kind, Primitive op, List<Signal> args, int width, Holder holder, Object detail, int after) {
        int level = 0;
        for (Signal arg : args) {
            level = Math.max(level, arg.level);
        }
        level = kind == Signal.Kind.MESSAGE ? Math.max(level, after) + 1 : level;
        List<Object> key = List.of(kind, op, args, width, holder, detail, level);
        Signal signal = known.get(key);
        if (signal == null) {
            if (known.size() == MAX_SIGNALS) {
                throw new InputException("a step may take at most " + MAX_SIGNALS + " operations");
            }
            signal = new Signal(known.size(), kind, op, args, width, holder, detail, level);
            known.put(key, signal);
        }
        deepest = Math.max(deepest, level);
        return signal;
    }

    private Signal leaf(Signal.Kind kind, int width, Holder holder, Object detail) {
        return make(kind, Primitive.LOAD, List.of(), width, holder, detail);
    }

    /** Says how an agent's value reaches a finer holder. A value that differs between runs has to take that way too. */
    public void raiseWith(BiFunction<Signal, Holder, Signal> how) {
        raise = how;
    }

    public Signal raised(Signal value, Holder to) {
        return raise.apply(value, to);
    }

    public Signal number(double value) {
        return bits(Double.doubleToRawLongBits(value));
    }

    Signal bits(long value) {
        return leaf(Signal.Kind.LITERAL, 1, Holder.ALL, value);
    }

    /** Numbers that will not change. Nothing is simplified by them, so ranks that hold others do the same operations. */
    public Signal fixed(double... components) {
        return leaf(
                Signal.Kind.FIXED,
                components.length,
                Holder.ALL,
                Arrays.stream(components).boxed().toList());
    }

    public Signal input(DoubleSupplier source) {
        return leaf(Signal.Kind.INPUT, 1, Holder.ALL, source);
    }

    public Signal input(PerRun source) {
        return leaf(Signal.Kind.INPUT, 1, Holder.ALL, source);
    }

    public Signal read(Store store) {
        return leaf(Signal.Kind.READ, store.width(), store.holder(), store);
    }

    public Signal function(DoubleBinaryOperator function, Signal a, Signal b) {
        return a.kind == Signal.Kind.LITERAL && b.kind == Signal.Kind.LITERAL
                ? number(function.applyAsDouble(a.literal(), b.literal()))
                : make(
                        Signal.Kind.FUNCTION,
                        Primitive.LOAD,
                        List.of(a, b),
                        Math.max(a.width, b.width),
                        Holder.ALL,
                        function);
    }

    /** The value as this holder has it, with a scalar repeated to this width. */
    public Signal spread(Signal a, int width, Holder holder) {
        Signal own = a.perRun ? raise.apply(a, holder) : a;
        return own.width == width && own.holder == holder
                ? own
                : make(Signal.Kind.SPREAD, Primitive.LOAD, List.of(own), width, holder, 0);
    }

    /** As each agent holds it. */
    public Signal held(Signal a, int width) {
        return spread(a, width, Holder.AGENT);
    }

    /** The sum or the largest of the components. */
    public Signal fold(Primitive op, Signal a) {
        return a.width == 1 ? a : make(Signal.Kind.FOLD, op, List.of(a), 1, a.holder, 0);
    }

    public Signal call(Call call, int width, Holder holder, Signal... args) {
        return make(
                Signal.Kind.CALL,
                Primitive.LOAD,
                Arrays.stream(args).map(this::asField).toList(),
                width,
                holder,
                call);
    }

    /** Adds a value of all agents and components to one of the sums, if a plan is told to make this call. */
    public Signal total(Totals totals, int slot, Signal value) {
        if (value.holder.isListed()) {
            return call(
                    Call.of("a sum over " + value.holder.name(), (tile, _, args) -> {
                        int from = args[0].at(tile, 0);
                        double sum = 0;
                        for (int k = 0; k < value.holder.count(tile); k++) {
                            sum += args[0].data()[from + k];
                        }
                        totals.add(tile, slot, sum);
                    }),
                    1,
                    Holder.AGENT,
                    value.holder.isRagged() ? value : fold(Primitive.ADD, value));
        }
        return call(
                Call.of(
                        "a sum over all agents",
                        (tile, _, args) -> totals.add(tile, slot, tile.sum(args[0].field(), 0))),
                1,
                Holder.AGENT,
                fold(Primitive.ADD, value));
    }

    /** A message that arrives in other hands than those that sent it. */
    Signal message(Exchange exchange, Signal sent, Holder receiver) {
        return make(Signal.Kind.MESSAGE, Primitive.LOAD, List.of(sent, number(0)), sent.width, receiver, exchange);
    }

    public Signal message(Exchange exchange, Signal sent, Signal time) {
        return message(exchange, sent, time, asField(sent).holder);
    }

    public Signal message(Exchange exchange, Signal sent, Signal time, Holder receiver) {
        boolean partial = sent.holder == Holder.AGENT
                && sent.detail instanceof Store store
                && store.isField()
                && !store.field().isWhole();
        Signal own = partial ? copy(sent) : asField(sent);
        return make(Signal.Kind.MESSAGE, Primitive.LOAD, List.of(own, time), own.width, receiver, exchange);
    }

    private Signal asField(Signal a) {
        boolean lies = !a.uniform() && !(a.detail instanceof Store store && !store.isField());
        return lies ? a : copy(a);
    }

    private Signal copy(Signal a) {
        return make(Signal.Kind.SPREAD, Primitive.LOAD, List.of(a), a.width, Holder.AGENT, 0);
    }

    /** Messages from now on go after all earlier ones, as those of an integrator's next stage must. */
    public void nextStage() {
        floor = deepest;
    }

    /** Starts on another step, which may share values with the earlier ones. */
    public void nextStep() {
        floor = 0;
        deepest = 0;
    }

    Signal operation(Primitive op, int shift, Signal... args) {
        int width = 1;
        Holder holder = Holder.ALL;
        boolean literal = true;
        for (Signal arg : args) {
            width = Math.max(width, arg.width);
            holder = holder.finer(arg.holder);
            literal &= arg.kind == Signal.Kind.LITERAL;
        }
        if (literal) {
            int last = args.length - 1;
            return number(op.apply(
                    args[0].literal(),
                    args[Math.min(1, last)].literal(),
                    args[Math.min(2, last)].literal(),
                    args[last].literal(),
                    shift));
        }
        Holder finest = holder;
        return make(
                Signal.Kind.OPERATION,
                op,
                Stream.of(args)
                        .map(arg -> arg.perRun ? raise.apply(arg, finest) : arg)
                        .toList(),
                width,
                holder,
                shift);
    }

    public Signal of(Primitive op, Signal... args) {
        if ((op == Primitive.MAX || op == Primitive.MIN)
                && args[1].is(op == Primitive.MAX ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY)) {
            return args[0];
        }
        return operation(op, 0, args);
    }

    private static boolean isA(Primitive op, Signal a) {
        return a.kind == Signal.Kind.OPERATION && a.op == op;
    }

    public Signal negate(Signal a) {
        return isA(Primitive.NEGATE, a) ? a.args.getFirst() : of(Primitive.NEGATE, a);
    }

    public Signal add(Signal a, Signal b) {
        if (a.is(0) || b.is(0)) {
            return a.is(0) ? b : a;
        }
        if (isA(Primitive.NEGATE, a) != isA(Primitive.NEGATE, b)) {
            return isA(Primitive.NEGATE, b) ? subtract(a, negate(b)) : subtract(b, negate(a));
        }
        return of(Primitive.ADD, a, b);
    }

    public Signal subtract(Signal a, Signal b) {
        if (a.is(0) || b.is(0)) {
            return b.is(0) ? a : negate(b);
        }
        // x - W(x) is a Laplacian, which must not pick up the rounding of x.
        boolean undoes = isA(Primitive.SUBTRACT, b)
                && b.args.getFirst().equals(a)
                && b.args.getLast().kind == Signal.Kind.MESSAGE;
        return undoes ? b.args.getLast() : of(Primitive.SUBTRACT, a, b);
    }

    public Signal multiply(Signal a, Signal b) {
        if (b.kind == Signal.Kind.LITERAL && a.kind != Signal.Kind.LITERAL) {
            return multiply(b, a);
        }
        return a.is(1) ? b : a.is(-1) ? negate(b) : of(Primitive.MULTIPLY, a, b);
    }

    public Signal multiply(double a, Signal b) {
        return multiply(number(a), b);
    }

    public Signal add(Signal a, double b) {
        return add(a, number(b));
    }

    /** A division takes several times as long as a product, so a shared number is inverted once. */
    public Signal divideByShared(Signal a, Signal b) {
        return b.uniform() && !a.uniform() ? multiply(a, divide(number(1), b)) : divide(a, b);
    }

    public Signal divide(Signal a, Signal b) {
        return b.is(1) ? a : of(Primitive.DIVIDE, a, b);
    }

    /** One of two values, by how the first two compare. */
    public Signal choose(Primitive comparison, Signal a, Signal b, Signal yes, Signal no) {
        if (a.kind == Signal.Kind.LITERAL && b.kind == Signal.Kind.LITERAL) {
            return comparison.apply(a.literal(), b.literal(), 1, 0, 0) > 0 ? yes : no;
        }
        return of(comparison, a, b, yes, no);
    }

    public Signal ifLess(Signal a, Signal b, Signal yes, Signal no) {
        return choose(Primitive.IF_LESS, a, b, yes, no);
    }

    /** The same graph on other leaves. */
    public Signal substitute(Signal root, Map<Signal, Signal> leaves) {
        Map<Signal, Signal> images = new HashMap<>(leaves);
        for (Signal signal : Signal.cone(List.of(root), leaves::containsKey)) {
            if (!images.containsKey(signal)) {
                images.put(
                        signal,
                        make(
                                signal.kind,
                                signal.op,
                                signal.args.stream().map(images::get).toList(),
                                signal.width,
                                signal.holder,
                                signal.detail,
                                signal.level - 1));
            }
        }
        return requireNonNull(images.get(root));
    }

    /** {@code value = slope unknown + rest}, with a slope that all agents share. */
    public record Line(Signal slope, Signal rest) {}

    /** Null if the value depends on the unknown in another way. */
    public @Nullable Line lineIn(Signal value, Signal unknown) {
        Map<Signal, Line> lines = new HashMap<>(Map.of(unknown, new Line(number(1), number(0))));
        for (Signal signal : Signal.cone(List.of(value), unknown::equals)) {
            if (signal.args.stream().noneMatch(lines::containsKey) || signal.equals(unknown)) {
                continue;
            }
            Line a = lines.getOrDefault(signal.args.getFirst(), new Line(number(0), signal.args.getFirst()));
            Line b = lines.getOrDefault(signal.args.getLast(), new Line(number(0), signal.args.getLast()));
            Line factor = a.slope.is(0) ? a : b;
            Line other = a.slope.is(0) ? b : a;
            boolean scaled = factor.slope.is(0) && factor.rest.uniform() && factor.rest.width == 1;
            Line line = signal.kind != Signal.Kind.OPERATION
                    ? null
                    : switch (signal.op) {
                        case ADD -> new Line(add(a.slope, b.slope), add(a.rest, b.rest));
                        case SUBTRACT -> new Line(subtract(a.slope, b.slope), subtract(a.rest, b.rest));
                        case NEGATE -> new Line(negate(a.slope), negate(a.rest));
                        case MULTIPLY ->
                            !scaled
                                    ? null
                                    : new Line(
                                            multiply(factor.rest, other.slope),
                                            other.rest.is(0) ? other.rest : multiply(factor.rest, other.rest));
                        default -> null;
                    };
            if (line == null) {
                return null;
            }
            lines.put(signal, line);
        }
        return lines.getOrDefault(value, new Line(number(0), value));
    }
}
