package org.kronflow.power;

import org.kronflow.kernel.Dense;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.network.Network;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.residual.Assessment;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** Judges a power flow by its duality gap. The unknowns and the multipliers are those of the whole grid, on every rank. */
final class PowerResiduals {
    final Field outputs;
    final IslandMeans prices;

    private final Network network;
    private final Domain domain;
    private final PowerSystem system;
    private final Batched prox;
    private final Batched value;
    private final Field busPrices;
    private final Field pulled;
    private final Field best;
    private final Field costs;
    private final Totals totals;
    private final Sweep respond = this::respond;
    private double reach;

    PowerResiduals(Layout layout, PowerSystem system) {
        this.system = system;
        network = layout.network();
        domain = layout.domain();
        outputs = domain.field(1);
        busPrices = domain.field(1);
        pulled = domain.scratch(1);
        best = domain.scratch(1);
        costs = domain.scratch(1);
        prox = layout.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.COLD);
        value = layout.operators().value(Batch.Part.WHOLE);
        prices = new IslandMeans(layout, 1);
        totals = new Totals(domain, 2, 0);
    }

    void assess(double[] z, double[] y, Assessment into) {
        double power = Math.max(
                1e-9, Math.max(Dense.maxAbs(z, 0, system.angle(0)), Dense.maxAbs(system.target, 0, system.buses)));
        double price = Dense.maxAbs(y, 0, system.buses);
        double mismatch = 0;
        double worth = 0;
        for (int i = 0; i < y.length; i++) {
            double miss = system.target[i] - system.rows.dot(i, z, 0, 1);
            // A line's law is judged in MW.
            double inPower = miss == 0 || i < system.buses
                    ? miss
                    : miss * system.lines.get(i - system.buses).susceptance() / system.angleUnit;
            mismatch = Math.max(mismatch, Math.abs(inPower));
            worth += miss * y[i];
        }
        for (int i = 0; i < network.owned(); i++) {
            outputs.set(i, 0, z[network.id(i)]);
            busPrices.set(i, 0, y[system.grid.busOfAgent().get(network.id(i))]);
        }
        reach = 1e6 * power / Math.max(price, 1e-9);
        domain.sweep(respond);
        totals.collect();
        prices.collect();
        into.objective = totals.sum(0);
        double regret = Math.max(0, totals.sum(1));
        double unbalanced = 0;
        double drift = 0;
        for (int j = system.agents; j < system.unknowns; j++) {
            double pull = system.columns.dot(j, y, 0, 1);
            double bound = pull > 0 ? system.upper[j] : system.lower[j];
            // A pull towards a bound that is absent or far off is judged as a residual, and by what it adds to the gap
            // here.
            boolean near = Math.abs(bound - z[j]) < 1e-2 * power;
            regret += near ? pull * (bound - z[j]) : 0;
            drift += near ? 0 : Math.abs(pull * z[j]);
            unbalanced = near ? unbalanced : Math.max(unbalanced, Math.abs(pull));
        }
        into.feasibility = mismatch / power;
        into.stationarity = Assessment.share(unbalanced, Math.max(price, 1e-9));
        into.consensus = 0;
        into.costError = Math.abs(regret) + Math.abs(worth) + drift;
        into.gap = Assessment.share(
                into.costError, Math.max(Math.abs(into.objective), Math.max(1e-3 * price, 1e-6) * power));
        into.magnitude = Math.max(power, price);
        into.proved = true;
    }

    /** Adds up the cost, and what the agents would gain by answering their buses' prices as they please. */
    private void respond(Tile tile) {
        prices.add(tile, busPrices);
        value.apply(tile, costs, outputs);
        double cost = tile.sum(costs, 0);
        tile.combine(pulled, 1, outputs, reach, busPrices);
        prox.apply(tile, best, pulled, reach);
        value.apply(tile, costs, best);
        tile.combine(best, 1, best, -1, outputs);
        totals.add(tile, 0, cost);
        totals.add(tile, 1, cost - tile.sum(costs, 0) + tile.dot(best, busPrices));
    }
}
