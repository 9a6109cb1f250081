package org.kronflow.language;

import java.util.Arrays;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.compile.Exchange;
import org.kronflow.compile.PerRun;
import org.kronflow.formula.Expr;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Topology;
import org.kronflow.layout.Layout;
import org.kronflow.network.ArcLink;
import org.kronflow.network.Channels;
import org.kronflow.network.Laplacian;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;

/** One exchange for each place in a method's text that sends, however often an integrator comes by. */
final class Links {
    /**
     * What a link carries.
     *
     * @param carried how many leading components of the value travel
     * @param bits what one message counts as, or {@link Channels#UNCOUNTED}
     * @param compressed whether the method has applied the network's compressor itself
     */
    record Load(int carried, double bits, boolean compressed) {}

    private final Layout layout;
    private final Network network;
    private final Channels channels;
    private final Facts facts;
    private final IdentityHashMap<Expr, Exchange> real = new IdentityHashMap<>();
    private final IdentityHashMap<Expr, Exchange> probes = new IdentityHashMap<>();
    private final @Nullable Copies copies;
    private int made;

    Links(Layout layout, @Nullable Copies copies, Channels channels, Facts facts) {
        this.copies = copies;
        this.layout = layout;
        this.channels = channels;
        this.facts = facts;
        network = layout.network();
    }

    /** A probe is perfect and uncounted: it looks at the run without being part of it. */
    Exchange at(Expr call, boolean probe, Load load) {
        return (probe ? probes : real).computeIfAbsent(call, _ -> make((Operator) call.payload(), probe, load));
    }

    private Exchange make(Operator operator, boolean probe, Load load) {
        int width = load.carried;
        Topology topology = layout.problem().topology();
        if (operator == Operator.AVERAGE) {
            if (network.copies() > 1) {
                throw new PerRun.NotInLanes();
            }
            return Neighbours.mean(
                    layout,
                    width,
                    probe
                            ? () -> {}
                            : () -> channels.count(2.0 * layout.problem().agents(), 64.0 * width));
        }
        if (operator == Operator.PARTNER) {
            if (topology.directed()) {
                throw new InputException("partner needs an undirected graph");
            }
            return new Matching(network, channels, mailbox((_, _) -> 1 + width, probe), width, facts.seed());
        }
        if (operator == Operator.HEAR || operator == Operator.LATEST || copies != null) {
            if (topology.directed() || !(topology instanceof Graph)) {
                throw new InputException(
                        "a message of its own for each edge needs an undirected graph that does not change; other(v) works on any");
            }
            return Neighbours.overEdges(
                    network,
                    copies,
                    mailbox(copies == null ? (_, _) -> width : copies.blocks::message, probe),
                    width,
                    operator != Operator.HEAR);
        }
        Channels.Weighting weighting = switch (operator) {
            case L, WEIGHTED_L -> Channels.Weighting.GIVEN;
            case W -> Channels.Weighting.MIXING;
            default -> Channels.Weighting.UNIT;
        };
        int number = probe ? 0 : facts.linkNumber(made++);
        if (load.compressed) {
            channels.spareCompression(number);
        }
        if (operator == Operator.OTHER) {
            return probe || !channels.impaired()
                    ? Neighbours.senders(
                            network, channels, width, probe ? () -> {} : channels.counter(weighting, load.bits))
                    : Neighbours.senders(network, channels, channels.arcLink(width, weighting, number, load.bits));
        }
        if (operator == Operator.NMAX || operator == Operator.NMIN) {
            ArcLink link = channels.arcLink(width, weighting, number, load.bits);
            return Neighbours.over(
                    channels,
                    link,
                    (tile, out) -> link.largest(tile, out.field()),
                    "the largest of what the neighbours sent");
        }
        Link link =
                probe || channels.isDirect(weighting) ? null : channels.indirect(width, weighting, number, load.bits);
        return link != null
                ? Neighbours.over(
                        channels,
                        link,
                        (tile, out) -> link.laplacian(tile, out.field()),
                        "a Laplacian whose arcs each have their own fate")
                : new DirectExchange(
                        network,
                        channels,
                        channels.laplacians(weighting),
                        width,
                        probe ? () -> {} : channels.counter(weighting, load.bits));
    }

    private Mailbox mailbox(Mailbox.Lengths lengths, boolean probe) {
        return probe ? Mailbox.exact(network, lengths) : channels.mailbox(lengths, facts.linkNumber(made++));
    }

    /** With each edge's weight scaled by the value of its lower-numbered end. It reuses the message of {@code L}. */
    Exchange weighted(Expr call, int carried, Field values) {
        if (!channels.isDirect(Channels.Weighting.GIVEN)) {
            throw new InputException("weights that differ between agents need a perfect network");
        }
        return real.computeIfAbsent(
                call,
                _ -> new DirectExchange(
                        network,
                        channels,
                        Arrays.stream(channels.weights(Channels.Weighting.GIVEN))
                                .map(given -> new Laplacian(network, given.scaledByLowerEnd(network, values)))
                                .toArray(Laplacian[]::new),
                        carried,
                        () -> {}));
    }
}
