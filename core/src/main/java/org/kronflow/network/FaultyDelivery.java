package org.kronflow.network;

import org.kronflow.tile.Impairments;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.util.Hashing;
import org.kronflow.util.Heap;

/**
 * Delays, drops, rounds and blurs a mailbox's messages. Each fate is a hash of the seed, the post and the two agents.
 * The first post always arrives at once, so that there is a last message to fall back on.
 */
final class FaultyDelivery implements Sweep {
    private final Network network;
    private final Mailbox mailbox;
    private final Channels channels;
    private final Impairments faults;
    private final long key;
    private final double[][] inFlight;
    private final double[] heard;
    private final double[] posts;
    private double[] landing;
    private long postKey;

    FaultyDelivery(Network network, Mailbox mailbox, Channels channels, Ledger ledger, long key) {
        this.network = network;
        this.mailbox = mailbox;
        this.channels = channels;
        this.key = key;
        faults = channels.impairments();
        int depth = 1 + faults.delay() * channels.postsPerStep();
        Heap.require(8.0 * depth * mailbox.capacity(), "a delay of " + faults.delay() + " steps");
        inFlight = new double[depth][mailbox.capacity()];
        landing = inFlight[0];
        heard = new double[mailbox.total()];
        posts = ledger.numbers(1);
        ledger.keep(mailbox.store(heard));
        for (double[] messages : inFlight) {
            ledger.keep(mailbox.store(messages));
        }
    }

    /** Takes this post's messages, and returns those that land now. */
    double[] dispatch(double[] outgoing) {
        long post = (long) posts[0]++;
        for (int slot = 0; slot < inFlight.length; slot++) {
            if (post == 0 || slot == post % inFlight.length) {
                System.arraycopy(outgoing, 0, inFlight[slot], 0, heard.length);
            }
        }
        postKey = Hashing.mix(key, post);
        landing = inFlight[(int) ((post + 1) % inFlight.length)];
        return landing;
    }

    @Override
    public void run(Tile tile) {
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                if (!arrived(i, arc)) {
                    continue;
                }
                for (int k = 0; k < mailbox.length(arc); k++) {
                    double value = landing[mailbox.source(arc) + k];
                    if (faults.quantize() > 0) {
                        value = faults.quantize() * Math.rint(value / faults.quantize());
                    }
                    if (faults.noise() > 0) {
                        value += faults.noise() * Hashing.gaussian(arcKey(i, arc), k + 1L);
                    }
                    heard[mailbox.offset(arc) + k] = value;
                }
            }
        }
    }

    private long arcKey(int agent, int arc) {
        return Hashing.mix(postKey, ((long) network.id(agent) << 32) | network.id(network.neighbour(arc)));
    }

    boolean arrived(int agent, int arc) {
        return posts[0] == 1
                || ((faults.loss() == 0 || Hashing.uniform(arcKey(agent, arc), 0) >= faults.loss())
                        && channels.wasAwake(network.neighbour(arc), faults.delay()));
    }

    double heard(int at) {
        return heard[at];
    }
}
