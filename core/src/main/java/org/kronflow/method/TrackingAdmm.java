package org.kronflow.method;

import org.kronflow.algorithm.Method;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileProx;

/**
 * ADMM in which e tracks the mean of y - d. With V = (I + W) / 2: y = prox(y - V e + V price / rho), e = V e + the change
 * of y, and price = V price - rho e. The state holds e - (y - d), so a change of demand is tracked by itself.
 */
final class TrackingAdmm implements Method {
    private final Setup setup;
    private final Field y;
    private final Field prices;
    private final Field offset;
    private final Field excess;
    private final Field next;
    private final Field work;
    private final Link priceLink;
    private final Link excessLink;
    private final TileProx prox;
    private final double rho;
    private final Sweep track = this::track;
    private final Sweep update = this::update;

    TrackingAdmm(Setup setup) {
        this.setup = setup;
        Mixing.assumeDoublyStochastic(setup).fixed();
        y = setup.start();
        prices = setup.state();
        offset = setup.state();
        excess = setup.buffer();
        next = setup.buffer();
        work = setup.scratch();
        priceLink = setup.mixing();
        excessLink = setup.mixing();
        prox = setup.prox();
        rho = setup.parameter("rho", 0.25 * Mixing.typicalCurvature(setup));
    }

    @Override
    public void step() {
        setup.sweep(track);
        priceLink.send(prices);
        excessLink.send(excess);
        setup.sweep(update);
        prices.swap(next);
    }

    private void track(Tile tile) {
        tile.combine(excess, 1, offset, 1, y, -1, setup.demand());
    }

    private void update(Tile tile) {
        excessLink.laplacian(tile, work);
        tile.combine(offset, 1, offset, -0.5, work);
        priceLink.laplacian(tile, next);
        tile.combine(next, 1, prices, -0.5, next);
        tile.combine(work, 1, setup.demand(), -1, offset, 1 / rho, next);
        prox.apply(tile, y, work, 1 / rho);
        tile.combine(next, 1, next, -rho, offset, -rho, y, rho, setup.demand());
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
