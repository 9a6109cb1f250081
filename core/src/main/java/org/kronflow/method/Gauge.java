package org.kronflow.method;

import org.kronflow.layout.Batched;
import org.kronflow.layout.Curvature;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.TileMap;

/** The largest curvature of a gradient over all agents. A maximum is exact, so ranks and threads cannot change it. */
final class Gauge {
    private final Domain domain;
    private final Totals totals;
    private final Sweep measure;
    private Field x;

    Gauge(Setup setup, TileMap gradient) {
        this(setup, gradient, (_, _, _) -> {});
    }

    /** {@code prepare} sees each tile and the point first. */
    Gauge(Setup setup, TileMap gradient, TileMap prepare) {
        domain = setup.domain;
        totals = new Totals(domain, 0, 1);
        x = setup.demand();
        Curvature curvature = new Curvature(domain, setup.layout.width());
        measure = tile -> {
            prepare.apply(tile, x, x);
            totals.raise(tile, 0, curvature.largest(tile, gradient, x));
        };
    }

    double curvature(Field point) {
        x = point;
        domain.sweep(measure);
        totals.collect();
        return totals.max(0);
    }

    /**
     * For the constraints' term in a Lagrangian: its curvature at the multipliers, plus the squared slope, as if every
     * constraint were active with a penalty of this weight.
     */
    static Gauge ofConditions(Setup setup, Field multipliers, double penalty) {
        Batched conditions = setup.operators().conditions();
        Batched pullback = setup.operators().pullback();
        Field offset = setup.domain.scratch(multipliers.width());
        Field weights = setup.domain.scratch(multipliers.width());
        return new Gauge(
                setup,
                (tile, out, x) -> {
                    conditions.apply(tile, weights, x);
                    tile.combine(weights, penalty, weights, 1, offset);
                    pullback.apply(tile, out, x, weights);
                },
                (tile, _, x) -> {
                    conditions.apply(tile, weights, x);
                    tile.abs(offset, weights);
                    tile.combine(offset, 1, multipliers, -penalty / 2, weights, penalty / 2, offset);
                });
    }
}
