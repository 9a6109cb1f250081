package org.kronflow.method;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.kronflow.algorithm.Method;
import org.kronflow.graph.Switching;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Residuals;
import org.kronflow.network.Channels;
import org.kronflow.tile.Field;

/** Drives an iterative method, one round to a step. */
class RoundRun implements Run {
    private final Channels channels;
    private final Method method;
    private final Residuals residuals;

    /** For each phase of a switching graph, the round of the period at which it ends. */
    private final long[] phaseEnds;

    RoundRun(Setup setup, Method method) {
        this.method = method;
        channels = setup.channels;
        residuals = new Residuals(setup.layout, setup.demand(), false);
        List<Double> durations = setup.topology() instanceof Switching switching ? switching.durations() : List.of(1.0);
        double shortest = Collections.min(durations);
        phaseEnds = durations.stream()
                .mapToLong(duration -> Math.round(duration / shortest))
                .toArray();
        Arrays.parallelPrefix(phaseEnds, Long::sum);
    }

    @Override
    public long advance(long most, double until) {
        int found = Arrays.binarySearch(phaseEnds, channels.steps() % phaseEnds[phaseEnds.length - 1]);
        channels.enter(found >= 0 ? found + 1 : -found - 1, (double) channels.steps());
        method.step();
        return 1;
    }

    @Override
    public void assess(Assessment into) {
        residuals.assess(method.answer(), method.multipliers(), into);
    }

    @Override
    public Field answer() {
        return method.answer();
    }

    @Override
    public IslandMeans prices() {
        return residuals.prices();
    }

    @Override
    public boolean canStall() {
        return true;
    }
}
