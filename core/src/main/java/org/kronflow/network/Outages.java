package org.kronflow.network;

import org.kronflow.Hashing;
import org.kronflow.kernel.Chances;

/** Which edges are down and which agents asleep. Both hold for a whole step, on all links alike. */
public final class Outages {
    private final Channels channels;
    private final long seed;
    private final double failure;
    private final double activation;

    Outages(Channels channels, Faults faults, long seed) {
        this.channels = channels;
        this.seed = seed;
        failure = faults.disruptions().linkFailure();
        activation = faults.impairments().activation();
    }

    /** For at most 64 arcs, a bit that is set if the edge is down. */
    long down(int from, int count) {
        if (failure == 0) {
            return 0;
        }
        long key = Hashing.mix(Hashing.mix(seed, -1), channels.steps());
        long threshold = Chances.threshold(failure);
        long[] ends = channels.arcEnds();
        long bits = 0;
        for (int k = 0; k < count; k++) {
            long edge = Math.min(ends[from + k], Long.rotateLeft(ends[from + k], 32));
            bits |= Chances.bit(Hashing.mix(key, edge), threshold) << k;
        }
        return bits;
    }

    /** For at most 64 arcs, a bit that is set if the sender slept so many steps ago. */
    long silent(int from, int count, int stepsAgo) {
        if (activation == 1) {
            return 0;
        }
        long key = sleepKey(stepsAgo);
        long threshold = Chances.threshold(activation);
        long[] ends = channels.arcEnds();
        long bits = 0;
        for (int k = 0; k < count; k++) {
            long sender = ends[from + k] & 0xFFFF_FFFFL;
            bits |= (1 - Chances.bit(Hashing.mix(key, sender), threshold)) << k;
        }
        return bits;
    }

    /** Lists the agents that sleep through this step, and returns how many. */
    int listAsleep(int[] into, Network network) {
        long key = sleepKey(0);
        long threshold = Chances.threshold(activation);
        int count = 0;
        for (int agent = 0; agent < network.owned(); agent++) {
            into[count] = agent;
            count += 1 - (int) Chances.bit(Hashing.mix(key, network.id(agent)), threshold);
        }
        return count;
    }

    private long sleepKey(int stepsAgo) {
        return Hashing.mix(~seed, channels.steps() - stepsAgo);
    }
}
