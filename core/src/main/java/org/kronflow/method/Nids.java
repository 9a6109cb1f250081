package org.kronflow.method;

import org.kronflow.algorithm.Method;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;
import org.kronflow.tile.TileProx;

/**
 * NIDS in primal-dual form. With r what the last prox took off: z = x - r - step (grad(x) - p), then p falls by
 * (z - W z) / (2 step), and x = prox(r + (z + W z) / 2).
 */
final class Nids implements Method {
    private final Setup setup;
    private final Field x;
    private final Field prices;
    private final Field z;
    private final Field removed;
    private final Field work;
    private final Link link;
    private final TileMap gradient;
    private final TileProx prox;
    private final StepSize stepSize;
    private final Sweep descend = this::descend;
    private final Sweep correct = this::correct;
    private double step;

    Nids(Setup setup) {
        this.setup = setup;
        Mixing.assumeDoublyStochastic(setup).fixed();
        x = setup.start();
        prices = setup.state();
        removed = setup.state();
        z = setup.buffer();
        work = setup.scratch();
        link = setup.mixing();
        gradient = setup.smoothGradient();
        prox = setup.proxOfRest();
        stepSize = new StepSize(setup, x, 1);
    }

    @Override
    public void step() {
        step = stepSize.next(x);
        setup.sweep(descend);
        link.send(z);
        setup.sweep(correct);
    }

    private void descend(Tile tile) {
        gradient.apply(tile, work, x);
        tile.combine(z, 1, x, -step, work, step, prices, -1, removed);
    }

    private void correct(Tile tile) {
        link.laplacian(tile, work);
        tile.combine(prices, 1, prices, -0.5 / step, work);
        tile.combine(work, 1, z, -0.5, work, 1, removed);
        prox.apply(tile, x, work, step);
        tile.combine(removed, 1, work, -1, x);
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
