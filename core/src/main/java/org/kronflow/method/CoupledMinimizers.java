package org.kronflow.method;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.algorithm.Integrator;
import org.kronflow.kernel.Dense;
import org.kronflow.layout.Batched;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Laplacian;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Tile;

/**
 * Copies on a chain: z' = -((eta / q) dU(z) + Gamma z + m) and m' = L z, where m stands for G lambda and L = G G'. The
 * last copy also gets -dh (gamma h + nu), with nu' = h.
 */
final class CoupledMinimizers extends FlowMethod {
    private final double drive;
    private final double[] gammas;
    private final Field[] state;
    private final Laplacian penalty;
    private final Link copies;
    private final @Nullable Batched equalities;
    private final Batched pullback;
    private final Gauge conditionGauge;
    private final Field isLast;
    private final Field g;
    private final Field h;
    private final GlobalResiduals residuals;

    CoupledMinimizers(Setup setup) {
        super(setup, true, Integrator.RKC);
        setup.require(
                setup.traits.smoothCosts() && setup.traits.smoothConditions(),
                "needs a smooth cost and smooth equalities, with no abs, max or norm");
        setup.require(!setup.settings.impairments().any(), "runs on one machine's copies, not on an imperfect network");
        int q = setup.agents();
        Network network = setup.network;
        double eta = setup.parameter("eta", 40);
        drive = eta / q;
        boolean constrained = setup.layout.conditions() > 0;
        boolean oneMore = constrained
                && setup.settings.parameters().getOrDefault("gamma", "").split(",", -1).length == q;
        gammas = setup.parameters.list("gamma", oneMore ? q : q - 1, 100);
        if (Arrays.stream(gammas).anyMatch(gamma -> gamma <= 0)) {
            throw new InputException("parameter gamma must be positive");
        }
        penalty = new Laplacian(
                network,
                ArcWeights.from(
                        network,
                        (i, arc) -> gammas[
                                Math.min(
                                        gammas.length - 1,
                                        Math.min(network.id(i), network.id(network.neighbour(arc))))]));
        Field nu = setup.state(Math.max(1, setup.layout.conditions()));
        state = constrained
                ? new Field[] {setup.start(), setup.state(), nu}
                : new Field[] {setup.start(), setup.state()};
        copies = setup.laplacian();
        equalities = constrained ? setup.operators().conditions() : null;
        pullback = setup.operators().pullback();
        conditionGauge = Gauge.ofConditions(setup, nu, gammas[gammas.length - 1]);
        isLast = network.field(i -> network.id(i) == q - 1 ? 1 : 0);
        g = setup.scratch();
        h = setup.domain.scratch(nu.width());
        residuals = new GlobalResiduals(setup, state[0], nu, eta, penalty);
        CoupledTheory.check(setup, residuals, penalty, drive);
    }

    @Override
    public Field[] state() {
        return state;
    }

    @Override
    void send() {
        copies.send(at[0]);
    }

    @Override
    protected void rates(Tile tile) {
        copies.laplacian(tile, rate[1]);
        if (gammas.length == 1) {
            tile.combine(rate[0], -gammas[0] / drive, rate[1], -1 / drive, at[1]);
        } else {
            penalty.apply(tile, g, at[0], g.width());
            tile.combine(rate[0], -1 / drive, g, -1 / drive, at[1]);
        }
        if (equalities != null) {
            equalities.apply(tile, h, at[0]);
            tile.multiply(rate[2], h, isLast);
            tile.combine(h, gammas[gammas.length - 1], rate[2], 1, at[2]);
            pullback.apply(tile, g, at[0], h);
            tile.combine(rate[0], 1, rate[0], -1 / drive, g);
        }
        subgradient(tile, g, at[0], drive, 1, rate[0]);
        tile.combine(rate[0], drive, rate[0], -drive, g);
    }

    @Override
    public double stableStep() {
        double stiffness = 4 * Dense.maxAbs(gammas, 0, gammas.length)
                + 2
                + drive * explicitCurvature(state[0])
                + (equalities == null ? 0 : conditionGauge.curvature(state[0]));
        double softest = gammas[0];
        for (double gamma : gammas) {
            softest = Math.min(softest, gamma);
        }
        return Math.min(1 / stiffness, softest / 2);
    }

    @Override
    GlobalResiduals ownResiduals() {
        return residuals;
    }

    @Override
    public Field answer() {
        return state[0];
    }

    @Override
    Field multipliers(double now) {
        return state[1];
    }
}
