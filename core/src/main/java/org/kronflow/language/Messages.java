package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.compile.Exchange;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.formula.Expr;
import org.kronflow.kernel.Primitive;
import org.kronflow.network.Channels;

/** The operators that talk to neighbours, for one pass through a method's formulas. */
final class Messages {
    /** What has come over a link, with how many of its components that carries. */
    final Map<Signal, Integer> heard = new HashMap<>();

    /** The values on arcs that need the edge to be up. */
    private final Set<Signal> fromSenders = new HashSet<>();

    private final Machine machine;
    private final Signals s;
    private final Compressors compressors;
    private final @Nullable StepEffects step;
    private final boolean probes;
    private final Map<List<Object>, Signal> sent = new HashMap<>();

    /** NaN while lowering a branch that no agent takes. */
    Signal time;

    Messages(Machine machine, Compressors compressors, @Nullable StepEffects step, boolean probes, Signal time) {
        this.machine = machine;
        this.compressors = compressors;
        this.step = step;
        this.probes = probes;
        this.time = time;
        s = machine.signals;
    }

    private Signal send(Expr call, Operator kind, Signal value, Signal original) {
        boolean keepsOwn = List.of(
                        Operator.NMAX,
                        Operator.AVERAGE,
                        Operator.PARTNER,
                        Operator.OTHER,
                        Operator.HEAR,
                        Operator.LATEST)
                .contains(kind);
        return sent.computeIfAbsent(
                List.of(kind, value, time),
                _ -> machine.components.across(value, () -> origins(call), keepsOwn, (travelling, carried) -> {
                    Exchange exchange = machine.links.at(call, probes, load(call, kind, original, carried));
                    Signal message = kind == Operator.OTHER
                            ? s.message(exchange, travelling, time, machine.holders.edges)
                            : s.message(exchange, travelling, time);
                    heard.put(message, carried);
                    return message;
                }));
    }

    private int[] origins(Expr call) {
        return machine.script.origins.of(call);
    }

    /** A broadcast counts only where it has fired, and once in a step however many stages read it. */
    private Links.Load load(Expr call, Operator kind, Signal value, int carried) {
        boolean compressed = compressors.replacesTheNetwork(value);
        double bits = compressors.of(value).map(how -> how.bits(carried)).orElse(machine.channels.bitsOf(carried));
        boolean perArc = !List.of(Operator.AVERAGE, Operator.PARTNER, Operator.HEAR, Operator.LATEST)
                .contains(kind);
        Signal fired = step == null || !perArc
                ? null
                : value.withUnscaled()
                        .filter(step.fired::containsKey)
                        .findFirst()
                        .map(step.fired::get)
                        .orElse(null);
        if (fired != null && requireNonNull(step).done.add(call)) {
            Signal messages = s.choose(
                    Primitive.IF_EQUAL,
                    time,
                    time,
                    s.multiply(fired, machine.vocabulary.get("outdegree")),
                    s.number(0));
            step.plan.also(machine.counts.summed(s, messages, count -> machine.channels.count(count, bits)));
        }
        return new Links.Load(carried, fired == null ? bits : Channels.UNCOUNTED, compressed);
    }

    Signal mixed(Expr call, Operator operator, Signal v, Supplier<Signal> second) {
        Vocabulary names = machine.vocabulary;
        return switch (operator) {
            case W -> s.subtract(v, send(call, operator, v, v));
            case R -> s.subtract(v, s.divideByShared(send(call, operator, v, v), s.add(names.get("degree"), 1)));
            case C -> {
                if (machine.components.keepsAny(() -> origins(call))) {
                    throw new InputException("C needs all components to be shared");
                }
                // The agent's own part plus those that it hears.
                Signal part = s.multiply(v, s.divide(s.number(1), s.add(names.get("outdegree"), 1)));
                yield s.subtract(s.multiply(part, s.add(names.get("degree"), 1)), send(call, operator, part, v));
            }
            case NMIN -> s.negate(send(call, Operator.NMAX, s.negate(v), v));
            case WEIGHTED_L ->
                second.get().uniform()
                        ? s.multiply(second.get(), send(call, Operator.L, v, v))
                        : machine.components.across(
                                v,
                                () -> origins(call),
                                false,
                                (travelling, carried) -> s.message(
                                        machine.links.weighted(call, carried, machine.listed(second.get())),
                                        travelling,
                                        time));
            case OTHER -> needingTheEdge(machine.holders.raise(send(call, operator, v, v), machine.holders.edges));
            default -> send(call, operator, v, v);
        };
    }

    /** What the other end of each edge sent; under {@code hear}, NaN where that was lost. */
    Signal overEdges(Expr call, Operator kind, Signal onEdges) {
        return send(call, kind, onEdges, onEdges);
    }

    Signal weight() {
        return needingTheEdge(machine.arcs.weight(Channels.Weighting.GIVEN, !probes));
    }

    private Signal needingTheEdge(Signal value) {
        fromSenders.add(value);
        return value;
    }

    /** A value on the arcs that exist at present, and another on the rest. */
    Signal wherePresent(Signal value, Signal otherwise) {
        return machine.arcs.wherePresent(value, otherwise, !probes, fromSenders);
    }
}
