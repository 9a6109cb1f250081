package org.kronflow.compile;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.kronflow.InputException;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.Rule;
import org.kronflow.kernel.Primitive;
import org.kronflow.tile.Tile;

/** Turns a typed formula into signals, and for a cost also its gradient. It is the one road from text to loops. */
public final class Lowering {
    /** What a formula's names and operators stand for. */
    public interface Scope {
        Signal variable(Expr name);

        /** A part that depends on no variable. */
        Signal constant(Expr value);

        /** Whether {@link #constant} serves for it. Otherwise a leaf is a variable. */
        default boolean isFixed(Expr value) {
            return value.isConstant();
        }

        /** It lowers the arguments that it needs. */
        Signal operator(Expr call);

        /** The arguments of an operation, brought to one holder. */
        default List<Signal> align(List<Signal> args) {
            return args;
        }

        /** A value's elements, with any that the agent lacks replaced by a number that changes no reduction. */
        default Signal padded(Expr value, Signal elements, double neutral) {
            return elements;
        }

        /** Some of a value's elements. */
        default Signal gather(Signals signals, Expr gather, Signal elements) {
            return pick(signals, elements, gather.indices());
        }
    }

    private final Signals s;
    private final Elementary math;
    private final Scope scope;
    private final IdentityHashMap<Expr, Signal> values = new IdentityHashMap<>();

    public Lowering(Signals signals, Scope scope) {
        s = signals;
        math = new Elementary(signals);
        this.scope = scope;
    }

    /** Whether both the value and the gradient of a cost or constraint can be lowered. */
    public static boolean covers(Expr e) {
        return e.isConstant()
                ? e.op() != Op.SPARSE_MATRIX
                : switch (e.op()) {
                    case VARIABLE -> true;
                    case GATHER -> (e.arg(0).size() == 1 || e.size() == 1) && covers(e.arg(0));

                    case SUM, ADD, SUBTRACT, MULTIPLY, DIVIDE, SQUARE, FUNCTION, LOG_SUM_EXP, ABS, MAX, NORM ->
                        e.args().stream().allMatch(Lowering::covers);
                    default -> false;
                };
    }

    /** A scalar may come back for a vector whose elements are all alike. */
    public Signal value(Expr e) {
        Signal known = values.get(e);
        if (known == null) {
            boolean broadcast = e.op() == Op.GATHER && e.arg(0).size() == 1;
            known = broadcast
                    ? value(e.arg(0))
                    : scope.isFixed(e)
                            ? scope.constant(e)
                            : e.op() == Op.VARIABLE || e.op() == Op.CONSTANT ? scope.variable(e) : operation(e);
            values.put(e, known);
        }
        return known;
    }

    /** With all its elements. */
    public Signal full(Expr e) {
        Signal value = value(e);
        return value.holder().isRagged() ? value : s.spread(value, Math.max(e.size(), value.width()), value.holder());
    }

    private Signal operation(Expr e) {
        if (e.op() == Op.OPERATOR) {
            return scope.operator(e);
        }
        List<Signal> args = scope.align(e.args().stream().map(this::value).toList());
        Signal a = args.getFirst();
        Signal b = args.getLast();
        return switch (e.op()) {
            case ADD -> s.add(a, b);
            case SUBTRACT -> s.subtract(a, b);
            case MULTIPLY, SQUARE -> s.multiply(a, b);
            case DIVIDE -> e.arg(1).isConstant() && Double.isNaN(b.literal()) ? s.divide(a, b) : s.divideByShared(a, b);
            case FUNCTION -> rule(e.function().value, a, b);
            case ABS -> s.of(Primitive.ABS, a);
            case MAX -> s.of(Primitive.MAX, a, b);

            default -> acrossComponents(e);
        };
    }

    private Signal acrossComponents(Expr e) {
        List<Signal> args = scope.align(e.args().stream().map(this::full).toList());
        Signal a = args.getFirst();
        if (args.stream().anyMatch(arg -> arg.holder().isRagged())) {
            throw new InputException("the blocks of a partitioned problem take elementwise operations only");
        }
        if (e.op() != Op.GATHER && e.op() != Op.CONCAT) {
            a = scope.padded(
                    e.arg(0), a, e.op() == Op.MAX_OF || e.op() == Op.LOG_SUM_EXP ? Double.NEGATIVE_INFINITY : 0);
        }
        return switch (e.op()) {
            case SUM -> s.fold(Primitive.ADD, a);
            case MAX_OF -> s.fold(Primitive.MAX, a);
            case NORM -> s.of(Primitive.SQRT, s.fold(Primitive.ADD, s.multiply(a, a)));
            case LOG_SUM_EXP -> {
                Signal most = s.fold(Primitive.MAX, a);
                yield s.add(most, math.log(s.fold(Primitive.ADD, math.exp(s.subtract(a, most)))));
            }
            case ROW_LOG_SUM_EXP -> value(Algebra.byRows(e));
            case GATHER -> scope.gather(s, e, a);
            case CONCAT -> join(s, args);
            case MATMUL -> product(e, a, scope.padded(e.arg(1), args.getLast(), 0));
            default -> throw new InputException("this operation has no place in a method");
        };
    }

    private Signal product(Expr e, Signal a, Signal b) {
        int inner = e.indices()[1];
        int width = e.indices()[2];
        Signal sum = s.number(0);
        for (int j = 0; j < inner; j++) {
            int at = j;
            sum = s.add(
                    sum,
                    s.multiply(
                            pick(
                                    s,
                                    a,
                                    IntStream.range(0, e.size())
                                            .map(k -> k / width * inner + at)
                                            .toArray()),
                            pick(
                                    s,
                                    b,
                                    IntStream.range(0, e.size())
                                            .map(k -> at * width + k % width)
                                            .toArray())));
        }
        return sum;
    }

