package org.kronflow.compile;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.parallel.Domain;

/**
 * Saves a step one pass over memory. What it would first work out in order to send it becomes a store of its own, which
 * the step before fills while the new state is still in registers.
 *
 * @param firstValues what the new stores must hold before the first step
 */
record Rotation(Map<Store, Signal> updates, Map<Store, Signal> firstValues) {
    /** Longer formulas are not moved, since their parts may be wanted again. */
    private static final int MOST_OPERATIONS = 90;

    /** Null if nothing is worked out to be sent, or if that depends on what varies from step to step. */
    static @Nullable Rotation of(Signals signals, Map<Store, Signal> updates, List<Signal> effects, Domain domain) {
        List<Signal> all = Signal.cone(updates.values(), _ -> false);
        List<Signal> sent = all.stream()
                .filter(signal -> signal.kind == Signal.Kind.MESSAGE)
                .map(signal -> signal.args.getFirst())
                .filter(signal -> signal.level == 0 && signal.kind != Signal.Kind.READ)
                .distinct()
                .toList();
        List<Signal> cone = Signal.cone(sent, _ -> false);
        boolean movable = cone.stream()
                .noneMatch(signal -> signal.kind == Signal.Kind.INPUT
                        || signal.kind == Signal.Kind.CALL
                        || signal.holder.isListed());
        if (sent.isEmpty()
                || !effects.isEmpty()
                || !movable
                || cone.stream().filter(Signal::elementwise).count() > MOST_OPERATIONS) {
            return null;
        }
        Map<Store, Signal> firstValues = new LinkedHashMap<>();
        Map<Signal, Signal> carried = new HashMap<>();
        for (Signal value : Stream.concat(sent.stream(), foldsWantedAgain(cone, updates, sent))
                .distinct()
                .toList()) {
            Store store = Store.of("", domain.field(value.width), domain);
            firstValues.put(store, value);
            carried.put(value, signals.read(store));
        }
        Map<Store, Signal> rotated = new LinkedHashMap<>();
        Map<Signal, Signal> next = new HashMap<>();
        updates.forEach((store, value) -> {
            rotated.put(store, signals.substitute(value, carried));
            next.put(signals.read(store), signals.substitute(value, carried));
        });
        firstValues.forEach((store, value) -> rotated.put(store, signals.substitute(value, next)));
        return new Rotation(rotated, firstValues);
    }

    /** The scalars, such as a projection's factor, that take a pass over the components and serve the rest of the step too. */
    private static Stream<Signal> foldsWantedAgain(List<Signal> moved, Map<Store, Signal> updates, List<Signal> sent) {
        Set<Signal> folded = new HashSet<>();
        for (Signal signal : moved) {
            if (!signal.uniform()
                    && (signal.kind == Signal.Kind.FOLD
                            || (signal.width == 1 && signal.args.stream().anyMatch(folded::contains)))) {
                folded.add(signal);
            }
        }
        return Signal.cone(updates.values(), signal -> sent.contains(signal) || folded.contains(signal)).stream()
                .filter(folded::contains);
    }
}
