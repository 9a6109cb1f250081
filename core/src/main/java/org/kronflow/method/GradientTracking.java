package org.kronflow.method;

import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Method;
import org.kronflow.graph.Graph;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;
import org.kronflow.tile.TileProx;

/**
 * x = W x - step y, where y = W y + grad(new x) - grad(x) tracks the mean gradient. The state holds grad(x) - y, so
 * each round takes one gradient and keeps none.
 */
final class GradientTracking implements Method {
    private final Setup setup;
    private final Field x;
    private final Field next;
    private final Field prices;
    private final Field y;
    private final Field flow;
    private final Link points;
    private final Link trackers;
    private final TileMap gradient;
    private final @Nullable TileProx prox;
    private final StepSize stepSize;
    private final Sweep track = this::track;
    private final Sweep update = this::update;
    private double step;

    GradientTracking(Setup setup) {
        this.setup = setup;
        Mixing.assumeDoublyStochastic(setup).smooth().unconstrained();
        x = setup.start();
        prices = setup.state();
        next = setup.buffer();
        y = setup.buffer();
        flow = setup.scratch();
        points = setup.mixing();
        trackers = setup.mixing();
        gradient = setup.smoothGradient();
        prox = setup.traits.smoothCosts() && !setup.traits.hasSets() && setup.layout.conditions() == 0
                ? null
                : setup.proxOfRest();
        stepSize = new StepSize(setup, x, 0.4 * Math.pow(Mixing.margin(setup), 2));
        if (setup.topology().directed() || !(setup.topology() instanceof Graph)) {
            stepSize.backOffOn(y);
        }
    }

    @Override
    public void step() {
        setup.sweep(track);
        step = stepSize.next(x);
        points.send(x);
        trackers.send(y);
        setup.sweep(update);
        x.swap(next);
    }

    private void track(Tile tile) {
        gradient.apply(tile, flow, x);
        tile.combine(y, 1, flow, -1, prices);
    }

    private void update(Tile tile) {
        trackers.laplacian(tile, flow);
        tile.combine(prices, 1, prices, 1, flow);
        points.laplacian(tile, flow);
        tile.combine(prox == null ? next : flow, 1, x, -1, flow, -step, y);
        if (prox != null) {
            prox.apply(tile, next, flow, step);
        }
    }

    @Override
    public Field answer() {
        return x;
    }

    @Override
    public Field multipliers() {
        return prices;
    }
}
