package org.kronflow.method;

import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Layout;
import org.kronflow.network.Channels;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;

/** With p = max(0, mu + g(x)): x' = 2 delta (P(x - df - dg'p - K lambda - K x) - x), lambda' = K x, mu' = delta (p - mu). */
final class PartialConsensusFlow extends FlowMethod {
    private final double delta;
    private final Field[] state;
    private final Link points;
    private final Link duals;
    private final Link probe;
    private final TileMap projection;
    private final @Nullable Batched conditions;
    private final Batched pullback;
    private final Gauge conditionGauge;

    /** The set's push at the last step, without which an implicit subgradient would not know of the set. */
    private final Field normal;

    private final Field force;
    private final Field g;
    private final Field p;
    private final Field zero;
    private final Field prices;
    private final Sweep price;

    PartialConsensusFlow(Setup setup) {
        super(setup, setup.traits.smoothCosts(), Integrator.DOPRI5);
        setup.theory.fixed().undirected().connected().convex();
        Layout layout = setup.layout;
        delta = setup.parameter(
                "delta",
                setup.parameters.has("delta") ? 0 : 1 + Mixing.largestEigenvalue(setup, Channels.Weighting.GIVEN, 400));
        Field mu = setup.state(Math.max(1, layout.conditions()));
        conditions = layout.conditions() > 0 ? setup.operators().conditions() : null;
        state = conditions == null
                ? new Field[] {setup.start(), setup.state(layout.shared())}
                : new Field[] {setup.start(), setup.state(layout.shared()), mu};
        points = setup.laplacian();
        duals = setup.laplacian();
        probe = setup.channels.probe(layout.shared(), Channels.Weighting.GIVEN);
        projection = setup.operators().projection();
        pullback = setup.operators().pullback();
        conditionGauge = Gauge.ofConditions(setup, mu, 1);
        normal = integrator == Integrator.PROX ? setup.state() : setup.domain.constant(0);
        force = setup.scratch();
        g = setup.scratch();
        p = setup.domain.scratch(mu.width());
        zero = setup.domain.constant(0);
        prices = setup.domain.field(layout.shared());
        price = tile -> {
            probe.laplacian(tile, prices);
            tile.affine(prices, -1, prices, 0);
        };
    }

    @Override
    public Field[] state() {
        return state;
    }

    @Override
    void send() {
        points.send(at[0]);
        duals.send(at[1]);
    }

    @Override
    protected void rates(Tile tile) {
        Field x = at[0];
        points.laplacian(tile, g);
        tile.copy(rate[1], g);
        duals.laplacian(tile, force);
        tile.combine(force, -1, force, -1, g);
        if (conditions != null) {
            conditions.apply(tile, p, x);
            tile.combine(p, 1, p, 1, at[2]);
            tile.max(p, p, zero);
            tile.combine(rate[2], delta, p, -delta, at[2]);
            pullback.apply(tile, g, x, p);
            tile.combine(force, 1, force, -1, g);
        }
        if (implicitStep > 0) {
            tile.combine(rate[0], 1, force, -1, normal);
        }
        subgradient(tile, g, x, 2 * delta, 1, rate[0]);
        tile.combine(force, 1, x, -1, g, 1, force);
        projection.apply(tile, g, force);
        if (implicitStep > 0) {
            tile.combine(normal, 1, force, -1, g);
        }
        tile.combine(rate[0], 2 * delta, g, -2 * delta, x);
    }

    @Override
    public double stableStep() {
        double stiffness = explicitCurvature(state[0]) + (conditions == null ? 0 : conditionGauge.curvature(state[0]));
        return 1 / (2 * Math.max(1, delta) * (1 + setup.channels.spectralBound(Channels.Weighting.GIVEN) + stiffness));
    }

    @Override
    public Field answer() {
        return state[0];
    }

    @Override
    Field multipliers(double now) {
        probe.send(state[1]);
        setup.sweep(price);
        return prices;
    }
}
