package org.kronflow.run;

import org.kronflow.graph.Switching;
import org.kronflow.network.Channels;

/** Facts about a run's weights, from which steps are derived. */
public final class Mixing {
    private Mixing() {}

    /** By Lanczos on a fixed undirected graph; otherwise Gershgorin's bound. */
    public static double largestEigenvalue(Assembly assembly, Channels.Weighting weighting, int iterations) {
        if (assembly.topology().directed() || assembly.topology() instanceof Switching) {
            return assembly.channels.spectralBound(weighting);
        }
        return assembly.channels.laplacians(weighting)[0].largestEigenvalue(iterations);
    }

    /** 1 plus the least eigenvalue of the Metropolis matrix, at most 1. */
    public static double margin(Assembly assembly) {
        double bound = assembly.channels.spectralBound(Channels.Weighting.MIXING);
        double estimate = largestEigenvalue(assembly, Channels.Weighting.MIXING, 40);
        return Math.min(1, 2 - Math.min(bound, estimate + 0.1 * (2 - estimate)));
    }

    /** The assumptions under which Metropolis weights are doubly stochastic and mix. */
    public static Theory assumeDoublyStochastic(Assembly assembly) {
        return assembly.theory.undirected().connected().convex();
    }
}
