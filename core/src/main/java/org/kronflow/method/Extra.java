package org.kronflow.method;

import org.kronflow.algorithm.Method;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;
import org.kronflow.tile.TileProx;

/** EXTRA and PG-EXTRA in primal-dual form: x = prox(W x - step (grad(x) - p)), and p falls by (x - W x) / (2 step). */
final class Extra implements Method {
    private final Setup setup;
    private final Field x;
    private final Field next;
    private final Field prices;
    private final Field g;
    private final Field flow;
    private final Link link;
    private final TileMap gradient;
    private final TileProx prox;
    private final StepSize stepSize;
    private final Sweep update = this::update;
    private double step;

    Extra(Setup setup) {
        this.setup = setup;
        Mixing.assumeDoublyStochastic(setup).fixed();
        x = setup.start();
        prices = setup.state();
        next = setup.buffer();
        g = setup.scratch();
        flow = setup.scratch();
        link = setup.mixing();
        gradient = setup.smoothGradient();
        prox = setup.proxOfRest();
        stepSize = new StepSize(setup, x, 0.9 * Mixing.margin(setup));
    }

    @Override
    public void step() {
        step = stepSize.next(x);
        link.send(x);
        setup.sweep(update);
        x.swap(next);
    }

    private void update(Tile tile) {
        link.laplacian(tile, flow);
        gradient.apply(tile, g, x);
        tile.combine(g, 1, x, -1, flow, -step, g, step, prices);
        prox.apply(tile, next, g, step);
        tile.combine(prices, 1, prices, -0.5 / step, flow);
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
