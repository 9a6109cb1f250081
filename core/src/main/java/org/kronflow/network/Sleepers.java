package org.kronflow.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.kronflow.Heap;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Ledger;

/** Puts back, after a step, the state of the agents that slept through it. So any method can be run with sleepers. */
public final class Sleepers {
    private final Outages outages;
    private final Network network;
    private final AgentStore[] states;
    private final double[] saved;
    private final int[] asleep;
    private int sleeping;

    public Sleepers(Channels channels, Ledger ledger, Network network) {
        this.network = network;
        outages = channels.outages;
        int agents = network.owned();
        asleep = new int[agents];
        states = ledger.states().toArray(AgentStore[]::new);
        saved = new double
                [Heap.length(
                        (double) Arrays.stream(states)
                                .mapToLong(store -> IntStream.range(0, agents)
                                        .mapToLong(store::size)
                                        .sum())
                                .sum(),
                        "the state")];
    }

    /** Returns how many agents on all ranks are awake. */
    public double save() {
        sleeping = outages.listAsleep(asleep, network);
        visit(true);
        return network.domain().sumOverRanks(network.owned() - sleeping) / network.copies();
    }

    public void restore() {
        visit(false);
    }

    private void visit(boolean saving) {
        int at = 0;
        for (AgentStore store : states) {
            for (int k = 0; k < sleeping; k++) {
                int size = store.size(asleep[k]);
                if (saving) {
                    store.save(asleep[k], saved, at);
                } else {
                    store.restore(asleep[k], saved, at, size);
                }
                at += size;
            }
        }
    }
}
