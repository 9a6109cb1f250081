package org.kronflow.method;

import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.integrate.Integration;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;

/**
 * With y = P(x): x' = y - x - df(y) + s, s' = k1 u - k2 L s and w' = -k3 L u. The mismatch u is w - y + d, or
 * L w - y + d in the variant that is free of a condition on its start.
 */
final class AllocationFlow extends FlowMethod {
    private final AllocationGains gains;
    private final Field[] state;
    private final Field u;
    private final Field y;
    private final Field g;
    private final TileMap projection;
    private final Link prices;
    private final Link mismatches;
    private final @Nullable Link trackers;
    private final Sweep mismatch = this::mismatch;
    private final Sweep project = this::project;

    AllocationFlow(Setup setup, boolean free) {
        super(setup, setup.traits.smoothCosts(), Integrator.DOPRI5);
        gains = AllocationGains.read(setup, free);
        state = new Field[] {setup.start(), setup.state(), AllocationGains.trackerStart(setup, free)};
        u = setup.buffer();
        y = setup.buffer();
        g = setup.scratch();
        projection = setup.operators().restriction();
        prices = setup.laplacian();
        mismatches = setup.laplacian();
        trackers = free ? setup.laplacian() : null;
    }

    @Override
    public Field[] state() {
        return state;
    }

    @Override
    void send() {
        prices.send(at[1]);
        if (trackers != null) {
            trackers.send(at[2]);
        }
        setup.sweep(mismatch);
        mismatches.send(u);
    }

    private void mismatch(Tile tile) {
        projection.apply(tile, y, at[0]);
        if (trackers != null) {
            trackers.laplacian(tile, g);
        }
        tile.combine(u, 1, trackers == null ? at[2] : g, -1, y, 1, setup.demand());
    }

    @Override
    protected void rates(Tile tile) {
        tile.combine(rate[0], 1, y, -1, at[0], 1, at[1]);
        subgradient(tile, g, y, 1, 1, rate[0]);
        tile.combine(rate[0], 1, rate[0], -1, g);
        prices.laplacian(tile, g);
        tile.combine(rate[1], gains.k1(), u, -gains.k2(), g);
        mismatches.laplacian(tile, g);
        tile.affine(rate[2], -gains.k3(), g, 0);
    }

    @Override
    public double stableStep() {
        return gains.stableStep(setup, trackers != null, explicitCurvature(answer()));
    }

    @Override
    Integration.@Nullable Shortcut shortcut() {
        return trackers == null && integrator == Integrator.EULER ? FusedAllocation.of(setup, gains, state, u) : null;
    }

    @Override
    public Field answer() {
        setup.sweep(project);
        return y;
    }

    private void project(Tile tile) {
        projection.apply(tile, y, state[0]);
    }

    @Override
    Field multipliers(double now) {
        return state[1];
    }
}
