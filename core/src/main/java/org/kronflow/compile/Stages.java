package org.kronflow.compile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Primitive;
import org.kronflow.network.Network;

/**
 * Cuts a step at its messages. It decides in which stage each value is worked out, which values are worked out again
 * rather than kept, and which stores can be written in place.
 */
final class Stages {
    /** A value that takes no more operations than this is quicker to work out again than to keep in memory. */
    private static final int CHEAP = 6;

    /** A value that a stage must leave in a place. */
    record Result(Signal value, Place place) {}

    final int first;
    final int last;

    /** The stores that get their next value in a second buffer. */
    final Set<Store> doubled = new LinkedHashSet<>();

    private final List<Signal> all;
    private final Map<Signal, Integer> homes = new HashMap<>();
    private final Map<Signal, Integer> lastReads = new HashMap<>();
    private final Set<Signal> kept = new LinkedHashSet<>();
    private final Map<Signal, Place> places = new HashMap<>();
    private final List<List<Result>> results = new ArrayList<>();
    private final List<Signal> effects;

    /** With {@code reversible}, every store that is written keeps its old value in its other buffer. */
    Stages(Map<Store, Signal> updates, List<Signal> effects, boolean reversible, Network network) {
        this.effects = effects;
        List<Signal> roots =
                Stream.concat(updates.values().stream(), effects.stream()).toList();
        all = Signal.cone(roots, _ -> false);
        last = all.stream().mapToInt(signal -> signal.level).max().orElse(0);
        List<Signal> sent = all.stream()
                .filter(signal -> signal.kind == Signal.Kind.MESSAGE)
                .map(signal -> signal.args.getFirst())
                .toList();
        Set<Signal> early = Set.copyOf(
                Signal.cone(sent.stream().filter(signal -> signal.level == 0).toList(), _ -> false));
        all.forEach(signal ->
                homes.put(signal, early.contains(signal) ? 0 : Math.max(signal.level, Math.min(1, last))));
        sent.stream().filter(signal -> !isField(signal)).forEach(kept::add);
        for (int stage = last; stage >= 0; stage--) {
            keepWhatIsRead(stage, roots);
        }
        first = kept.stream().anyMatch(signal -> home(signal) == 0)
                        || roots.stream().anyMatch(signal -> home(signal) == 0)
                ? 0
                : Math.min(1, last);
        Stream.<List<Result>>generate(ArrayList::new).limit(last + 1L).forEach(results::add);
        placeUpdates(updates, reversible);
        placeKept(network);
    }

    private static boolean isField(Signal signal) {
        return signal.kind == Signal.Kind.READ && ((Store) signal.detail).isField();
    }

    int home(Signal signal) {
        return requireNonNull(homes.get(signal));
    }

    /** Whether a stage finds the value in memory, or among the shared ones. */
    boolean isGiven(Signal signal, int stage) {
        return signal.uniform() || signal.kind == Signal.Kind.READ || (kept.contains(signal) && home(signal) < stage);
    }

    private void keepWhatIsRead(int stage, List<Signal> roots) {
        List<Signal> wanted = Stream.concat(roots.stream(), kept.stream())
                .filter(signal -> home(signal) == stage)
                .toList();
        for (Signal signal : Signal.cone(wanted, value -> home(value) < stage)) {
            if (home(signal) < stage && !isGiven(signal, stage) && !cheap(signal, stage)) {
                kept.add(unscaled(signal, stage));
            }
        }
        for (Signal signal : Signal.cone(wanted, value -> isGiven(value, stage))) {
            lastReads.merge(signal, stage, Math::max);
        }
    }

    /** One value in memory serves for all its multiples, such as a rate in an integrator's later stages. */
    private Signal unscaled(Signal signal, int stage) {
        List<Signal> own = signal.args.stream().filter(arg -> !arg.uniform()).toList();
        boolean multiple = signal.kind == Signal.Kind.OPERATION && signal.op == Primitive.MULTIPLY && own.size() == 1;
        return multiple && !isGiven(signal, stage) ? unscaled(own.getFirst(), stage) : signal;
    }

