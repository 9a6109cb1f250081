package org.kronflow.language;

import java.util.Arrays;
import java.util.IdentityHashMap;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.compile.Exchange;
import org.kronflow.compile.PerRun;
import org.kronflow.formula.Expr;
import org.kronflow.graph.Graph;
import org.kronflow.layout.Layout;
import org.kronflow.network.ArcLink;
import org.kronflow.network.Channels;
import org.kronflow.network.Laplacian;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;

/** One exchange for each place in a method's text that sends, however often an integrator comes by. */
final class Links {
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
    Exchange at(Expr call, int length, boolean probe, Compression packed) {
        return (probe ? probes : real)
                .computeIfAbsent(
                        call,
                        _ -> make(
                                (Operator) call.payload(),
                                length,
                                probe,
                                packed.equals(Compression.NONE)
                                        ? channels.bitsOf(carried(length))
                                        : packed.bits(carried(length))));
    }

    /** Of an agent's block, only the shared components travel. */
    int carried(int length) {
        return length == layout.width() ? layout.shared() : length;
    }

    private Exchange make(Operator operator, int length, boolean probe, double bits) {
        int width = carried(length);
        if (operator == Operator.AVERAGE) {
            if (network.copies() > 1) {
                throw new PerRun.NotInLanes();
            }
            return Neighbours.mean(
                    layout,
                    length,
                    probe
                            ? () -> {}
                            : () -> channels.count(2.0 * layout.problem().agents(), 64.0 * length));
        }
        if (operator == Operator.PARTNER) {
            if (layout.problem().topology().directed()) {
                throw new InputException("partner needs an undirected graph");
            }
            return new Matching(network, channels, mailbox((_, _) -> 1 + width, probe), width, facts.seed());
        }
        if (operator == Operator.HEAR || operator == Operator.LATEST || copies != null) {
            if (layout.problem().topology().directed() || !(layout.problem().topology() instanceof Graph)) {
                throw new InputException("messages on edges need an undirected graph that does not change");
            }
            return Neighbours.overEdges(
                    network,
                    copies,
                    mailbox(copies == null ? (_, _) -> length : copies.blocks::message, probe),
                    length,
                    operator != Operator.HEAR);
        }
        if (operator == Operator.C && width < length) {
            throw new InputException("C needs all components to be shared");
        }
        Channels.Weighting weighting = switch (operator) {
            case L, WEIGHTED_L -> Channels.Weighting.GIVEN;
            case W -> Channels.Weighting.MIXING;
            default -> Channels.Weighting.UNIT;
        };
        boolean largest = operator == Operator.NMAX || operator == Operator.NMIN;
        int number = probe ? 0 : facts.linkNumber(made++);
        if (largest) {
            ArcLink link = channels.arcLink(width, weighting, number, bits);
            return Neighbours.over(channels, link, link::largest, "the largest of what the neighbours sent");
        }
        Link link = probe || channels.isDirect(weighting) ? null : channels.indirect(width, weighting, number, bits);
        return link != null
                ? Neighbours.over(channels, link, link::laplacian, "a Laplacian whose arcs each have their own fate")
                : new DirectExchange(
                        network,
                        channels,
                        channels.laplacians(weighting),
                        width,
                        probe ? () -> {} : channels.counter(weighting, bits));
    }

    private Mailbox mailbox(Mailbox.Lengths lengths, boolean probe) {
        return probe ? Mailbox.exact(network, lengths) : channels.mailbox(lengths, facts.linkNumber(made++));
    }

    /** With each edge's weight scaled by the value of its lower-numbered end. It reuses the message of {@code L}. */
    Exchange weighted(Expr call, int length, Field values) {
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
                        carried(length),
                        () -> {}));
    }
}
