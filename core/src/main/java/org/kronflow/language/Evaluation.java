package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.algorithm.Equations;
import org.kronflow.compile.Call;
import org.kronflow.compile.Elementary;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Lowering;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.Tape;
import org.kronflow.kernel.Primitive;
import org.kronflow.tile.Compression;

/** One pass through a method's formulas, which turns them into signals. */
final class Evaluation implements Lowering.Scope {
    /** What the pass is for. */
    enum Purpose {
        STEP,
        /** It looks on, over a perfect network, and is not counted. */
        LOOK,
        /** As that, with the cost's kinks left out, and nothing held back or delayed. */
        SMOOTH_LOOK
    }

    final Map<String, Signal> values = new HashMap<>();
    final Messages messages;
    final LocalOperators local;

    /** The values of operators that can jump. */
    final Set<Signal> jumps = new LinkedHashSet<>();

    private final Machine machine;
    private final Signals s;
    private final Elementary math;
    private final Lowering lowering;
    private final Compressors compressors;
    private final Purpose purpose;
    private final Signal time;
    private final @Nullable StepEffects step;
    private final IdentityHashMap<Expr, Signal> lasts = new IdentityHashMap<>();

    /** A pass that only looks. */
    Evaluation(Machine machine, Signal time) {
        this(machine, Purpose.LOOK, time, null, null);
    }

    Evaluation(
            Machine machine, Purpose purpose, Signal time, @Nullable Signal implicitStep, @Nullable StepEffects step) {
        this.machine = machine;
        this.purpose = purpose;
        this.time = time;
        this.step = step;
        s = machine.signals;
        math = new Elementary(s);
        lowering = new Lowering(s, this);
        compressors = new Compressors(s);
        messages = new Messages(machine, compressors, step, purpose != Purpose.STEP, time);
        local = new LocalOperators(machine, purpose, time, implicitStep);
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
        Signal own = values.containsKey(name) ? values.get(name) : machine.lookUp(name);
        if (own != null) {
            return own;
        }
        if (machine.local.copies() != null && (name.equals("weight") || name.startsWith("edge."))) {
            throw new InputException(name + " has no meaning in a partitioned problem");
        }
        Signal moving = name.equals("demand") ? local.problem().movingDemand() : null;
        return switch (name) {
            case "t" -> time;
            case "k" -> machine.round;
            case "weight" -> messages.weight();
            default ->
                moving != null
                        ? moving
                        : Vocabulary.BLOCKS.contains(name)
                                ? machine.components.toUser(machine.vocabulary.get(name))
                                : machine.vocabulary.get(name);
        };
    }

    @Override
    public Signal constant(Expr value) {
        Expr counted = value.counted();
        if (counted != null && machine.components.pads()) {
            return s.fold(Primitive.ADD, padded(counted, s.spread(s.number(1), counted.size(), Holder.ALL), 0));
        }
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
                .map(arg -> arg.uniform() && (arg.width() == 1 || !finest.isRagged())
                        ? arg
                        : machine.holders.raise(arg, finest))
                .toList();
    }

    @Override
    public Signal padded(Expr value, Signal elements, double neutral) {
        return machine.components.pads()
                ? machine.components.padded(machine.script.origins.of(value), elements, neutral)
                : elements;
    }

    @Override
    public Signal gather(Signals signals, Expr gather, Signal elements) {
        return machine.components.pads()
                ? machine.components.gather(gather, machine.script.origins.of(gather.arg(0)), elements)
                : Lowering.pick(s, elements, gather.indices());
    }

    private Signal whole(Expr value) {
        return machine.local.copies() == null ? lowering.full(value) : lowering.value(value);
    }

    private Signal onEdges(Expr call) {
        Signal raised = machine.holders.raise(whole(call.arg(0)), machine.holders.edges);
        return raised.holder().isRagged() ? raised : s.spread(raised, call.size(), raised.holder());
    }