    private boolean cheap(Signal signal, int stage) {
        List<Signal> work =
                Signal.cone(List.of(signal), value -> isGiven(value, stage) || !value.elementwise()).stream()
                        .filter(value -> !isGiven(value, stage))
                        .toList();
        return work.size() <= CHEAP && work.stream().allMatch(Signal::elementwise);
    }

    private void placeUpdates(Map<Store, Signal> updates, boolean reversible) {
        for (Signal signal : all) {
            if (signal.kind == Signal.Kind.READ && signal.detail instanceof Store store && updates.containsKey(store)) {
                int written = home(requireNonNull(updates.get(store)));
                boolean heard = all.stream()
                        .anyMatch(other -> other.kind == Signal.Kind.MESSAGE
                                && other.args.getFirst().equals(signal)
                                && other.level >= written);
                if (heard || lastReads.getOrDefault(signal, 0) > written) {
                    doubled.add(store);
                }
            }
        }
        updates.forEach((store, value) -> {
            if (reversible || doubled.contains(store)) {
                doubled.add(store);
                store.addBuffer();
            }
            Place place = new Place(store, doubled.contains(store) ? Place.Turn.NEXT : Place.Turn.FIXED);
            results.get(home(value)).add(new Result(value, place));
            if (kept.contains(value) && value.kind != Signal.Kind.READ) {
                places.putIfAbsent(value, place);
            }
        });
    }

    /** A buffer serves again from the stage after its last reader. */
    private void placeKept(Network network) {
        Map<Store, Integer> busyUntil = new LinkedHashMap<>();
        for (Signal signal : kept.stream()
                .sorted(Comparator.comparingInt(this::home).thenComparingInt(value -> value.id))
                .toList()) {
            if (places.containsKey(signal)) {
                continue;
            }
            Store store = busyUntil.entrySet().stream()
                    .filter(entry -> entry.getValue() < home(signal)
                            && entry.getKey().width() == signal.width
                            && entry.getKey().holder() == signal.holder)
                    .map(Map.Entry::getKey)
                    .findFirst()
                    .orElseGet(() -> Store.of("", signal.holder, signal.width, network.domain()));
            busyUntil.put(store, lastReads.getOrDefault(signal, last));
            places.put(signal, new Place(store, Place.Turn.FIXED));
            results.get(home(signal)).add(new Result(signal, place(signal)));
        }
    }

    /** Of a value that is given, or is sent. */
    Place place(Signal signal) {
        if (signal.kind == Signal.Kind.READ && !places.containsKey(signal)) {
            Store store = (Store) signal.detail;
            return new Place(store, doubled.contains(store) ? Place.Turn.PRESENT : Place.Turn.FIXED);
        }
        return requireNonNull(places.get(signal));
    }

    List<Result> results(int stage) {
        return results.get(stage);
    }

    List<Signal> effects(int stage) {
        return effects.stream().filter(effect -> home(effect) == stage).toList();
    }

    List<Signal> messages(int stage) {
        return all.stream()
                .filter(signal -> signal.kind == Signal.Kind.MESSAGE && signal.level == stage)
                .toList();
    }

    /** Two messages of one stage that travel together. */
    record Pair(Signal first, Signal second, Exchange.Twin twin) {}

    /** The stage's first two scalar messages, if they gain by travelling together. */
    @Nullable
    Pair pair(int stage) {
        List<Signal> scalars = messages(stage).stream()
                .filter(message -> message.width == 1 && message.holder == Holder.AGENT)
                .toList();
        Exchange.Twin twin = scalars.size() < 2
                ? null
                : ((Exchange) scalars.get(0).detail).twinWith((Exchange) scalars.get(1).detail);
        return twin == null ? null : new Pair(scalars.get(0), scalars.get(1), twin);
    }

    List<Signal> all() {
        return all;
    }
}
