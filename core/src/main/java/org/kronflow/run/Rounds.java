package org.kronflow.run;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.kronflow.graph.Switching;
import org.kronflow.network.Channels;

/** Which phase of a switching graph each round falls in. The shortest phase lasts one round. */
public final class Rounds {
    private final Channels channels;

    /** For each phase, the round of the period at which it ends. */
    private final long[] phaseEnds;

    public Rounds(Assembly assembly) {
        channels = assembly.channels;
        List<Double> durations =
                assembly.topology() instanceof Switching switching ? switching.durations() : List.of(1.0);
        double shortest = Collections.min(durations);
        phaseEnds = durations.stream()
                .mapToLong(duration -> Math.round(duration / shortest))
                .toArray();
        Arrays.parallelPrefix(phaseEnds, Long::sum);
    }

    /** Sets the network to the next round's phase, and returns for how many rounds that holds. */
    public long enter() {
        long place = channels.steps() % phaseEnds[phaseEnds.length - 1];
        int found = Arrays.binarySearch(phaseEnds, place);
        int phase = found >= 0 ? found + 1 : -found - 1;
        channels.enter(phase, (double) channels.steps());
        return phaseEnds.length == 1 ? Long.MAX_VALUE : phaseEnds[phase] - place;
    }
}
