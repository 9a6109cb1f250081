package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;
import org.kronflow.compile.Exchange;
import org.kronflow.compile.Operand;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Channels;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * Pairs neighbours at random. In each round every edge draws a ticket, and one that holds the best at both its ends pairs
 * them. An agent reads its partner's value, or its own if it has no partner or the message is lost.
 */
final class Matching implements Exchange {
    /** Says that the sender chose this edge. It is huge, so that no noise or rounding blurs it. */
    private static final double CHOSEN = 1e200;

    private final Network network;
    private final Channels channels;
    private final Mailbox mailbox;
    private final ArcWeights[] links;
    private final int width;
    private final long seed;
    private final int[] choices;
    private final Sweep choose = this::choose;
    private @Nullable Field offered;

    /** The mailbox carries one number more than the width. */
    Matching(Network network, Channels channels, Mailbox mailbox, int width, long seed) {
        this.network = network;
        this.channels = channels;
        this.mailbox = mailbox;
        this.width = width;
        this.seed = seed;
        links = channels.weights(Channels.Weighting.UNIT);
        choices = new int[network.owned()];
    }

    @Override
    public void post(Operand sent, double time) {
        if (!Double.isNaN(time)) {
            offered = sent.field();
            network.domain().sweep(choose);
            mailbox.post(network.partition().topology().nodes());
        }
    }

    private void choose(Tile tile) {
        Field x = requireNonNull(offered);
        long key = Hashing.mix(seed, channels.steps());
        for (int i = tile.from(); i < tile.to(); i++) {
            double best = 0;
            choices[i] = -1;
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                long ends = network.ends(i, arc);
                double ticket = links[channels.phase()].get(arc)
                        * Hashing.uniform(key, Math.min(ends, Long.rotateLeft(ends, 32)));
                if (ticket > best) {
                    best = ticket;
                    choices[i] = arc;
                }
            }
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                mailbox.write(arc, 0, arc == choices[i] ? CHOSEN : 0);
                for (int c = 0; c < width && arc == choices[i]; c++) {
                    mailbox.write(arc, 1 + c, x.get(i, c));
                }
            }
        }
    }

    @Override
    public void read(Tile tile, Operand out, Operand sent) {
        tile.copy(out.field(), sent.field());
        for (int i = tile.from(); i < tile.to(); i++) {
            int arc = choices[i];
            boolean paired = arc >= 0 && mailbox.arrived(arc) && mailbox.read(arc, 0) > Math.sqrt(CHOSEN);
            for (int c = 0; c < width && paired; c++) {
                out.data()[out.at(tile, c) + i - tile.from()] = mailbox.read(arc, 1 + c);
            }
        }
    }

    @Override
    public boolean direct() {
        return false;
    }

    @Override
    public String describe() {
        return "what each agent's partner in a random matching sent";
    }
}