    private Signal arg(Expr call, int k) {
        Signal value = whole(call.arg(k));
        if (value.holder().isOnEdges()) {
            throw new InputException(((Operator) call.payload()).word()
                    + " takes an agent's value, so a value on edges must first be added up with edgesum");
        }
        return value;
    }

    @Override
    public Signal operator(Expr call) {
        Operator operator = (Operator) call.payload();
        if (machine.local.copies() != null && !operator.takesRaggedBlocks()) {
            throw new InputException(operator.word() + " has no meaning in a partitioned problem");
        }
        Signal value = lower(call, operator);
        if (operator.jumps()) {
            jumps.add(value);
        }
        return value;
    }

    private Signal lower(Expr call, Operator operator) {
        Holders holders = machine.holders;
        return switch (operator) {
            case GRAD,
                    VIOLATION_GRAD,
                    SMOOTH_GRAD,
                    IMPLICIT,
                    PROX,
                    PROX_REST,
                    ARGMIN,
                    PROJECT,
                    USAGE,
                    PROJECT_SET,
                    CONSTRAINTS,
                    PULLBACK,
                    COST,
                    HESSIAN,
                    LMO -> local.apply(call, operator, k -> arg(call, k));
            case L, WEIGHTED_L, W, R, C, NMAX, NMIN, AVERAGE, PARTNER, OTHER ->
                machine.local.copies() == null
                        ? messages.mixed(call, operator, arg(call, 0), () -> arg(call, 1))
                        : holders.sum(
                                s.subtract(onEdges(call), messages.overEdges(call, Operator.LATEST, onEdges(call))));
            case LATEST -> messages.overEdges(call, operator, onEdges(call));
            case HEAR -> hear(call);
            case EDGE_SUM -> holders.sum(messages.wherePresent(onEdges(call), s.number(0)));
            case EDGE_MAX -> holders.largest(messages.wherePresent(onEdges(call), s.number(Double.NEGATIVE_INFINITY)));
            case EDGE_MIN ->
                s.negate(holders.largest(
                        messages.wherePresent(s.negate(onEdges(call)), s.number(Double.NEGATIVE_INFINITY))));
            case EDGE_RANK -> holders.rank(messages.wherePresent(onEdges(call), s.number(Double.POSITIVE_INFINITY)));
            case BROADCAST -> broadcast(call);
            case LAST -> requireNonNull(lasts.get(call.arg(0)));
            case PAST ->
                purpose == Purpose.SMOOTH_LOOK
                        ? arg(call, 0)
                        : machine.memories.past(
                                call,
                                arg(call, 0),
                                machine.script.equations.isFlow() ? time : machine.round,
                                arg(call, 1),
                                step);
            case SOLVE -> solve(call);
            case TOPK -> compress(call, Compression.Kind.TOPK, arg(call, 1));
            case RANDK -> compress(call, Compression.Kind.RANDK, arg(call, 1));
            case QSGD -> compress(call, Compression.Kind.QSGD, arg(call, 1));
            case COMPRESS -> chosenCompressor(call);
            case RAND -> math.uniform(key(call, machine.vocabulary.get("id")), components(call));
            case RANDN -> math.gaussian(key(call, machine.vocabulary.get("id")), components(call));
            case EDGE_RAND -> math.uniform(key(call, machine.arcs.ends()), components(call));
            case EDGE_RANDN -> math.gaussian(key(call, machine.arcs.ends()), components(call));
            case COIN -> math.uniform(math.whole(machine.keyOf(call)), machine.draw);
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
            case SIGN -> compressors.sign(a);
            case FLOOR -> math.floor(a);
            case QUANTIZE -> s.multiply(args.get(1), math.nearest(s.divide(a, args.get(1))));
            case REMAINDER -> {
                jumps.add(math.floor(s.divide(a, args.get(1))));
                yield math.remainder(a, args.get(1));
            }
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
        if (args.get(0).uniform()
                && args.get(1).uniform()
                && args.get(0).width() + args.get(1).width() == 2) {
            machine.sharedTests.add(
                    s.choose(test, args.get(turned ? 1 : 0), args.get(turned ? 0 : 1), s.number(1), s.number(0)));
        }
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
        Signal outer = messages.time;
        Signal never = s.number(Double.NaN);
        messages.time = common ? s.choose(Primitive.IF_EQUAL, holds, s.number(0), never, outer) : outer;
        Signal yes = lowering.value(call.arg(1));
        messages.time = common ? s.choose(Primitive.IF_EQUAL, holds, s.number(0), outer, never) : outer;
        Signal no = lowering.value(call.arg(2));
        messages.time = outer;
        return test.op() == Op.OPERATOR && test.payload() instanceof Operator comparison && comparison.compares()
                ? compare(comparison, align(List.of(lowering.value(test.arg(0)), lowering.value(test.arg(1)), yes, no)))
                : compare(Operator.UNEQUAL, align(List.of(holds, s.number(0), yes, no)));
    }

    private Signal hear(Expr call) {
        Signal message = messages.overEdges(call, Operator.HEAR, onEdges(call));
        return !machine.channels.impaired()
                ? message
                : compare(Operator.EQUAL, align(List.of(message, message, message, lowering.value(call.arg(1)))));
    }

    private Signal broadcast(Expr call) {
        Signal value = arg(call, 0);
        if (purpose == Purpose.SMOOTH_LOOK) {
            return value;
        }
        lasts.put(call.arg(0), machine.memories.last(call, value));
        StepEffects effects = step;
        if (effects == null) {
            return requireNonNull(lasts.get(call.arg(0)));
        }
        if (!effects.held.containsKey(call)) {
            effects.held.put(call, machine.memories.fire(call, value, arg(call, 1), effects));
        }
        return requireNonNull(effects.held.get(call));
    }

    private Signal solve(Expr call) {
        int n = call.arg(0).columns();
        Call solver = SmallMatrices.solver(
                n,
                call.size() / n,
                machine.layout.domain().workers(),
                machine.components.lengthOf(() -> machine.script.origins.of(call), n));
        return s.call(solver, call.size(), Holder.AGENT, arg(call, 0), arg(call, 1));
    }

    private Signal compress(Expr call, Compression.Kind kind, Signal size) {
        Signal value = whole(call.arg(0));
        return compressors.apply(
                kind,
                value,
                size,
                elements -> padded(call.arg(0), elements, 0),
                () -> math.uniform(
                        key(call, value.holder().isOnEdges() ? machine.arcs.ends() : machine.vocabulary.get("id")),
                        components(call)));
    }

    /** The compressor that a parameter names, or else the network's, or else the largest so many components. */
    private Signal chosenCompressor(Expr call) {
        if (call.arg(1).op() != Op.VARIABLE
                || !machine.script.has(Equations.Part.PARAMETERS, machine.script.nameOf(call.arg(1)))) {
            throw new InputException("the second argument of compress must be a parameter");
        }
        Compression network = machine.channels.faults().disruptions().compression();
        Optional<Compression> chosen = machine.facts
                .compressor(machine.script.nameOf(call.arg(1)))
                .or(() -> Optional.of(network).filter(how -> !how.equals(Compression.NONE)));
        return compressors.inPlaceOfTheNetwork(chosen.map(how -> compress(call, how.kind(), s.number(how.size())))
                .orElseGet(() -> compress(call, Compression.Kind.TOPK, arg(call, 2))));
    }

    private Signal key(Expr call, Signal owner) {
        return math.mix(math.mix(math.whole(machine.keyOf(call)), machine.draw), owner);
    }

    private Signal components(Expr call) {
        return s.fixed(IntStream.range(0, call.size()).asDoubleStream().toArray());
    }
}
