package org.kronflow.method;

import org.kronflow.algorithm.Method;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileProx;

/** Each agent mixes its price, answers it with y = argmin f(y) - price . y, and raises it by a fading step (d - y). */
final class DualSubgradient implements Method {
    /** A prox step this many times the problem's own scale is an argmin that stays put where the cost is flat. */
    private static final double LONG_STEP = 1e9;

    private final Setup setup;
    private final Field y;
    private final Field prices;
    private final Field next;
    private final Field v;
    private final Link link;
    private final TileProx prox;
    private final double reach;
    private final double firstStep;
    private final double decay;
    private final Sweep update = this::update;
    private double step;

    DualSubgradient(Setup setup) {
        this.setup = setup;
        Mixing.assumeDoublyStochastic(setup).stronglyConvex("strictly convex costs");
        y = setup.start();
        prices = setup.state();
        next = setup.buffer();
        v = setup.scratch();
        link = setup.mixing();
        prox = setup.prox();
        double curvature = setup.traits.modulus() > 0 ? setup.traits.modulus() : Mixing.typicalCurvature(setup);
        reach = LONG_STEP / curvature;
        firstStep = setup.parameter("step", curvature);
        decay = setup.parameters.number("decay", 0.5);
    }

    @Override
    public void step() {
        step = firstStep / Math.pow(setup.round() + 1.0, decay);
        link.send(prices);
        setup.sweep(update);
        prices.swap(next);
    }

    private void update(Tile tile) {
        link.laplacian(tile, next);
        tile.combine(next, 1, prices, -1, next);
        tile.combine(v, 1, y, reach, next);
        prox.apply(tile, y, v, reach);
        tile.combine(next, 1, next, step, setup.demand(), -step, y);
    }

    @Override
    public Field answer() {
        return y;
    }

    @Override
    public Field multipliers() {
        return prices;
    }
}
