package org.kronflow.run;

import org.kronflow.graph.Switching;
import org.kronflow.layout.Batch;
import org.kronflow.network.Channels;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.TileMap;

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

    /** The price of a unit of x, roughly: the costs' typical slope over the variables' typical size, or their curvature. */
    public static double typicalCurvature(Assembly assembly) {
        Field point = assembly.layout.rules().priced() ? assembly.demand() : assembly.layout.start();
        Field inside = assembly.domain.scratch(assembly.layout.width());
        Field slope = assembly.domain.scratch(assembly.layout.width());
        TileMap projection = assembly.layout.operators().projection();
        TileMap gradient = assembly.layout.operators().gradient(Batch.Part.WHOLE);
        double size = assembly.traits.startScale();
        Totals totals = new Totals(assembly.domain, 0, 2);
        assembly.domain.sweep(tile -> {
            tile.affine(slope, 1, point, 0.1 * size);
            projection.apply(tile, inside, slope);
            gradient.apply(tile, slope, inside);
            totals.raise(tile, 0, Double.isFinite(tile.maxAbs(slope)) ? tile.maxAbs(slope) : 0);
            totals.raise(tile, 1, tile.maxAbs(inside));
        });
        totals.collect();
        return totals.max(0) > 0 ? totals.max(0) / Math.max(size, totals.max(1)) : 1 / size;
    }
}
