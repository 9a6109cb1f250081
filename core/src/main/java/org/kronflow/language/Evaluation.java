package org.kronflow.language;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.compile.Elementary;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Lowering;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.Tape;
import org.kronflow.kernel.Primitive;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Operators;
import org.kronflow.tile.Compression;

/** One pass through a method's formulas, which turns them into signals. */
final class Evaluation implements Lowering.Scope {
    /** What the pass is for. */
    enum Purpose {
        STEP,
        /** It looks on, over a perfect network, and is not counted. */
        LOOK,
        /** As that, with the cost's kinks left out. */
        SMOOTH_LOOK
    }

    /** A subgradient that is to be taken where the step ends, once it is known how the state moves with it. */
    record Deferred(Signal unknown, Signal point, boolean ofViolation) {}

    final Map<String, Signal> values = new HashMap<>();
    final List<Deferred> deferred = new ArrayList<>();
    final Set<Signal> gradients = new HashSet<>();
    final Set<Signal> solves = new HashSet<>();

    /** What has come over a link, with how many of its components that carries. */
    final Map<Signal, Integer> heard = new HashMap<>();

    private final Machine machine;
    private final Signals s;
    private final Elementary math;
    private final Lowering lowering;
    private final Purpose purpose;
    private final Signal time;
    private final @Nullable Signal implicitStep;
    private final Map<List<Object>, Signal> messages = new HashMap<>();
    private final Map<Signal, Compression> packed = new HashMap<>();
    private Signal sendingTime;

    Evaluation(Machine machine, Purpose purpose, Signal time, @Nullable Signal implicitStep) {
        this.machine = machine;
        this.purpose = purpose;
        this.time = time;
        this.implicitStep = implicitStep;
        s = machine.signals;
        math = new Elementary(s);
        lowering = new Lowering(s, this);
        sendingTime = time;
    }

    private LocalProblem local() {
        machine.local.motion.enter(time);
        return machine.local;
    }

    Signal of(Script.Line line) {
        try {
            return lowering.value(line.value());
        } catch (InputException e) {
            throw machine.script.error(line.entry(), String.valueOf(e.getMessage()));
        }
    }

    @Override
    public Signal variable(Expr variable) {
        String name = machine.script.nameOf(variable);
        Signal value = values.containsKey(name) ? values.get(name) : machine.lookUp(name);
        if (value == null && name.equals("demand")) {
            value = local().movingDemand();
        }
        return value != null
                ? value
                : name.equals("t") ? time : name.equals("k") ? machine.round : machine.vocabulary.get(name);
    }

    @Override
    public Signal constant(Expr value) {
        Column numbers = Tape.constant(value, 1);
        return value.size() == 1
                ? s.number(numbers.get(0, 0))
                : s.fixed(IntStream.range(0, value.size())
                        .mapToDouble(c -> numbers.get(0, c))
                        .toArray());
    }

    @Override
    public List<Signal> align(List<Signal> args) {
        Holder finest = args.stream().map(Signal::holder).reduce(Holder.ALL, Holder::finer);
        return args.stream()
                .map(arg -> arg.uniform() && arg.width() == 1 ? arg : machine.holders.raise(arg, finest))
                .toList();
    }

    private Signal onEdges(Expr call) {
        return machine.holders.raise(lowering.value(call.arg(0)), machine.holders.edges);
    }

    private Signal arg(Expr call, int k) {
        Signal value = machine.local.copies() == null ? lowering.full(call.arg(k)) : lowering.value(call.arg(k));
        if (value.holder().isOnEdges()) {
            throw new InputException("a value on edges must be added up with edgesum before an agent can use it");
        }
        return value;
    }

