package org.kronflow.compile;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Primitive;
import org.kronflow.network.Lattice;

/** One value of a step's graph. Equal values are one object, so a common term is computed once. */
public final class Signal {

    enum Kind {
        /** A number known now, numbers that are fixed, and a number that the caller sets before each step. */
        LITERAL,
        FIXED,
        INPUT,
        /** What a store holds at the start of the step. */
        READ,
        OPERATION,
        /** A function of two numbers that all agents share. */
        FUNCTION,
        /** The same value, for more components or for every agent. */
        SPREAD,
        /** The components, folded by an operation. */
        FOLD,
        CALL,
        /** What arrives when the first argument is sent; the second is the time. */
        MESSAGE
    }

    final int id;
    final Kind kind;
    final Primitive op;
    final List<Signal> args;
    final int width;
    final Holder holder;
    final Object detail;

    /** How many exchanges must come before it. */
    final int level;

    /** Whether it is shared within a run, and differs between runs. */
    final boolean perRun;

    Signal(int id, Kind kind, Primitive op, List<Signal> args, int width, Holder holder, Object detail, int level) {
        this.id = id;
        this.kind = kind;
        this.op = op;
        this.args = args;
        this.width = width;
        this.holder = holder;
        this.detail = detail;
        this.level = level;
        perRun = holder == Holder.ALL
                && (detail instanceof PerRun || args.stream().anyMatch(arg -> arg.perRun));
    }

    public int width() {
        return width;
    }

    public Holder holder() {
        return holder;
    }

    public boolean uniform() {
        return holder == Holder.ALL;
    }

    /** Whether it is known now to be this number. */
    public boolean is(double value) {
        return kind == Kind.LITERAL && literal() == value;
    }

    public boolean isLiteral() {
        return kind == Kind.LITERAL;
    }

    /** Its value if that is known now, and otherwise NaN. */
    public double literal() {
        return kind == Kind.LITERAL ? Double.longBitsToDouble((Long) detail) : Double.NaN;
    }

    boolean elementwise() {
        return !uniform() && (kind == Kind.OPERATION || kind == Kind.SPREAD);
    }

    /** Whether any value that leads to it, or it itself, passes the test. */
    public boolean dependsOn(Predicate<Signal> test) {
        return cone(List.of(this), _ -> false).stream().anyMatch(test);
    }

    public boolean isPerRun() {
        return perRun;
    }

    public boolean isMessage() {
        return kind == Kind.MESSAGE;
    }

    /** The values of which it is a multiple, by a factor that is one number for each agent; itself first. */
    public Stream<Signal> withUnscaled() {
        Stream<Signal> inner = kind == Kind.SPREAD
                        || (kind == Kind.OPERATION
                                && (op == Primitive.NEGATE || (op == Primitive.DIVIDE && args.getLast().width == 1)))
                ? Stream.of(args.getFirst())
                : kind == Kind.OPERATION && op == Primitive.MULTIPLY
                        ? IntStream.of(0, 1)
                                .filter(k -> args.get(1 - k).width == 1)
                                .mapToObj(args::get)
                        : Stream.empty();
        return Stream.concat(Stream.of(this), inner.flatMap(Signal::withUnscaled));
    }

    /** Not null for a message that a loop can read itself. */
    @Nullable
    Lattice lattice() {
        return detail instanceof Exchange exchange ? exchange.lattice(width) : null;
    }

    /** Whether it is made between loops. */
    boolean opaque() {
        return kind == Kind.CALL || (kind == Kind.MESSAGE && lattice() == null);
    }

    /** The arguments that its own stage must supply. What a message carries lies in memory already. */
    List<Signal> inputs() {
        return kind == Kind.MESSAGE ? List.of() : args;
    }

    /** The values that lead to these, each after its arguments. Those that pass the test are not looked into. */
    static List<Signal> cone(Collection<Signal> roots, Predicate<Signal> leaf) {
        Set<Signal> seen = new HashSet<>(roots);
        Deque<Signal> open = new ArrayDeque<>(seen);
        while (!open.isEmpty()) {
            Signal next = open.pop();
            if (!leaf.test(next)) {
                next.args.stream().filter(seen::add).forEach(open::push);
            }
        }
        List<Signal> ordered = new ArrayList<>(seen);
        ordered.sort(Comparator.comparingInt(signal -> signal.id));
        return ordered;
    }
}
