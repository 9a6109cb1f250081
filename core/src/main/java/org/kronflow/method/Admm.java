package org.kronflow.method;

import org.kronflow.algorithm.Method;
import org.kronflow.network.Channels;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileProx;
import org.kronflow.util.Text;

/**
 * Relaxed ADMM on the edges. Agent i minimises f(x) + rho deg |x|^2 / 2 - x . (the sum of z_ij), sends 2 rho x - z_ij,
 * and moves z_ij towards what it receives. A lost message leaves z_ij as it is, which does no harm.
 */
final class Admm implements Method {
    private final Setup setup;
    private final Network network;
    private final int shared;
    private final double rho;
    private final double relaxation;
    private final Field x;
    private final Field prices;
    private final Field steps;
    private final Field v;
    private final Mailbox mailbox;
    private final double[] z;
    private final TileProx prox;
    private final Sweep solve = this::solve;
    private final Sweep relax = this::relax;

    Admm(Setup setup) {
        this.setup = setup;
        setup.requireFixedUndirected();
        setup.theory.connected().convex();
        network = setup.network;
        shared = setup.layout.shared();
        x = setup.start();
        prices = setup.state();
        v = setup.scratch();
        double curvature = setup.curvature(x);
        double scale = curvature > 0
                ? Math.sqrt(curvature * Math.max(setup.traits.modulus(), curvature / 100))
                : Mixing.typicalCurvature(setup);
        rho = setup.parameter(
                "rho",
                2 * scale / Math.max(1, setup.channels.weights(Channels.Weighting.UNION)[0].arcs() / setup.agents()));
        relaxation = setup.parameter("alpha", 0.8);
        setup.theory.assume("alpha < 1", relaxation < 1, "alpha = " + Text.number(relaxation));
        steps = network.field(i -> 1 / (rho * Math.max(1, network.degree(i))));
        mailbox = setup.channels.mailbox((_, _) -> shared);
        z = new double[mailbox.total()];
        setup.ledger.state(mailbox.store(z));
        for (int i = 0; i < network.owned(); i++) {
            for (int k = network.start(i) * shared; k < network.start(i + 1) * shared; k++) {
                z[k] = rho * x.get(i, k % shared);
            }
        }
        prox = setup.prox();
    }

    @Override
    public void step() {
        setup.sweep(solve);
        mailbox.post();
        setup.sweep(relax);
    }

    private void solve(Tile tile) {
        tile.copy(v, x);
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int c = 0; c < shared && network.degree(i) > 0; c++) {
                double sum = 0;
                for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                    sum += z[arc * shared + c];
                }
                v.data()[v.offset(tile, c) + i - tile.from()] = sum * steps.get(i, 0);
            }
        }
        prox.apply(tile, x, v, steps);
        tile.combine(v, 1, v, -1, x);
        tile.divide(prices, v, steps);
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                for (int c = 0; c < shared; c++) {
                    mailbox.write(arc, c, 2 * rho * x.get(i, c) - z[arc * shared + c]);
                }
            }
        }
    }

    private void relax(Tile tile) {
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                if (!mailbox.arrived(i, arc)) {
                    continue;
                }
                for (int c = 0; c < shared; c++) {
                    z[arc * shared + c] += relaxation * (mailbox.read(arc, c) - z[arc * shared + c]);
                }
            }
        }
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
