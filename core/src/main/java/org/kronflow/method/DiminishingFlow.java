package org.kronflow.method;

import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.algorithm.Integrator;
import org.kronflow.kernel.Proximal;
import org.kronflow.layout.Batched;
import org.kronflow.network.Channels;
import org.kronflow.problem.Family;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;
import org.kronflow.util.Text;

/**
 * The flows whose local force fades as b(t) = a0 / (t + b0), so that they bear directed and switching graphs. For
 * feasibility x' = -L x - b d max(0, g). For a saddle point x' = -L x - b (df + dg'z), and z' = b g within [0, zmax].
 */
final class DiminishingFlow extends FlowMethod {
    private final DoubleUnaryOperator gain;
    private final double zMax;
    private final Field[] state;
    private final Link points;
    private final Link probe;
    private final @Nullable Batched conditions;
    private final @Nullable TileMap projection;
    private final Batched pullback;
    private final Gauge conditionGauge;
    private final Field g;
    private final Field zero;
    private final Field ceiling;
    private final Field prices;
    private final Sweep price;
    private double b;
    private double observedGain;

    DiminishingFlow(Setup setup, @Nullable DoubleUnaryOperator ownGain) {
        super(setup, setup.family() != Family.FEASIBILITY && setup.traits.smoothCosts(), Integrator.DOPRI5);
        setup.theory.balanced().connected().convex();
        boolean saddle = setup.family() != Family.FEASIBILITY;
        double a0 = ownGain != null ? 0 : setup.parameter("a0", saddle ? 1.3 : 0.9);
        double b0 = ownGain != null ? 0 : setup.parameter("b0", saddle ? 0.125 : 5);
        gain = ownGain != null ? ownGain : t -> a0 / (t + b0);
        zMax = saddle ? setup.parameter("zmax", 50) : 0;
        Field z = setup.state(Math.max(1, setup.layout.conditions()));
        conditions = saddle && setup.layout.conditions() > 0 ? setup.operators().conditions() : null;
        state = conditions == null ? new Field[] {setup.start()} : new Field[] {setup.start(), z};
        projection = setup.traits.hasSets() ? setup.operators().projection() : null;
        pullback = setup.operators().pullback();
        conditionGauge = Gauge.ofConditions(setup, z, 1);
        points = setup.laplacian();
        probe = setup.channels.probe(setup.layout.shared(), Channels.Weighting.GIVEN);
        g = setup.scratch();
        zero = setup.domain.constant(0);
        ceiling = setup.domain.constant(zMax);
        prices = setup.domain.field(setup.layout.shared());
        price = tile -> {
            probe.laplacian(tile, prices);
            tile.affine(prices, -1 / observedGain, prices, 0);
        };
    }

    @Override
    public Field[] state() {
        return state;
    }

    @Override
    void send() {
        b = gain.applyAsDouble(time);
        if (!(b > 0 && Double.isFinite(b))) {
            throw new InputException(
                    "b(t) must be positive and finite, but b(" + Text.number(time) + ") is " + Text.number(b));
        }
        points.send(at[0]);
    }

    @Override
    protected void rates(Tile tile) {
        points.laplacian(tile, rate[0]);
        if (conditions != null) {
            tile.clamp(rate[1], at[1], zero, ceiling);
            pullback.apply(tile, g, at[0], rate[1]);
            tile.combine(rate[0], 1, rate[0], b, g);
            conditions.apply(tile, rate[1], at[0]);
            for (int c = 0; c < at[1].width(); c++) {
                Proximal.tangent(
                        rate[1].data(),
                        rate[1].offset(tile, c),
                        b,
                        at[1].data(),
                        at[1].offset(tile, c),
                        zMax,
                        tile.count());
            }
        }
        subgradient(tile, g, at[0], b, -1 / b, rate[0]);
        tile.combine(rate[0], -1, rate[0], -b, g);
    }

    @Override
    protected boolean confined() {
        return conditions != null || projection != null;
    }

    @Override
    protected void confine(Tile tile, Field[] next) {
        if (conditions != null) {
            tile.clamp(next[1], next[1], zero, ceiling);
        }
        if (projection != null) {
            projection.apply(tile, g, next[0]);
            tile.copy(next[0], g);
        }
    }

    @Override
    boolean steadyStep() {
        return false;
    }

    @Override
    public double stableStep() {
        boolean explicitConditions = conditions != null || integrator != Integrator.PROX;
        double stiffness =
                1 + explicitCurvature(state[0]) + (explicitConditions ? conditionGauge.curvature(state[0]) : 0);
        return 1
                / (2 * setup.channels.spectralBound(Channels.Weighting.GIVEN)
                        + 4 * gain.applyAsDouble(time) * stiffness
                        + 1);
    }

    @Override
    public Field answer() {
        return state[0];
    }

    @Override
    Field multipliers(double now) {
        observedGain = gain.applyAsDouble(now);
        probe.send(state[0]);
        setup.sweep(price);
        return prices;
    }
}
