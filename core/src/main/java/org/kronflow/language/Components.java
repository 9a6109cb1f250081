package org.kronflow.language;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.compile.Call;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Lowering;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.formula.Expr;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Layout;
import org.kronflow.network.Network;
import org.kronflow.problem.Group;

/**
 * Keeps storage out of a formula's meaning. A point is stored with its shared components first, and padded to the longest.
 * Where a formula could tell, its values have the user's order instead, and are converted on their way to the layout.
 */
final class Components {
    /** Sends the first so many components of a value. */
    interface Sender {
        Signal send(Signal value, int carried);
    }

    private final Layout layout;
    private final Signals s;
    private final int n;
    private final int shortest;
    private final boolean alike;
    private final boolean reorders;
    private final Map<Signal, Signal> stored = new HashMap<>();
    private final Map<List<Object>, Call> calls = new HashMap<>();
    private @Nullable Signal lengths;

    /** {@code seesOrder} is whether any formula tells one component from another. */
    Components(Layout layout, Signals signals, boolean seesOrder) {
        this.layout = layout;
        s = signals;
        n = layout.width();
        List<Group> groups =
                layout.coupling() == Coupling.AGREEMENT ? layout.problem().groups() : List.of();
        shortest = groups.stream().mapToInt(Group::dimension).min().orElse(n);
        alike = shortest == n && groups.stream().map(Group::shared).distinct().count() <= 1;
        reorders = seesOrder
                && groups.stream()
                        .anyMatch(group -> !group.shared()
                                .equals(IntStream.range(0, layout.shared())
                                        .boxed()
                                        .toList()));
    }

    /** Whether values lie as the layout's do. */
    boolean areStored() {
        return !reorders;
    }

    private boolean hasPrivate() {
        return layout.coupling() != Coupling.COPIES && layout.shared() < n;
    }

    private int place(Batch batch, int component) {
        return component >= batch.length ? Origins.NONE : reorders ? batch.place(component) : component;
    }

    private int component(Batch batch, int place) {
        return IntStream.range(0, batch.length)
                .filter(c -> place(batch, c) == place)
                .findFirst()
                .orElse(Origins.NONE);
    }

    Signal toUser(Signal block) {
        if (!reorders || block.width() == 1) {
            return block;
        }
        Signal user = rearranged(
                block,
                null,
                batch -> IntStream.range(0, n).map(c -> place(batch, c)).toArray());
        stored.put(user, block);
        return user;
    }

    Signal toStored(Signal block) {
        return !reorders || block.width() == 1
                ? block
                : stored.computeIfAbsent(
                        block,
                        _ -> rearranged(
                                block,
                                null,
                                batch -> IntStream.range(0, n)
                                        .map(p -> component(batch, p))
                                        .toArray()));
    }

    /** As that, with zeros in the padding, which the judge relies on. */
    Signal toAnswer(Signal block) {
        return toStored(shortest == n ? block : padded(Origins.ofBlock(n), s.held(block, n), 0));
    }

    /** Row and column alike. */
    Signal matrixToUser(Signal matrix) {
        return !reorders
                ? matrix
                : rearranged(
                        matrix,
                        null,
                        batch -> IntStream.range(0, n * n)
                                .map(k -> Math.max(k / n, k % n) >= batch.length
                                        ? Origins.NONE
                                        : place(batch, k / n) * n + place(batch, k % n))
                                .toArray());
    }

    /** How many of a value's leading elements an agent has, by its local number. */
    IntUnaryOperator lengthOf(Supplier<int[]> origins, int size) {
        return shortest < n && Arrays.equals(origins.get(), Origins.ofBlock(n))
                ? agent -> layout.batches().get(layout.batchOf(agent)).length
                : _ -> size;
    }

    boolean pads() {
        return shortest < n;
    }

    /** Elements that a shorter agent lacks become this number. */
    Signal padded(int[] origins, Signal value, double neutral) {
        if (Arrays.stream(origins).allMatch(origin -> origin < shortest)) {
            return value;
        }
        if (lengths == null) {
            lengths = s.read(Store.of(
                    "",
                    layout.network()
                            .field(agent ->
                                    layout.problem().dimension(layout.network().id(agent)))));
        }
        return s.ifLess(
                s.fixed(Arrays.stream(origins).asDoubleStream().toArray()),
                s.raised(lengths, value.holder()),
                value,
                s.number(neutral));
    }

