package org.kronflow.method;

import org.kronflow.algorithm.Method;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;

/** Gradient tracking by push-sum: u = C (u - step y), v = C v, x = u / v, y = C y + grad(new x) - grad(x). */
final class PushDiging implements Method {
    private final Setup setup;
    private final Field x;
    private final Field mass;
    private final Field weight;
    private final Field prices;
    private final Field y;
    private final Field g;
    private final Push masses;
    private final Push weights;
    private final Push trackers;
    private final TileMap gradient;
    private final StepSize stepSize;
    private final Sweep descend = this::descend;
    private final Sweep update = this::update;
    private double step;

    PushDiging(Setup setup) {
        this.setup = setup;
        setup.theory.connected().convex().smooth().unconstrained();
        x = setup.start();
        mass = setup.start();
        prices = setup.state();
        weight = setup.remember(setup.network.field(_ -> 1));
        y = setup.state();
        g = setup.scratch();
        masses = new Push(setup, x.width());
        weights = new Push(setup, 1);
        trackers = new Push(setup, x.width());
        gradient = setup.gradient();
        stepSize = new StepSize(setup, x, 0.2);
        stepSize.backOffOn(y);
    }

    @Override
    public void step() {
        step = stepSize.next(x);
        setup.sweep(descend);
        masses.send(mass);
        weights.send(weight);
        trackers.send(y);
        setup.sweep(update);
    }

    private void descend(Tile tile) {
        gradient.apply(tile, g, x);
        tile.combine(y, 1, g, -1, prices);
        tile.combine(mass, 1, mass, -step, y);
    }

    private void update(Tile tile) {
        masses.receive(tile, mass);
        weights.receive(tile, weight);
        tile.divide(x, mass, weight);
        trackers.receive(tile, g);
        tile.combine(prices, 1, prices, 1, y, -1, g);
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
