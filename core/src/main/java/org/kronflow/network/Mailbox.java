package org.kronflow.network;

import java.util.Comparator;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.kernel.EdgeBlocks;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Tile;

/** A message along each arc of a network, of the same length in both directions. */
public final class Mailbox {
    private final Network network;
    private final int[] offsets;
    private final int[] sources;
    private final int[] agentStarts;
    private final double[] outgoing;
    private final Halo halo;
    private final DoubleConsumer counter;
    private final double everyArc;
    private @Nullable FaultyDelivery faults;

    /** The length of the message along an agent's arc. */
    @FunctionalInterface
    public interface Lengths {
        int of(int agent, int arc);
    }

    Mailbox(Network network, Lengths lengths, DoubleConsumer counter, double everyArc) {
        this.network = network;
        this.counter = counter;
        this.everyArc = everyArc;
        offsets = new int[network.arcs() + 1];
        agentStarts = new int[network.owned() + 1];
        for (int i = 0; i < network.owned(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                offsets[arc + 1] = Heap.length((double) offsets[arc] + lengths.of(i, arc), "the messages");
            }
            agentStarts[i + 1] = offsets[network.start(i + 1)];
        }
        sources = new int[network.arcs()];
        IntArrayList[] sent = network.listPerPeer();
        IntArrayList[] received = network.listPerPeer();
        IntArrayList crossing = new IntArrayList();
        for (int k = 0; k < network.owned(); k++) {
            int i = network.local(k);
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                if (network.neighbour(arc) < network.owned()) {
                    sources[arc] = offsets[network.reverse(i, arc)];
                    continue;
                }
                crossing.addInt(arc);
                IntStream.range(offsets[arc], offsets[arc + 1])
                        .forEach(sent[network.peerOf(network.neighbour(arc))]::addInt);
            }
        }
        // Peers send by ascending sender, then receiver; this sort is stable, and ghosts are in the senders' order.
        crossing.sort(Comparator.comparingInt(network::neighbour));
        int end = offsets[network.arcs()];
        for (int arc : crossing.toIntArray()) {
            sources[arc] = end;
            end += length(arc);
            IntStream.range(sources[arc], end).forEach(received[network.peerOf(network.neighbour(arc))]::addInt);
        }
        Heap.require(8.0 * end, "the messages");
        outgoing = new double[end];
        halo = new Halo(network.domain(), network.plan(sent, received), 1);
    }

    /** A perfect mailbox whose messages nobody counts. */
    public static Mailbox exact(Network network, Lengths lengths) {
        return new Mailbox(network, lengths, _ -> {}, 0);
    }

    void impair(FaultyDelivery delivery) {
        faults = delivery;
    }

    /** Where an arc's message starts in an array of {@link #total} numbers, for state that is laid out the same way. */
    public int offset(int arc) {
        return offsets[arc];
    }

    public int length(int arc) {
        return offsets[arc + 1] - offsets[arc];
    }

    int longest() {
        return IntStream.range(0, network.arcs()).map(this::length).max().orElse(0);
    }

    public int total() {
        return offsets[offsets.length - 1];
    }

    /** Per-arc state in this layout, as the agents' own. */
    public AgentStore store(double[] state) {
        return AgentStore.ragged(state, agentStarts, 1);
    }

    int source(int arc) {
        return sources[arc];
    }

    int capacity() {
        return outgoing.length;
    }

    public void write(int arc, int k, double value) {
        outgoing[offsets[arc] + k] = value;
    }

    /** Sends what was written. It must not be written again until the sweep that reads it has ended. */
    public void post() {
        post(everyArc);
    }

    /** As {@link #post()}, where only so many of the messages carry anything. */
    public void post(double messages) {
        counter.accept(messages);
        if (faults == null) {
            halo.begin(outgoing, 0, 0, 1);
            return;
        }
        faults.dispatch(outgoing, halo);
        network.domain().sweep(faults);
    }

    public void writeAll(double[] messages, int first) {
        System.arraycopy(messages, first, outgoing, 0, total());
    }

    /** Takes the tile's messages from components a stride apart, in {@link ArcOrder}. All have this length. */
    public void writeAll(Tile tile, int length, double[] values, int at, int stride) {
        ArcOrder order = network.arcOrder();
        int first = network.start(tile.from());
        for (int arc = first; arc < network.start(tile.to()); arc++) {
            EdgeBlocks.take(outgoing, offsets[arc], values, at + order.position(arc) - first, stride, length);
        }
    }

    /** The tile's messages in that form; NaN for one that was lost, unless it {@code keepsLast}. */
    public void readAll(Tile tile, int length, double[] out, int at, int stride, boolean keepsLast) {
        ArcOrder order = network.arcOrder();
        int first = network.start(tile.from());
        for (int arc = first; arc < network.start(tile.to()); arc++) {
            boolean came = keepsLast || arrived(arc);
            for (int k = 0, to = at + order.position(arc) - first; k < length; k++, to += stride) {
                out[to] = came ? read(arc, k) : Double.NaN;
            }
        }
    }

    /** Element k of the last message that came from this arc's neighbour. */
    public double read(int arc, int k) {
        return faults == null ? outgoing[sources[arc] + k] : faults.heard(offsets[arc] + k);
    }

    /** Whether that message came with the last post. */
    public boolean arrived(int arc) {
        return faults == null || faults.arrived(arc);
    }
}
