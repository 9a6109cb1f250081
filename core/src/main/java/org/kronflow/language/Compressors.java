package org.kronflow.language;

import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.kronflow.compile.Call;
import org.kronflow.compile.Elementary;
import org.kronflow.compile.Holder;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.kernel.Primitive;
import org.kronflow.kernel.Selection;
import org.kronflow.tile.Compression;

/** The compressors of a formula, and what their values cost to send. */
final class Compressors {
    private static final Call HIGHEST = Call.of("a selection among each agent's components", (tile, out, args) -> {
        for (int c = 0; c < out.width(); c++) {
            System.arraycopy(args[0].data(), args[0].at(tile, c), out.data(), out.at(tile, c), out.count(tile));
        }
        for (int lane = 0; lane < out.count(tile); lane++) {
            Selection.markHighest(
                    out.data(),
                    out.at(tile, 0) + lane,
                    Math.max(1, out.stride()),
                    out.width(),
                    args[1].data()[args[1].at(tile, 0) + lane]);
        }
    });

    private final Signals s;
    private final Elementary math;
    private final Map<Signal, Compression> packed = new HashMap<>();
    private final Set<Signal> asTheNetworkWould = new HashSet<>();

    Compressors(Signals signals) {
        s = signals;
        math = new Elementary(signals);
    }

    /**
     * @param present gives zeros for the elements that the agent lacks
     * @param uniform draws a number for each element
     */
    Signal apply(
            Compression.Kind kind, Signal v, Signal size, UnaryOperator<Signal> present, Supplier<Signal> uniform) {
        PerRun.forbid(size);
        Signal magnitude = present.apply(s.of(Primitive.ABS, v));
        Signal value = switch (kind) {
            case NONE -> v;
            case TOPK, RANDK -> {
                Holder holder = Holder.AGENT.finer(v.holder());
                Signal scores =
                        s.raised(kind == Compression.Kind.TOPK ? magnitude : present.apply(uniform.get()), holder);
                yield s.ifLess(
                        s.number(0),
                        s.call(HIGHEST, v.width(), holder, scores, s.raised(size, holder)),
                        v,
                        s.number(0));
            }
            case SIGN ->
                s.multiply(
                        math.sign(v),
                        s.divide(
                                s.fold(Primitive.ADD, magnitude),
                                s.fold(Primitive.ADD, present.apply(s.spread(s.number(1), v.width(), v.holder())))));
            case QSGD -> {
                Signal unit = s.divide(
                        s.of(Primitive.SQRT, s.fold(Primitive.ADD, s.multiply(magnitude, magnitude))),
                        s.raised(size, v.holder()));
                Signal level = math.floor(s.add(s.divide(magnitude, unit), s.raised(uniform.get(), v.holder())));
                yield s.ifLess(s.number(0), unit, s.multiply(s.multiply(math.sign(v), unit), level), v);
            }
        };
        if (size.literal() >= 1) {
            packed.put(value, new Compression(kind, (int) size.literal()));
        }
        return value;
    }

    /** The signs of a compressed value need no more than it does. */
    Signal sign(Signal v) {
        Signal signs = math.sign(v);
        packed.put(signs, of(v).orElse(new Compression(Compression.Kind.SIGN, 1)));
        return signs;
    }

    Signal inPlaceOfTheNetwork(Signal value) {
        asTheNetworkWould.add(value);
        return value;
    }

    boolean replacesTheNetwork(Signal value) {
        return value.withUnscaled().anyMatch(asTheNetworkWould::contains);
    }

    /** How a value, or a multiple of it, is compressed. */
    Optional<Compression> of(Signal value) {
        return value.withUnscaled().filter(packed::containsKey).findFirst().map(packed::get);
    }
}
