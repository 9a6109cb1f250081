package org.kronflow.network;

import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.kernel.EdgeBlocks;
import org.kronflow.parallel.Halo;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** Delays, drops, rounds and blurs a mailbox's messages. */
final class FaultyDelivery implements Sweep {
    private final Fates fates;
    private final int[] ages;
    private final Network network;
    private final Mailbox mailbox;
    private final double[][] inFlight;
    private final double[] heard;
    private final @Nullable Compressor compressor;

    FaultyDelivery(Network network, Mailbox mailbox, Fates fates, Ledger ledger, String name) {
        this.network = network;
        this.mailbox = mailbox;
        this.fates = fates;
        Heap.require(8.0 * fates.depth() * mailbox.capacity(), "the delay");
        inFlight = new double[fates.depth()][mailbox.capacity()];
        compressor = fates.compressor(mailbox.longest());
        heard = new double[mailbox.total()];
        ages = new int[network.arcs()];
        ledger.keep(name + " heard", mailbox.store(heard));
        for (double[] messages : inFlight) {
            ledger.keep(name + " sent", mailbox.store(messages));
        }
    }

    /** Takes this post's messages, and starts the exchange of those that may land now. */
    void dispatch(double[] outgoing, Halo halo) {
        long post = fates.post();
        double[] newest = inFlight[fates.slot(0)];
        System.arraycopy(outgoing, 0, newest, 0, heard.length);
        for (int arc = 0; compressor != null && arc < network.arcs(); arc++) {
            compressor.apply(0, newest, mailbox.offset(arc), mailbox.length(arc), fates.keyOf(fates.ends()[arc]));
        }
        for (int slot = 1; slot < inFlight.length && post == 0; slot++) {
            System.arraycopy(newest, 0, inFlight[slot], 0, heard.length);
        }
        for (int age = fates.leastAge(); age < inFlight.length; age++) {
            network.domain().finishExchanges();
            halo.begin(inFlight[fates.slot(age)], 0, 0, 1);
        }
    }

    @Override
    public void run(Tile tile) {
        int first = network.start(tile.from());
        int end = network.start(tile.to());
        fates.ages(ages, first, first, end - first);
        double[] newest = inFlight[fates.slot(0)];
        for (int arc = first; arc < end; arc++) {
            int at = mailbox.offset(arc);
            int length = mailbox.length(arc);
            if (arrived(arc) && length > 0) {
                double[] landed = ages[arc] > 0 ? inFlight[fates.slot(ages[arc])] : newest;
                EdgeBlocks.take(heard, at, landed, mailbox.source(arc), 1, length);
                fates.quantize(heard, at, at + length);
                fates.blur(heard, at, length, arc);
            }
        }
    }

    boolean arrived(int arc) {
        return ages[arc] != Fates.NONE;
    }

    double heard(int at) {
        return heard[at];
    }
}
