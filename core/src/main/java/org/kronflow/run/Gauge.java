package org.kronflow.run;

import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.TileMap;
import org.kronflow.verdict.Curvature;

/** The largest curvature of a gradient over all agents. A maximum is exact, so ranks and threads cannot change it. */
public final class Gauge {
    private final Domain domain;
    private final Totals totals;
    private final Sweep measure;
    private Field x;

    Gauge(Assembly assembly, TileMap gradient) {
        this(assembly, gradient, (_, _, _) -> {});
    }

    /** {@code prepare} sees each tile and the point first. */
    Gauge(Assembly assembly, TileMap gradient, TileMap prepare) {
        domain = assembly.domain;
        totals = new Totals(domain, 0, 1);
        x = assembly.demand();
        Curvature curvature = new Curvature(domain, assembly.layout.width());
        measure = tile -> {
            prepare.apply(tile, x, x);
            totals.raise(tile, 0, curvature.largest(tile, gradient, x));
        };
    }

    /** For the cost's smooth terms. */
    public static Gauge ofCost(Assembly assembly) {
        return new Gauge(assembly, assembly.layout.operators().gradient(Batch.Part.SMOOTH));
    }

    public double curvature(Field point) {
        x = point;
        domain.sweep(measure);
        totals.collect();
        return totals.max(0);
    }

    /**
     * For the constraints' term in a Lagrangian: its curvature at the multipliers, plus the squared slope, as if every
     * constraint were active with a penalty of this weight.
     */
    public static Gauge ofConditions(Assembly assembly, Field multipliers, double penalty) {
        Batched conditions = assembly.layout.operators().conditions();
        Batched pullback = assembly.layout.operators().pullback();
        Field offset = assembly.domain.scratch(multipliers.width());
        Field weights = assembly.domain.scratch(multipliers.width());
        return new Gauge(
                assembly,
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
