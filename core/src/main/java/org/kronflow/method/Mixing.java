package org.kronflow.method;

import org.kronflow.graph.Switching;
import org.kronflow.layout.Batch;
import org.kronflow.network.Channels;
import org.kronflow.parallel.Totals;
import org.kronflow.problem.Family;
import org.kronflow.tile.Field;
import org.kronflow.tile.TileMap;

/** Facts about a run's weights, from which steps are derived. */
final class Mixing {
    private Mixing() {}

    /** By Lanczos on a fixed undirected graph; otherwise Gershgorin's bound. */
    static double largestEigenvalue(Setup setup, Channels.Weighting weighting, int iterations) {
        if (setup.topology().directed() || setup.topology() instanceof Switching) {
            return setup.channels.spectralBound(weighting);
        }
        return setup.channels.laplacians(weighting)[0].largestEigenvalue(iterations);
    }

    /** 1 plus the least eigenvalue of the Metropolis matrix, at most 1. */
    static double margin(Setup setup) {
        double bound = setup.channels.spectralBound(Channels.Weighting.METROPOLIS);
        double estimate = largestEigenvalue(setup, Channels.Weighting.METROPOLIS, 40);
        return Math.min(1, 2 - Math.min(bound, estimate + 0.1 * (2 - estimate)));
    }

    /** The assumptions under which Metropolis weights are doubly stochastic and mix. */
    static Theory assumeDoublyStochastic(Setup setup) {
        return setup.theory.undirected().connected().convex();
    }

    /** The price of a unit of x, roughly: the costs' typical slope over the variables' typical size, or their curvature. */
    static double typicalCurvature(Setup setup) {
        Field point = setup.family() == Family.ALLOCATION ? setup.demand() : setup.layout.start();
        Field inside = setup.scratch();
        Field slope = setup.scratch();
        TileMap projection = setup.operators().projection();
        TileMap gradient = setup.operators().gradient(Batch.Part.WHOLE);
        double size = setup.traits.startScale();
        Totals totals = new Totals(setup.domain, 0, 2);
        setup.sweep(tile -> {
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