    @Override
    public Signal operator(Expr call) {
        // Its arguments are lowered at the same time.
        LocalProblem local = local();
        Operator operator = (Operator) call.payload();
        if (local.copies() != null && !operator.takesRaggedBlocks()) {
            throw new InputException(operator.word() + " has no meaning in a partitioned problem");
        }
        return switch (operator) {
            case GRAD, VIOLATION_GRAD -> subgradient(arg(call, 0), operator == Operator.VIOLATION_GRAD);
            case SMOOTH_GRAD -> counted(gradients, gradient(Batch.Part.SMOOTH, arg(call, 0)));
            case IMPLICIT ->
                implicitStep == null
                        ? explicit(arg(call, 0), false)
                        : moved(call, s.multiply(implicitStep, arg(call, 2)));
            case PROX -> counted(solves, prox(call, Batch.Part.WHOLE));
            case PROX_REST -> prox(call, Batch.Part.KINKS);
            case ARGMIN ->
                counted(
                        solves,
                        local.argmin(
                                arg(call, 0),
                                arg(call, 1),
                                purpose == Purpose.STEP ? Operators.Accuracy.TRACKING : Operators.Accuracy.COLD,
                                machine.solverName(call, purpose == Purpose.STEP)));
            case PROJECT -> local.project(arg(call, 0));
            case USAGE -> s.multiply(machine.vocabulary.get("shared"), arg(call, 0));
            case PROJECT_SET -> local.projectOnSet(arg(call, 0));
            case CONSTRAINTS -> local.constraints(arg(call, 0));
            case PULLBACK -> local.pullback(arg(call, 0), arg(call, 1));
            case L, WEIGHTED_L, W, R, C, NMAX, NMIN, AVERAGE, PARTNER ->
                local.copies() == null
                        ? mixed(call, operator, arg(call, 0))
                        : machine.holders.edgeSum(
                                s.subtract(onEdges(call), send(call, Operator.LATEST, onEdges(call))));
            case EDGE_SUM -> machine.holders.edgeSum(onEdges(call));
            case LATEST -> send(call, operator, onEdges(call));
            case HEAR -> hear(call);
            case TOPK, RANDK ->
                selected(
                        call,
                        operator == Operator.TOPK
                                ? s.of(Primitive.ABS, arg(call, 0))
                                : math.uniform(agentKey(call), components(call)));
            case RAND -> math.uniform(agentKey(call), components(call));
            case RANDN -> math.gaussian(agentKey(call), components(call));
            case COIN -> math.uniform(math.whole(machine.keyOf(call)), machine.round);
            case GAIN -> machine.gain == null ? arg(call, 0) : s.function(machine.gain, time, time);
            case WHERE -> where(call);
            default ->
                elementwise(
                        operator,
                        align(call.args().stream().map(lowering::value).toList()));
        };
    }

    private Signal elementwise(Operator operator, List<Signal> args) {
        Signal a = args.getFirst();
        return switch (operator) {
            case SIGN -> math.sign(a);
            case FLOOR -> math.floor(a);
            case QUANTIZE -> s.multiply(args.get(1), math.nearest(s.divide(a, args.get(1))));
            case REMAINDER -> math.remainder(a, args.get(1));
            default -> compare(operator, List.of(a, args.get(1), s.number(1), s.number(0)));
        };
    }

    private Signal compare(Operator comparison, List<Signal> args) {
        boolean turned = comparison == Operator.GREATER || comparison == Operator.AT_LEAST;
        boolean denied = comparison == Operator.UNEQUAL;
        Primitive test = switch (comparison) {
            case LESS, GREATER -> Primitive.IF_LESS;
            case AT_MOST, AT_LEAST -> Primitive.IF_AT_MOST;
            default -> Primitive.IF_EQUAL;
        };
        return s.choose(
                test,
                args.get(turned ? 1 : 0),
                args.get(turned ? 0 : 1),
                args.get(denied ? 3 : 2),
                args.get(denied ? 2 : 3));
    }

    /** A branch that is known now not to be taken is left out, and one that no agent takes sends nothing. */
    private Signal where(Expr call) {
        Expr test = call.arg(0);
        Signal holds = lowering.value(test);
        if (!Double.isNaN(holds.literal())) {
            return lowering.value(call.arg(holds.is(0) ? 2 : 1));
        }
        PerRun.forbid(holds);
        boolean common = holds.uniform() && holds.width() == 1;
        Signal outer = sendingTime;
        Signal never = s.number(Double.NaN);
        sendingTime = common ? s.choose(Primitive.IF_EQUAL, holds, s.number(0), never, outer) : outer;
        Signal yes = lowering.value(call.arg(1));
        sendingTime = common ? s.choose(Primitive.IF_EQUAL, holds, s.number(0), outer, never) : outer;
        Signal no = lowering.value(call.arg(2));
        sendingTime = outer;
        return test.op() == Op.OPERATOR && test.payload() instanceof Operator comparison && comparison.compares()
                ? compare(comparison, align(List.of(lowering.value(test.arg(0)), lowering.value(test.arg(1)), yes, no)))
                : compare(Operator.UNEQUAL, align(List.of(holds, s.number(0), yes, no)));
    }

    private static Signal counted(Set<Signal> kind, Signal value) {
        kind.add(value);
        return value;
    }

    private Signal prox(Expr call, Batch.Part part) {
        return local().prox(
                        part,
                        true,
                        purpose == Purpose.STEP ? Operators.Accuracy.WARM : Operators.Accuracy.COLD,
                        arg(call, 0),
                        arg(call, 1),
                        machine.solverName(call, purpose == Purpose.STEP));
    }

