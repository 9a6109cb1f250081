package org.kronflow.network;

import static java.util.Objects.requireNonNull;

import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.util.Heap;

/** A link whose arcs each have their own fate or their own changing weight. */
public final class ArcLink implements Link {
    private final Network network;
    private final int width;
    private final ArcWeights.Rule weights;
    private final Runnable onSend;
    private final @Nullable Fates fates;

    private final Halo halo;

    private final @Nullable Compressor compressor;
    private final Field[] inFlight;
    private final double[] heard;
    private final int[] ages;

    private final Sweep dispatch = this::dispatch;
    private Field sent;

    ArcLink(Network network, int width, ArcWeights.Rule weights, Runnable onSend, @Nullable Fates fates) {
        this.network = network;
        this.width = width;
        this.weights = weights;
        this.onSend = onSend;
        this.fates = fates;
        Domain domain = network.domain();
        int depth = fates == null ? 1 : fates.depth();
        int arcs = fates == null ? 0 : network.arcs();

        compressor = fates == null ? null : fates.compressor(width);
        Heap.require(8.0 * width * (arcs + (depth + 1.0) * network.owned()), "the messages");
        halo = network.halo(width);
        inFlight = Stream.generate(() -> domain.field(width)).limit(depth).toArray(Field[]::new);
        sent = inFlight[0];
        ages = new int[arcs];
        heard = new double[Heap.length((double) arcs * width, "the messages")];
    }

    void register(Ledger ledger, String name) {
        ledger.keep(name + " heard", AgentStore.ragged(heard, network.starts(), width));
        for (Field messages : inFlight) {
            ledger.keep(name + " sent", inFlight.length == 1 ? AgentStore.NONE : AgentStore.of(messages));
        }
    }

    @Override
    public void send(Field x) {
        sent = x;
        if (fates != null) {
            fates.post();
        }
        network.domain().sweep(dispatch);
        for (int age = fates == null ? 0 : fates.leastAge(); age < inFlight.length; age++) {
            network.domain().finishExchanges();
            halo.begin(posted(age));
        }
        onSend.run();
    }

    private Field posted(int age) {
        return inFlight[fates == null ? 0 : fates.slot(age)];
    }

    private void dispatch(Tile tile) {
        Field newest = posted(0);
        tile.copy(newest, sent);
        for (int i = tile.from(); compressor != null && i < tile.to(); i++) {
            compressor.apply(
                    tile.worker(),
                    newest.data(),
                    newest.index(i, 0),
                    newest.stride(),
                    width,
                    requireNonNull(fates).keyOf(network.id(i)));
        }
        for (int slot = 1; slot < inFlight.length && requireNonNull(fates).posts() == 1; slot++) {
            tile.copy(inFlight[slot], newest);
        }
    }

    /** Writes down what the tile's arcs heard. */
    private void settle(Tile tile) {
        if (fates == null) {
            return;
        }
        fates.ages(ages, network.start(tile.from()), network.start(tile.to()));
        for (int arc = network.start(tile.from()); arc < network.start(tile.to()); arc++) {
            int age = ages[arc];
            if (age != Fates.NONE) {
                Field landed = posted(age);
                for (int c = 0; c < width; c++) {
                    heard[arc * width + c] = fates.received(landed.get(network.neighbour(arc), c), arc, c);
                }
            }
        }
    }

    private double heard(int arc, int c) {
        return fates != null ? heard[arc * width + c] : inFlight[0].get(network.neighbour(arc), c);
    }

    @Override
    public void laplacian(Tile tile, Field out) {
        settle(tile);
        tile.fill(out, 0);
        double[] sums = out.data();
        int first = out.offset(tile, 0) - tile.from();
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                double weight = weights.weight(i, arc);
                for (int c = 0; c < width && weight != 0; c++) {
                    sums[first + c * out.stride() + i] += weight * (sent.get(i, c) - heard(arc, c));
                }
            }
        }
    }

    /** Elementwise, over each agent and those that it hears. */
    public void largest(Tile tile, Field out) {
        settle(tile);
        tile.copy(out, sent);
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                for (int c = 0; c < width && weights.weight(i, arc) != 0; c++) {
                    int at = out.offset(tile, c) + i - tile.from();
                    out.data()[at] = Math.max(out.data()[at], heard(arc, c));
                }
            }
        }
    }
}
