package org.kronflow.compile;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.network.Network;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Wavefront;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** A compiled step: its stages in order, each a sweep over the tiles after its messages have been posted. */
public final class Routine implements Wavefront.Work {
    /** The bytes of a moving front of tiles that should stay in a core's share of the caches. */
    private static final double FRONT_BYTES = 8 << 20;

    private record Post(Exchange exchange, Place place, Operand operand, int time) {
        Operand sent(int step) {
            return operand.bind(place.store(), place.buffer(step % 2));
        }
    }

    private final Domain domain;
    private final Uniforms uniforms;
    private final Piece[][] pieces;
    private final Post[][] posts;
    private final Store[] doubled;

    /** For each stage, what carries its first two posts together. */
    private final Exchange.@Nullable Twin[] twins;

    private final double[][] tables;
    private final @Nullable Wavefront wavefront;
    private final @Nullable Routine primer;
    private final Sweep sweep = tile -> step(tile, this.level);
    private boolean primed;
    private int level;

    /** What a routine is made from. */
    public static final class Plan {
        private final Signals signals;
        private final Network network;
        private final Map<Store, Signal> updates = new LinkedHashMap<>();
        private final List<Signal> effects = new ArrayList<>();
        private boolean reversible;
        private boolean repeated;

        public Plan(Signals signals, Network network) {
            this.signals = signals;
            this.network = network;
        }

        /** What a store holds after the step. All values are taken from the stores as they were before it. */
        public Plan set(Store store, Signal value) {
            if (!value.equals(signals.read(store))) {

                updates.put(store, signals.spread(value, store.width(), store.holder()));
            }
            return this;
        }

        /** A call that is made for its own sake, such as one that adds to a total. */
        public Plan also(Signal call) {
            effects.add(call);
            return this;
        }

        /** Lets {@link Routine#undo} take a step back. */
        public Plan reversible() {
            reversible = true;
            return this;
        }

        /** Says that steps follow each other with nothing touching the stores between them, unless {@link Routine#disturb} tells. */
        public Plan repeated() {
            repeated = true;
            return this;
        }

        public Routine compile() {
            return new Routine(this);
        }
    }

    private Routine(Plan plan) {
        Network network = plan.network;
        domain = network.domain();
        Rotation rotation = plan.repeated ? Rotation.of(plan.signals, plan.updates, plan.effects, domain) : null;
        if (rotation != null) {
            Plan first = new Plan(plan.signals, network);
            rotation.firstValues().forEach(first::set);
            primer = first.compile();
        } else {
            primer = null;
        }
        Stages stages = new Stages(
                rotation == null ? plan.updates : rotation.updates(), plan.effects, plan.reversible, network);
        uniforms = new Uniforms(stages.all());
        doubled = stages.doubled.toArray(Store[]::new);
        Scratches scratches = new Scratches(network);
        pieces = IntStream.rangeClosed(stages.first, stages.last)
                .mapToObj(stage ->
                        new Fusion(stages, stage, uniforms, scratches).pieces().toArray(Piece[]::new))
                .toArray(Piece[][]::new);
        twins = new Exchange.Twin[pieces.length];
        posts = IntStream.rangeClosed(stages.first, stages.last)
                .mapToObj(stage -> inOrder(stages, stage)
                        .map(message -> {
                            Place place = stages.place(message.args.getFirst());
                            return new Post(
                                    (Exchange) message.detail,
                                    place,
                                    new Operand(place.store()),
                                    uniforms.at(message.args.getLast()));
                        })
                        .toArray(Post[]::new))
                .toArray(Post[][]::new);
        boolean direct = (plan.repeated || pieces.length > 1)
                && Arrays.stream(twins).allMatch(Objects::isNull)
                && Arrays.stream(posts).flatMap(Arrays::stream).allMatch(post -> post.exchange.direct());
        double bytes = 8.0
                * stages.all().stream()
                        .filter(signal -> signal.kind == Signal.Kind.READ || signal.kind == Signal.Kind.MESSAGE)
                        .mapToInt(Signal::width)
                        .sum();
        wavefront = direct ? network.wavefront(FRONT_BYTES / Math.max(8, bytes), this) : null;
        tables = Stream.generate(uniforms::newTable)
                .limit(wavefront == null || !plan.repeated ? 1 : Math.max(1, wavefront.depth() / pieces.length))
                .toArray(double[][]::new);
    }

    private Stream<Signal> inOrder(Stages stages, int stage) {
        Stages.Pair pair = stages.pair(stage);
        twins[stage - stages.first] = pair == null ? null : pair.twin();
        return Stream.concat(
                        pair == null ? Stream.empty() : Stream.of(pair.first(), pair.second()),
                        stages.messages(stage).stream())
                .distinct();
    }

    /** Takes one step. */
    public void run() {
        run(1, _ -> {});
    }

    /** Takes so many steps. Before the shared values of each are worked out, {@code prepare} is told its number from 0. */
    public void run(long steps, LongConsumer prepare) {
        if (primer != null && !primed) {
            prepare.accept(0);
            primer.run();
            primed = true;
        }
        for (long done = 0; done < steps; ) {
            int count = (int) Math.min(tables.length, steps - done);
            for (int k = 0; k < count; k++) {
                prepare.accept(done + k);
                uniforms.evaluate(tables[k], done == 0);
            }
            int levels = count * pieces.length;
            if (wavefront != null && levels > 1 && levels <= wavefront.depth()) {
                wavefront.run(levels);
            } else {
                for (level = 0; level < levels; level++) {
                    send(level);
                    domain.sweep(sweep);
                }
            }
            if (count % 2 == 1) {
                undo();
            }
            done += count;
        }
    }

    /** After one step of a reversible routine, puts the stores back. */
    public void undo() {
        for (Store store : doubled) {
            store.flip();
        }
    }

    /** Something else has changed the stores. */
    public void disturb() {
        primed = false;
    }

    @Override
    public void send(int stage) {
        int step = stage / pieces.length;
        Post[] due = posts[stage % pieces.length];
        Exchange.Twin twin = twins[stage % pieces.length];
        if (twin != null) {
            twin.post(due[0].sent(step), tables[step][due[0].time], due[1].sent(step), tables[step][due[1].time]);
        }
        for (int k = twin == null ? 0 : 2; k < due.length; k++) {
            due[k].exchange.post(due[k].sent(step), tables[step][due[k].time]);
        }
    }

    @Override
    public void step(Tile tile, int stage) {
        int step = stage / pieces.length;
        for (Piece piece : pieces[stage % pieces.length]) {
            piece.run(tile, step % 2, tables[step]);
        }
    }

    /** Whether classes have been written for all its loops. */
    private boolean isCompiled() {
        return Arrays.stream(pieces)
                .flatMap(Arrays::stream)
                .allMatch(piece -> !(piece instanceof FusedPiece fused) || fused.isCompiled());
    }

    /** The stages and their pieces, line by line. */
    public List<String> explain() {
        List<String> lines = new ArrayList<>();
        for (int stage = 0; stage < pieces.length; stage++) {
            lines.add("stage " + (stage + 1) + " of " + pieces.length);
            Arrays.stream(pieces[stage]).map(piece -> "  " + piece.describe()).forEach(lines::add);
        }
        lines.add(
                isCompiled()
                        ? "its loops are compiled"
                        : "its loops are interpreted until they have done enough work to repay compiling");
        if (primer != null) {
            lines.add("what a step sends first is worked out at the end of the step before");
        }
        lines.add(
                tables.length > 1
                        ? "up to " + tables.length + " steps are taken per pass over memory"
                        : "one step is taken per pass over memory");
        return lines;
    }
}
