package org.kronflow.method;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.kronflow.algorithm.Evidence;
import org.kronflow.kernel.Dense;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.layout.PowerSystem;
import org.kronflow.network.Network;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * Judges a power flow by its duality gap, island by island, and each bus and line in its own scale. The unknowns and the
 * multipliers are those of the whole grid, on every rank.
 */
final class PowerResiduals {
    /** An agent's best answer is a prox whose step is this many times its island's power over its price. */
    private static final double REACH = 1e6;
    /** An equation is judged against its island's largest power, but no more than so many times its own terms. */
    private static final double OWN_TERMS = 1e3;
    /** A bound within this share of the island's power adds to the gap. A pull towards a farther one is a residual. */
    private static final double NEAR = 1e-2;
    /** A power or a price below this, in MW or per MWh, counts as none. */
    private static final double NOTHING = 1e-9;
    /** A cost that vanishes is replaced by this share of the price times the power, at a price of at least as much. */
    private static final double LEAST_COST = 1e-3;

    final Field outputs;
    final IslandMeans prices;
    private final Layout layout;
    private final PowerSystem system;
    private final Batched prox;
    private final Batched value;
    private final Field busPrices;
    private final Field reaches;
    private final Field pulled;
    private final Field best;
    /** Each agent's cost, and what it would gain by answering its bus's price as it pleased. */
    private final Field costAndRegret;

    private final Field cost;
    private final Field regret;
    private final IslandMeans sums;
    private final Sweep respond = this::respond;
    private final int[] rowIslands;
    private final int[] columnIslands;
    /** For each island: its least load or limit, its largest power and price, and the error of its cost. */
    private final double[] least;

    private final double[] power;
    private final double[] price;
    private final double[] error;

    PowerResiduals(Layout layout, PowerSystem system) {
        this.layout = layout;
        this.system = system;
        Domain domain = layout.domain();
        outputs = domain.field(1);
        busPrices = domain.field(1);
        reaches = domain.field(1);
        pulled = domain.scratch(1);
        best = domain.scratch(1);
        costAndRegret = domain.scratch(2);
        cost = costAndRegret.slice(0, 1);
        regret = costAndRegret.slice(1, 1);
        prox = layout.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.COLD);
        value = layout.operators().value(Batch.Part.WHOLE);
        prices = new IslandMeans(layout, 1);
        sums = new IslandMeans(layout, 2);
        rowIslands = Arrays.stream(system.rowAgents())
                .map(layout.components()::label)
                .toArray();
        columnIslands = Arrays.stream(system.columnAgents())
                .map(layout.components()::label)
                .toArray();
        power = new double[sums.islands()];
        price = new double[sums.islands()];
        error = new double[sums.islands()];
        least = new double[sums.islands()];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        IntStream.range(0, system.buses).forEach(bus -> lower(rowIslands[bus], system.target[bus]));
        IntStream.range(0, system.angle(0)).forEach(j -> lower(columnIslands[j], system.upper[j]));
    }

    private void lower(int island, double amount) {
        least[island] = amount == 0 ? least[island] : Math.min(least[island], Math.abs(amount));
    }

    void assess(double[] z, double[] y, Assessment into) {
        measureIslands(z, y);
        Network network = layout.network();
        for (int i = 0; i < network.owned(); i++) {
            int id = network.id(i);
            outputs.set(i, 0, z[id]);
            busPrices.set(i, 0, y[system.grid.busOfAgent().get(id)]);
            reaches.set(i, 0, REACH * power[columnIslands[id]] / price[columnIslands[id]]);
        }
        layout.domain().sweep(respond);
        sums.collect();
        prices.collect();
        into.feasibility = mismatch(z, y);
        into.stationarity = unbalancedPull(z, y);
        into.consensus = 0;
        into.objective = 0;
        into.gap = 0;
        for (int k = 0; k < error.length; k++) {
            double total = sums.mean(k, 0) * sums.size(k);
            double scale = Math.max(Math.abs(total), LEAST_COST * Math.max(price[k], LEAST_COST) * power[k]);
            into.objective += total;
            into.gap = Math.max(into.gap, (error[k] + Math.max(0, sums.mean(k, 1) * sums.size(k))) / scale);
        }
        into.magnitude = Math.max(Dense.maxAbs(power, 0, power.length), Dense.maxAbs(price, 0, price.length));
        into.evidence = Evidence.BOUND;
    }

    private void measureIslands(double[] z, double[] y) {
        Arrays.fill(power, NOTHING);
        Arrays.fill(price, NOTHING);
        for (int j = 0; j < system.angle(0); j++) {
            power[columnIslands[j]] = Math.max(power[columnIslands[j]], Math.abs(z[j]));
        }
        for (int bus = 0; bus < system.buses; bus++) {
            power[rowIslands[bus]] = Math.max(power[rowIslands[bus]], Math.abs(system.target[bus]));
            price[rowIslands[bus]] = Math.max(price[rowIslands[bus]], Math.abs(y[bus]));
        }
        for (int k = 0; k < power.length; k++) {
            // An island without load carries no power, and its capacities give the scale.
            power[k] = Math.max(power[k], Double.isFinite(least[k]) ? least[k] : 0);
        }
    }

    /** The largest relative miss of a bus's balance or a line's law. What the misses are worth becomes the first error. */
    private double mismatch(double[] z, double[] y) {
        Arrays.fill(error, 0);
        double worst = 0;
        for (int i = 0; i < y.length; i++) {
            int island = rowIslands[i];
            double miss = system.target[i] - system.rows.dot(i, z, 0, 1);
            double terms = Math.abs(i < system.buses ? system.target[i] : z[system.flow(i - system.buses)]);
            for (int p = system.rows.start(i); p < system.rows.start(i + 1) && i < system.buses; p++) {
                terms += Math.abs(z[system.rows.column(p)]);
            }
            // A line's law is judged in MW.
            double inPower = miss == 0 || i < system.buses
                    ? miss
                    : miss * system.lines.get(i - system.buses).susceptance() / system.angleUnit;
            worst = Math.max(
                    worst, Math.abs(inPower) / Math.min(power[island], OWN_TERMS * Math.max(terms, least[island])));
            error[island] += miss * y[i];
        }
        for (int k = 0; k < error.length; k++) {
            error[k] = Math.abs(error[k]);
        }
        return worst;
    }

    /** The largest pull on a flow or an angle that no near bound holds. Every pull adds to the error. */
    private double unbalancedPull(double[] z, double[] y) {
        double worst = 0;
        for (int j = system.agents; j < system.unknowns; j++) {
            int island = columnIslands[j];
            double pull = system.columns.dot(j, y, 0, 1);
            double bound = pull > 0 ? system.upper[j] : system.lower[j];
            boolean near = Math.abs(bound - z[j]) < NEAR * power[island];
            error[island] += Math.abs(pull * (near ? bound - z[j] : z[j]));
            worst = near ? worst : Math.max(worst, Math.abs(pull) / price[island]);
        }
        return worst;
    }

    private void respond(Tile tile) {
        prices.add(tile, busPrices);
        value.apply(tile, cost, outputs);
        tile.multiplyAdd(pulled, outputs, 1, busPrices, reaches);
        prox.apply(tile, best, pulled, reaches);
        value.apply(tile, regret, best);
        tile.combine(regret, 1, cost, -1, regret);
        tile.combine(best, 1, best, -1, outputs);
        tile.multiplyAdd(regret, regret, 1, best, busPrices);
        sums.add(tile, costAndRegret);
    }
}
