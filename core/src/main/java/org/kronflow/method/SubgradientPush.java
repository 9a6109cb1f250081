package org.kronflow.method;

import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Method;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;

/** Push-sum with a fading subgradient step: u = C u - step df(x), v = C v, x = C u / v. Without the step it averages. */
final class SubgradientPush implements Method {
    private final Setup setup;
    private final Field x;
    private final Field mass;
    private final Field weight;
    private final Field g;
    private final Push masses;
    private final Push weights;
    private final TileMap gradient;
    private final @Nullable StepSize stepSize;
    private final double decay;
    private final Sweep update = this::update;
    private double step;

    SubgradientPush(Setup setup, boolean descends) {
        this.setup = setup;
        setup.theory.connected();
        if (descends) {
            setup.theory.convex().unconstrained();
        }
        x = descends ? setup.start() : Averaging.values(setup);
        mass = setup.state();
        setup.sweep(tile -> tile.copy(mass, x));
        weight = setup.remember(setup.network.field(_ -> 1));
        g = setup.scratch();
        masses = new Push(setup, x.width());
        weights = new Push(setup, 1);
        gradient = setup.gradient();
        stepSize = descends ? new StepSize(setup, x, 0.5) : null;
        decay = descends ? setup.parameters.number("decay", 0.5) : 0;
    }

    @Override
    public void step() {
        if (stepSize != null) {
            step = stepSize.next(x) / Math.pow(setup.round() + 1.0, decay);
        }
        masses.send(mass);
        weights.send(weight);
        setup.sweep(update);
    }

    private void update(Tile tile) {
        masses.receive(tile, mass);
        weights.receive(tile, weight);
        tile.divide(x, mass, weight);
        if (stepSize == null) {
            return;
        }
        gradient.apply(tile, g, x);
        tile.combine(mass, 1, mass, -step, g);
    }

    @Override
    public Field answer() {
        return x;
    }
}