    private Signal subgradient(Signal point, boolean ofViolation) {
        if (implicitStep == null) {
            return explicit(point, ofViolation);
        }
        return deferred.stream()
                .filter(other -> other.point.equals(point) && other.ofViolation == ofViolation)
                .findFirst()
                .orElseGet(() -> {
                    deferred.add(new Deferred(
                            s.read(Store.of("", machine.layout.domain().scratch(machine.layout.width()))),
                            point,
                            ofViolation));
                    return deferred.getLast();
                })
                .unknown;
    }

    Signal explicit(Signal point, boolean ofViolation) {
        return counted(
                gradients,
                ofViolation
                        ? (purpose == Purpose.SMOOTH_LOOK ? s.number(0) : local().violationGradient(point))
                        : gradient(purpose == Purpose.SMOOTH_LOOK ? Batch.Part.SMOOTH : Batch.Part.WHOLE, point));
    }

    /** First values draw their rows as a round 0. */
    private Signal gradient(Batch.Part part, Signal point) {
        return machine.sampler == null || (purpose != Purpose.STEP && !time.is(0))
                ? local().gradient(part, point)
                : local().sampledGradient(part, point, machine.sampler, time.is(0) ? time : machine.round);
    }

    private Signal moved(Expr call, Signal reach) {
        return implicit(call, s.add(arg(call, 0), s.multiply(reach, arg(call, 1))), reach, false);
    }

    /** The subgradient at the end of a move, which lets a point come to rest on a kink. */
    Signal implicit(Object site, Signal target, Signal reach, boolean ofViolation) {
        String name = machine.solverName(site, true);
        Signal end = ofViolation
                ? local().violationProx(false, Operators.Accuracy.WARM, target, reach, name)
                : local().prox(Batch.Part.WHOLE, false, Operators.Accuracy.WARM, target, reach, name);
        return s.divideByShared(s.subtract(target, counted(solves, end)), reach);
    }

    private Signal send(Expr call, Operator kind, Signal sent) {
        return messages.computeIfAbsent(List.of(kind, sent, sendingTime), _ -> {
            Signal message = s.message(
                    machine.links.at(
                            call, sent.width(), purpose != Purpose.STEP, packed.getOrDefault(sent, Compression.NONE)),
                    sent,
                    sendingTime);
            heard.put(message, kind == Operator.AVERAGE ? sent.width() : machine.links.carried(sent.width()));
            return message;
        });
    }

    private Signal mixed(Expr call, Operator operator, Signal v) {
        return switch (operator) {
            case W -> s.subtract(v, send(call, operator, v));
            case R ->
                s.subtract(v, s.divideByShared(send(call, operator, v), s.add(machine.vocabulary.get("degree"), 1)));
            case C -> {
                // The agent's own part plus those that it hears.
                Signal part = s.multiply(v, s.divide(s.number(1), s.add(machine.vocabulary.get("outdegree"), 1)));
                yield s.subtract(
                        s.multiply(part, s.add(machine.vocabulary.get("degree"), 1)), send(call, operator, part));
            }
            case NMIN -> s.negate(send(call, Operator.NMAX, s.negate(v)));
            case WEIGHTED_L ->
                arg(call, 1).uniform()
                        ? s.multiply(arg(call, 1), send(call, Operator.L, v))
                        : s.message(
                                machine.links.weighted(call, v.width(), machine.listed(arg(call, 1))), v, sendingTime);
            default -> send(call, operator, v);
        };
    }

    private Signal hear(Expr call) {
        Signal message = send(call, Operator.HEAR, onEdges(call));
        return !machine.channels.impaired()
                ? message
                : compare(Operator.EQUAL, align(List.of(message, message, message, lowering.value(call.arg(1)))));
    }

    private Signal selected(Expr call, Signal scores) {
        PerRun.forbid(arg(call, 1));
        Signal chosen = s.call(Calls.HIGHEST, call.size(), Holder.AGENT, scores, arg(call, 1));
        Signal kept = s.ifLess(s.number(0), chosen, arg(call, 0), s.number(0));
        if (arg(call, 1).literal() >= 1) {
            packed.put(kept, new Compression(Compression.Kind.TOPK, (int)
                    arg(call, 1).literal()));
        }
        return kept;
    }

    private Signal agentKey(Expr call) {
        return math.mix(math.mix(math.whole(machine.keyOf(call)), machine.round), machine.vocabulary.get("id"));
    }

    private Signal components(Expr call) {
        return s.fixed(IntStream.range(0, call.size()).asDoubleStream().toArray());
    }
}
