package org.kronflow.compile;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Turns one stage into pieces. Only values that pass from one piece to another reach the cache. */
final class Fusion {
    private final Stages stages;
    private final int stage;
    private final Uniforms uniforms;
    private final Scratches scratches;
    private final Phases phases;
    private final Set<Signal> undone;
    private final List<Stages.Result> unwritten;
    private final Map<Signal, Place> passed = new HashMap<>();
    private final List<Piece> pieces = new ArrayList<>();

    Fusion(Stages stages, int stage, Uniforms uniforms, Scratches scratches) {
        this.stages = stages;
        this.stage = stage;
        this.uniforms = uniforms;
        this.scratches = scratches;
        scratches.releaseAll();
        unwritten = new ArrayList<>(stages.results(stage));
        Set<Signal> stored = unwritten.stream().map(Stages.Result::value).collect(Collectors.toSet());
        List<Signal> work = Signal.cone(
                        Stream.concat(stored.stream(), stages.effects(stage).stream())
                                .toList(),
                        signal -> given(signal) || signal.kind == Signal.Kind.MESSAGE)
                .stream()
                .filter(signal -> !given(signal))
                .toList();
        phases = new Phases(work, stored);
        undone = new HashSet<>(work);
        undone.removeAll(phases.repeated);
        for (List<Signal> part : phases.parts) {
            if (part.getFirst().opaque()) {
                call(part.getFirst());
            } else {
                loop(part, Phases.shape(part.getFirst()));
            }
        }
        // A result that is a store's old value has that store's shape, so one loop can load them all before it writes.
        while (!unwritten.isEmpty()) {
            loop(List.of(), unwritten.getFirst().value());
        }
    }

    List<Piece> pieces() {
        return pieces;
    }

    private boolean given(Signal signal) {
        return stages.isGiven(signal, stage);
    }

    private Place place(Signal signal) {
        return given(signal) ? stages.place(signal) : requireNonNull(passed.get(signal));
    }

    private boolean liesIn(Signal signal, Place place) {
        return phases.repeated.contains(signal)
                ? signal.args.stream().anyMatch(arg -> liesIn(arg, place))
                : !signal.uniform() && given(signal) && stages.place(signal).equals(place);
    }

    /** Whether nothing that is still to be done, apart from these results, reads what the place holds now. */
    private boolean isFree(Place place, List<Stages.Result> together) {
        return undone.stream().flatMap(signal -> signal.inputs().stream()).noneMatch(arg -> liesIn(arg, place))
                && unwritten.stream().noneMatch(other -> !together.contains(other) && liesIn(other.value(), place));
    }

    private boolean isWantedLater(Signal signal) {
        return unwritten.stream().anyMatch(result -> result.value().equals(signal))
                || phases.usersOf(signal).stream()
                        .anyMatch(user ->
                                undone.contains(user) || (phases.repeated.contains(user) && isWantedLater(user)));
    }

    private void loop(List<Signal> signals, Signal shape) {
        Listing listing = new Listing();
        Map<Signal, Integer> registers = new HashMap<>();
        signals.forEach(signal -> compute(signal, listing, registers));
        signals.forEach(undone::remove);
        List<Stages.Result> due = new ArrayList<>(unwritten);
        due.removeIf(result -> result.value().width != shape.width
                || result.value().holder != shape.holder
                || !(signals.isEmpty() || registers.containsKey(result.value())));
        for (boolean shrunk = true; shrunk; ) {
            List<Stages.Result> together = List.copyOf(due);
            shrunk = due.removeIf(result -> !isFree(result.place(), together));
        }
        due.forEach(result -> register(result.value(), listing, registers));
        for (Stages.Result result : due) {
            listing.store(register(result.value(), listing, registers), result.place());
            passed.put(result.value(), result.place());
        }
        unwritten.removeAll(due);
        for (Signal signal : signals) {
            if (!passed.containsKey(signal) && isWantedLater(signal)) {
                passed.put(signal, scratches.take(signal));
                listing.store(register(signal, listing, registers), place(signal));
            }
        }
        pieces.add(new FusedPiece(listing, shape, scratches.network));
    }

    private int register(Signal signal, Listing listing, Map<Signal, Integer> registers) {
        if (!registers.containsKey(signal) && phases.repeated.contains(signal)) {
            compute(signal, listing, registers);
        }
        return registers.computeIfAbsent(
                signal,
                _ -> signal.perRun
                        ? listing.load(uniforms.inLanes(signal, scratches.network))
                        : signal.uniform()
                                ? listing.scalar(uniforms.at(signal), signal.width == 1 ? 0 : 1)
                                : listing.load(place(signal)));
    }

    private void compute(Signal signal, Listing listing, Map<Signal, Integer> registers) {
        Integer[] args = signal.inputs().stream()
                .map(arg -> register(arg, listing, registers))
                .toArray(Integer[]::new);
        switch (signal.kind) {
            case FOLD -> {
                passed.put(signal, scratches.take(signal));
                listing.fold(signal.op, args[0], place(signal));
            }
            case MESSAGE ->
                registers.put(
                        signal,
                        listing.laplacian(
                                requireNonNull(signal.lattice()),
                                stages.place(signal.args.getFirst()),
                                scratches.patches(listing.patches.size()),
                                uniforms));
            case SPREAD -> registers.put(signal, args[0]);
            default -> registers.put(signal, listing.operate(signal.op, (Integer) signal.detail, args));
        }
    }

    private void call(Signal signal) {
        Stages.Pair pair = stages.pair(stage);
        if (pair == null || !(signal.equals(pair.first()) || signal.equals(pair.second()))) {
            List<Place> places = new ArrayList<>(
                    signal.kind == Signal.Kind.MESSAGE
                            ? List.of(stages.place(signal.args.getFirst()))
                            : signal.args.stream().map(this::place).toList());
            passed.put(signal, destination(signal));
            places.add(place(signal));
            pieces.add(
                    new Piece.Opaque(signal, places, scratches.network.domain().workers()));
        } else if (signal.equals(pair.first())) {
            List.of(pair.first(), pair.second()).forEach(message -> passed.put(message, scratches.take(message)));
            pieces.add(new Piece.Twins(
                    pair.twin(),
                    new Operand(place(pair.first()).store()),
                    new Operand(place(pair.second()).store())));
        }
        undone.remove(signal);
    }

    /** A call writes straight to where its value must end up, if it can. */
    private Place destination(Signal signal) {
        for (Stages.Result result : unwritten) {
            if (signal.kind == Signal.Kind.CALL && result.value().equals(signal) && isFree(result.place(), List.of())) {
                unwritten.remove(result);
                return result.place();
            }
        }
        return scratches.take(signal);
    }
}
