package org.kronflow.method;

import org.kronflow.algorithm.Method;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;
import org.kronflow.tile.TileProx;
import org.kronflow.util.Text;

/** Distributed gradient descent, projected and proximal: x = prox(W x - step grad(x)). A constant step leaves a bias. */
final class Dgd implements Method {
    private final Setup setup;
    private final Field x;
    private final Field next;
    private final Field prices;
    private final Field g;
    private final Field v;
    private final Link link;
    private final TileMap gradient;
    private final TileProx prox;
    private final StepSize stepSize;
    private final double decay;
    private final Sweep update = this::update;
    private double step;

    Dgd(Setup setup) {
        this.setup = setup;
        Mixing.assumeDoublyStochastic(setup);
        x = setup.start();
        prices = setup.state();
        next = setup.buffer();
        g = setup.scratch();
        v = setup.scratch();
        link = setup.mixing();
        gradient = setup.smoothGradient();
        prox = setup.proxOfRest();
        stepSize = new StepSize(setup, x, 0.5 * Mixing.margin(setup));
        decay = setup.parameters.number("decay", 0);
        setup.theory.assume(
                "diminishing step",
                decay > 0 && decay <= 1,
                decay == 0
                        ? "a constant step leaves a bias of its own order; set decay"
                        : "decay = " + Text.number(decay));
    }

    @Override
    public void step() {
        step = stepSize.next(x) / Math.pow(setup.round() + 1.0, decay);
        link.send(x);
        setup.sweep(update);
        x.swap(next);
    }

    private void update(Tile tile) {
        link.laplacian(tile, v);
        tile.affine(prices, -1 / step, v, 0);
        gradient.apply(tile, g, x);
        tile.combine(v, 1, x, -1, v, -step, g);
        prox.apply(tile, next, v, step);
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