    /** Where agents differ in length, an index from the end counts from each agent's own. */
    Signal gather(Expr gather, int[] origins, Signal value) {
        int[] indices = gather.indices();
        int first = indices[0];
        int end = indices[indices.length - 1] + 1;
        if (indices.length == 1
                && gather.isFromEnd()
                && origins[first] != Origins.NONE
                && origins[origins.length - 1] == n - 1
                && origins.length - first <= shortest) {
            return rearranged(value, null, batch -> new int[] {first - n + batch.length});
        }
        IntPredicate splitsBlock =
                at -> at > 0 && at < origins.length && origins[at] > 0 && origins[at] == origins[at - 1] + 1;
        boolean lacking = gather.isFromEnd()
                ? splitsBlock.test(first) || splitsBlock.test(end)
                : indices.length == 1 && IntStream.rangeClosed(0, first).anyMatch(k -> origins[k] >= shortest);
        if (lacking) {
            throw new InputException("the agents' points have from " + shortest + " to " + n
                    + " components, so this index does not mean the same for all of them");
        }
        return Lowering.pick(s, value, indices);
    }

    /** What a message makes of a value. Private elements do not travel: they come back as they are if {@code keepsOwn}, or else as zeros. */
    Signal across(Signal value, Supplier<int[]> ofValue, boolean keepsOwn, Sender sender) {
        int[] origins = hasPrivate() ? ofValue.get() : Origins.none(0);
        if (!Origins.any(origins)) {
            return sender.send(value, value.width());
        }
        if (!reorders && Arrays.equals(origins, Origins.ofBlock(n))) {
            Signal heard = sender.send(value, layout.shared());
            return keepsOwn
                    ? s.ifLess(
                            s.fixed(IntStream.range(0, n).asDoubleStream().toArray()),
                            s.number(layout.shared()),
                            heard,
                            s.raised(value, heard.holder()))
                    : heard;
        }
        int carried = travelling(layout.batches().getFirst(), origins).length;
        if (carried == 0) {
            return keepsOwn ? value : s.spread(s.number(0), value.width(), Holder.AGENT);
        }
        Signal heard = sender.send(rearranged(value, null, batch -> travelling(batch, origins)), carried);
        return rearranged(heard, keepsOwn ? s.raised(value, heard.holder()) : null, batch -> {
            int[] back = Origins.none(origins.length);
            int[] sent = travelling(batch, origins);
            IntStream.range(0, sent.length).forEach(k -> back[sent[k]] = k);
            return back;
        });
    }

    boolean keepsAny(Supplier<int[]> origins) {
        return hasPrivate() && travelling(layout.batches().getFirst(), origins.get()).length < origins.get().length;
    }

    /** The elements that travel, in the order in which they are matched with other agents'. */
    private int[] travelling(Batch batch, int[] origins) {
        IntStream.Builder sent = IntStream.builder();
        for (int k = 0; k < origins.length; ) {
            int at = k;
            if (k + n <= origins.length && Arrays.equals(origins, k, k + n, Origins.ofBlock(n), 0, n)) {
                IntStream.range(0, layout.shared()).forEach(place -> sent.add(at + component(batch, place)));
                k += n;
                continue;
            }
            boolean sharedByAll = origins[k] == Origins.NONE
                    || layout.problem().groups().stream()
                                    .map(group -> group.shared().indexOf(origins[at]))
                                    .distinct()
                                    .count()
                            == 1;
            if (!alike && !sharedByAll) {
                throw new InputException("the groups share different components, so a message must carry whole points");
            }
            if (origins[k] == Origins.NONE
                    || (origins[k] < batch.length && place(batch, origins[k]) < layout.shared())) {
                sent.add(k);
            }
            k++;
        }
        return sent.build().toArray();
    }

    /** Element c is the one that the agent's batch lists; for {@link Origins#NONE}, element c of the fallback, or zero. */
    private Signal rearranged(Signal value, @Nullable Signal fallback, Function<Batch, int[]> sources) {
        int[][] maps = layout.batches().stream().map(sources).toArray(int[][]::new);
        boolean onArcs = value.holder().isOnEdges();
        Call call = calls.computeIfAbsent(
                List.of(Arrays.deepToString(maps), onArcs),
                _ -> Call.of("a copy between the user's order of components and the stored one", (tile, out, args) -> {
                    Network network = layout.network();
                    for (int agent = tile.from(); agent < tile.to(); agent++) {
                        int[] map = maps[layout.batchOf(agent)];
                        for (int k = 0; k < (onArcs ? network.degree(agent) : 1); k++) {
                            int lane = onArcs
                                    ? network.arcOrder().position(network.start(agent) + k) - network.start(tile.from())
                                    : agent - tile.from();
                            for (int c = 0; c < map.length; c++) {
                                out.data()[out.at(tile, c) + lane] = map[c] != Origins.NONE
                                        ? args[0].data()[args[0].at(tile, map[c]) + lane]
                                        : args.length == 1 ? 0 : args[1].data()[args[1].at(tile, c) + lane];
                            }
                        }
                    }
                }));
        Holder holder = Holder.AGENT.finer(value.holder());
        return fallback == null
                ? s.call(call, maps[0].length, holder, value)
                : s.call(call, maps[0].length, holder, value, s.spread(fallback, maps[0].length, holder));
    }
}
