package org.kronflow.compile;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.kronflow.kernel.FusedLoop;
import org.kronflow.kernel.Primitive;
import org.kronflow.network.Lattice;

/**
 * Sorts a stage's work into loops and calls. Elementwise operations of one shape share a loop unless a call or a fold comes
 * between them. Each is done as late as it can be, unless an earlier loop has its inputs at hand.
 */
final class Phases {
    /** So few scalar operations are done again for each component, rather than given a loop. */
    private static final int FEW = 3;

    /** The values of one loop. */
    private record Group(int phase, Holder holder, int width) {}

    /** The signals of one loop, or one that is opaque, in the order in which they are done. */
    final List<List<Signal>> parts = new ArrayList<>();

    /** The values that each loop works out for itself if it needs them. */
    final Set<Signal> repeated = new HashSet<>();

    private final Map<Signal, List<Signal>> users = new HashMap<>();
    private final Map<Signal, Integer> phases = new HashMap<>();

    /** {@code stored} are the values that must reach memory. */
    Phases(List<Signal> work, Set<Signal> stored) {
        for (Signal signal : work) {
            signal.inputs()
                    .forEach(arg ->
                            users.computeIfAbsent(arg, _ -> new ArrayList<>()).add(signal));
        }
        int last = assign(work, stored);
        Map<Group, List<Signal>> groups =
                new TreeMap<>(Comparator.comparingInt((Group group) -> group.holder.fineness())
                        .thenComparing(group -> group.holder.name())
                        .thenComparingInt(Group::width));
        for (int phase = -1; phase <= last; phase++) {
            int now = phase;
            List<Signal> due =
                    work.stream().filter(signal -> phase(signal) == now).toList();
            groups.clear();
            due.stream()
                    .filter(signal -> !signal.opaque())
                    .forEach(signal -> groups.computeIfAbsent(
                                    new Group(now, shape(signal).holder, shape(signal).width), _ -> new ArrayList<>())
                            .add(signal));
            for (List<Signal> group : groups.values()) {
                if (isRepeatable(group, stored)) {
                    repeated.addAll(group);
                } else {
                    split(group, stored);
                }
            }
            due.stream().filter(Signal::opaque).forEach(signal -> parts.add(List.of(signal)));
        }
    }

    List<Signal> usersOf(Signal signal) {
        return users.getOrDefault(signal, List.of());
    }

    private int phase(Signal signal) {
        return phases.getOrDefault(signal, -1);
    }

    static Signal shape(Signal signal) {
        return signal.kind == Signal.Kind.FOLD ? signal.args.getFirst() : signal;
    }

    private static boolean endsLate(Signal signal) {
        return signal.opaque() || signal.kind == Signal.Kind.FOLD;
    }

    /** A phase is its loops, narrow ones first, and then its calls. Returns the last phase. */
    private int assign(List<Signal> work, Set<Signal> stored) {
        int last = 0;
        for (Signal signal : work) {
            int phase = signal.opaque() ? -1 : 0;
            for (Signal arg : signal.inputs()) {
                phase = Math.max(
                        phase, phase(arg) + (endsLate(arg) && phases.containsKey(arg) && !signal.opaque() ? 1 : 0));
            }
            phases.put(signal, phase);
            last = Math.max(last, phase);
        }
        Map<Signal, Integer> deadlines = new HashMap<>();
        Map<Signal, Integer> earliest = Map.copyOf(phases);
        long least = postpone(work, deadlines, last, stored);
        for (Signal result : work) {
            if (stored.contains(result) && !endsLate(result) && earliest.getOrDefault(result, last) < phase(result)) {
                deadlines.put(result, earliest.get(result));
                long traffic = postpone(work, deadlines, last, stored);
                if (traffic >= least) {
                    deadlines.remove(result);
                    postpone(work, deadlines, last, stored);
                }
                least = Math.min(least, traffic);
            }
        }
        return last;
    }

    /** Does each operation as late as its users and its deadline allow. Returns the numbers per agent that loops then move. */
    private long postpone(List<Signal> work, Map<Signal, Integer> deadlines, int last, Set<Signal> stored) {
        for (Signal signal : work.reversed()) {
            if (!endsLate(signal)) {
                phases.put(
                        signal,
                        usersOf(signal).stream()
                                .mapToInt(this::phase)
                                .reduce(deadlines.getOrDefault(signal, last), Math::min));
            }
        }
        long traffic = 0;
        for (Signal value : users.keySet()) {
            long loads = usersOf(value).stream()
                    .mapToInt(this::phase)
                    .filter(phase -> phase != phase(value))
                    .distinct()
                    .count();
            boolean passed = loads > 0 && phases.containsKey(value) && !stored.contains(value);
            traffic += value.uniform() ? 0 : value.width * (loads + (passed ? 2 : 0));
        }
        return traffic;
    }

    private boolean isRepeatable(List<Signal> group, Set<Signal> stored) {
        return group.size() <= FEW
                && group.stream()
                        .allMatch(signal -> signal.width == 1
                                && signal.kind == Signal.Kind.OPERATION
                                && signal.op != Primitive.DIVIDE
                                && signal.op != Primitive.SQRT
                                && !stored.contains(signal)
                                && usersOf(signal).stream().noneMatch(Signal::opaque));
    }

    /** Cuts a group into loops of about equal length that are short enough to compile well. */
    private void split(List<Signal> group, Set<Signal> stored) {
        int most = FusedLoop.MAX_INSTRUCTIONS - 12;
        int from = 0;
        int length = 0;
        Set<Signal> touched = new HashSet<>();
        for (int k = 0; k < group.size(); k++) {
            Signal signal = group.get(k);
            Lattice lattice = signal.lattice();
            length += lattice != null ? Listing.length(lattice) : stored.contains(signal) ? 2 : 1;
            length += (int) signal.inputs().stream().filter(touched::add).count();
            touched.add(signal);
            if (length > most || k == group.size() - 1) {
                parts.add(group.subList(from, k + 1));
                from = k + 1;
                length = 0;
                touched.clear();
            }
        }
    }
}