    /** The components of all arguments, end to end, that have these numbers. */
    private record Pick(List<Integer> indices) implements Call {
        @Override
        public void apply(Tile tile, Operand out, Operand[] args) {
            for (int c = 0; c < indices.size(); c++) {
                int from = 0;
                int index = indices.get(c);
                while (index >= args[from].width()) {
                    index -= args[from++].width();
                }
                System.arraycopy(
                        args[from].data(), args[from].at(tile, index), out.data(), out.at(tile, c), out.count(tile));
            }
        }

        @Override
        public String describe() {
            return "a copy that moves components, which a loop over one component cannot";
        }
    }

    public static Signal pick(Signals s, Signal a, int... indices) {
        boolean all = a.width() == indices.length
                && IntStream.range(0, indices.length).allMatch(k -> indices[k] == k);
        return all
                ? a
                : s.call(
                        new Pick(Arrays.stream(indices).boxed().toList()),
                        indices.length,
                        Holder.AGENT.finer(a.holder()),
                        a);
    }

    public static Signal join(Signals s, List<Signal> parts) {
        int width = parts.stream().mapToInt(Signal::width).sum();
        Holder holder = parts.stream().map(Signal::holder).reduce(Holder.AGENT, Holder::finer);
        return parts.size() == 1
                ? parts.getFirst()
                : s.call(
                        new Pick(IntStream.range(0, width).boxed().toList()),
                        width,
                        holder,
                        parts.stream()
                                .map(part -> holder.isListed() ? s.spread(part, part.width(), holder) : part)
                                .toArray(Signal[]::new));
    }

    private Signal rule(Rule rule, Signal u, Signal w) {
        List<Signal> args = rule.args().stream().map(arg -> rule(arg, u, w)).toList();
        Signal a = args.isEmpty() ? u : args.getFirst();
        Signal b = args.size() < 2 ? w : args.get(1);
        return switch (rule.kind()) {
            case FIRST_ARGUMENT -> u;
            case SECOND_ARGUMENT -> w;
            case NUMBER -> s.number(rule.number());
            case ADD -> s.add(a, b);
            case SUBTRACT -> s.subtract(a, b);
            case MULTIPLY -> s.multiply(a, b);
            case DIVIDE -> s.divide(a, b);
            case NEGATE -> s.negate(a);
            case ABS -> s.of(Primitive.ABS, a);
            case MAX -> s.of(Primitive.MAX, a, b);
            case SQRT -> s.of(Primitive.SQRT, a);
            case EXP -> math.exp(a);
            case LOG -> math.log(a);
            case LOG_ONE_PLUS -> math.logOnePlus(a);
            case SIN -> math.sin(a, 0);
            case COS -> math.sin(a, 1);
            case POWER -> math.power(a, b);
            case IF_LESS -> s.ifLess(a, b, args.get(2), args.get(3));
            case IF_EQUAL -> s.choose(Primitive.IF_EQUAL, a, b, args.get(2), args.get(3));
        };
    }

    /** The gradient by the one variable of the elements' sum, each taken with its weight. At a kink it has least norm. */
    public Signal gradient(Expr e, Signal weight) {
        if (e.isConstant() || e.op() == Op.VARIABLE) {
            return e.isConstant() ? s.number(0) : weight;
        }
        if (e.op() == Op.GATHER && e.arg(0).size() == 1) {
            return gradient(e.arg(0), s.fold(Primitive.ADD, s.spread(weight, e.size(), weight.holder())));
        }
        if (e.op() == Op.GATHER) {
            double[] chosen = new double[e.arg(0).size()];
            chosen[e.indices()[0]] = 1;
            return gradient(e.arg(0), s.ifLess(s.number(0), s.fixed(chosen), weight, s.number(0)));
        }
        Signal sum = s.number(0);
        for (int k = 0; k < e.args().size(); k++) {
            if (!e.arg(k).isConstant()) {
                sum = s.add(
                        sum,
                        gradient(
                                e.arg(k),
                                e.op() == Op.DIVIDE && k == 0
                                        ? s.divide(weight, value(e.arg(1)))
                                        : s.multiply(weight, slope(e, k))));
            }
        }
        return sum;
    }

    private Signal slope(Expr e, int k) {
        if (e.op() == Op.ADD || e.op() == Op.SUM || e.op() == Op.SUBTRACT) {
            return s.number(e.op() == Op.SUBTRACT && k == 1 ? -1 : 1);
        }
        Signal own = value(e.arg(k));
        Signal other = value(e.arg(e.args().size() - 1 - k));
        return switch (e.op()) {
            case MULTIPLY -> other;
            case SQUARE -> s.multiply(2, own);
            case DIVIDE -> s.negate(s.divide(value(e), own));
            case FUNCTION -> k == 0 ? rule(e.function().slope, own, other) : rule(e.function().secondSlope, other, own);
            case LOG_SUM_EXP -> math.exp(s.subtract(own, value(e)));
            case ABS -> math.sign(own);
            case NORM ->
                s.multiply(
                        own,
                        s.choose(
                                Primitive.IF_EQUAL,
                                value(e),
                                s.number(0),
                                s.number(0),
                                s.divide(s.number(1), value(e))));
            default ->
                s.ifLess(
                        other,
                        own,
                        s.number(1),
                        e.arg(1 - k).isConstant() ? s.number(0) : s.ifLess(own, other, s.number(0), s.number(0.5)));
        };
    }
}
