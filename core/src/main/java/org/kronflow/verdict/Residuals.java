package org.kronflow.verdict;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Dense;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * The optimality conditions of allocation, consensus and feasibility. The families mirror each other: in allocation the
 * prices agree and the points balance; in consensus the points agree and the prices balance. Only the point and the
 * prices are taken from the method, and wrong prices can only make the residuals larger.
 */
public final class Residuals implements Criterion {
    private static final int SIZE = 0;
    private static final int DISTANCE = 1;
    private static final int PRICE_SIZE = 2;

    private final Layout layout;
    private final Domain domain;
    private final boolean allocation;
    private final boolean limited;
    private final @Nullable Stationarity stationarity;
    private final Violations violations;
    private final Batched value;
    private final Batched gradient;
    private final Field demand;
    private final double leastSize;
    private final IslandMeans prices;
    private final IslandMeans points;
    private final IslandMeans volumes;
    private final Totals totals;
    private final Field price;
    private final Field sharedPrice;
    private final Field part;
    private final Field spare;
    private final Field cost;
    /** The size of each component, against which it is judged. */
    private final Field scales;

    private final double[] largest;
    private final Totals extents;
    private final Sweep survey = this::survey;
    private final Sweep compare = this::compare;
    private final Sweep descend = this::descend;
    private Field x;
    private @Nullable Field multipliers;
    private double size;

    /** With {@code ofViolation}, the cost is replaced by the total violation. */
    public Residuals(Layout layout, Field demand, boolean ofViolation) {
        this.layout = layout;
        this.demand = demand;
        domain = layout.domain();
        allocation = layout.coupling() == Coupling.BALANCE;
        limited = !allocation && (layout.traits().hasSets() || layout.conditions() > 0);
        boolean costless = layout.goal() == Goal.FEASIBLE_POINT;
        stationarity = costless && !ofViolation ? null : new Stationarity(layout, ofViolation);
        violations = new Violations(layout);
        value = costless || ofViolation
                ? layout.operators().violation(true)
                : layout.operators().value(Batch.Part.WHOLE);
        gradient = layout.operators().gradient(Batch.Part.WHOLE);
        leastSize = 1e-3 * Math.min(1, layout.traits().startScale());
        int n = layout.shared();
        prices = new IslandMeans(layout, n);
        points = new IslandMeans(layout, n);
        volumes = new IslandMeans(layout, n);
        totals = new Totals(domain, 1, 3);
        price = domain.scratch(layout.width());
        sharedPrice = price.slice(0, n);
        part = domain.scratch(n);
        spare = domain.scratch(n);
        cost = domain.scratch(1);
        scales = domain.constant(new double[layout.width()]);
        largest = new double[layout.width()];
        extents = new Totals(domain, 0, layout.width());
        x = price;
    }

    /** The mean prices at the last assessment. */
    @Override
    public IslandMeans prices() {
        return prices;
    }

    /** Without multipliers, the costs' own gradients stand in for them. */
    @Override
    public void assess(Field point, @Nullable Field estimate, Assessment into) {
        x = point;
        multipliers = estimate;
        domain.sweep(survey);
        totals.collect();
        prices.collect();
        points.collect();
        volumes.collect();
        extents.collect();
        size = Math.max(totals.max(SIZE), leastSize);
        into.objective = totals.sum(0);
        into.magnitude = Math.max(totals.max(SIZE), estimate == null ? 0 : totals.max(PRICE_SIZE));
        // One large component must not hide a conflict between the limits on a small one.
        double yardstick = limited ? Math.min(size, Math.max(1, 1e-4 * size)) : size;
        into.feasibility = Math.min(1, totals.max(DISTANCE) / yardstick);
        if (into.blownUp()) {
            into.stationarity = into.feasibility = into.consensus = into.gap = into.costError = Double.NaN;
            return;
        }
        for (int c = 0; c < largest.length; c++) {
            largest[c] = Assessment.ownScale(extents.max(c), size);
        }
        domain.setConstant(scales, largest);
        domain.sweep(compare);
        totals.collect();
        double spread = totals.max(0);
        double disagreement = Math.max(spread / yardstick, totals.max(1));
        double coupling = allocation ? imbalance(into) : Math.abs(totals.sum(0));
        if (stationarity == null) {
            into.consensus = disagreement;
            return;
        }
        double costScale = stationarity.collectScales(size, into.rough);
        into.consensus = allocation ? spread / stationarity.slopeScale() : disagreement;
        domain.sweep(descend);
        into.stationarity = stationarity.collectResidual();
        into.setCostError(
                stationarity.costError() + coupling,
                stationarity.costErrorAtZero() + coupling,
                costScale,
                layout.problem().agents());
    }

    private void survey(Tile tile) {
        value.apply(tile, cost, x);
        totals.add(tile, 0, tile.sum(cost, 0));
        for (int c = 0; c < largest.length; c++) {
            double extent = Dense.maxAbs(x.data(), x.offset(tile, c), tile.count());
            extents.raise(tile, c, extent);
            totals.raise(tile, SIZE, extent);
        }
        totals.raise(tile, DISTANCE, violations.largest(tile, x));
        loadEstimate(tile);
        totals.raise(tile, PRICE_SIZE, tile.maxAbs(sharedPrice));
        prices.add(tile, sharedPrice);
        tile.combine(part, 1, x, -1, demand);
        points.add(tile, part);
        tile.abs(part, x);
        tile.abs(spare, demand);
        tile.max(part, part, spare);
        volumes.add(tile, part);
    }

    private void loadEstimate(Tile tile) {
        if (multipliers == null) {
            gradient.apply(tile, price, x);
        } else {
            tile.copy(sharedPrice, multipliers);
        }
    }

    /** Prices that meet their own condition exactly: all equal, or adding up to zero. Private components have none. */
    private void loadPrice(Tile tile) {
        loadEstimate(tile);
        tile.combine(part, 1, sharedPrice, -1, prices.field());
        tile.fill(price, 0);
        tile.copy(sharedPrice, allocation ? prices.field() : part);
    }

    private void compare(Tile tile) {
        loadPrice(tile);
        if (!allocation) {
            tile.combine(part, 1, x, -1, points.field());
            totals.add(tile, 0, tile.dot(part, sharedPrice));
            tile.divide(spare, part, scales);
            totals.raise(tile, 1, tile.maxAbs(spare));
        }
        totals.raise(tile, 0, tile.maxAbs(part));
        if (stationarity != null) {
            stationarity.measure(tile, x, price, size);
        }
    }

    private void descend(Tile tile) {
        loadPrice(tile);
        requireNonNull(stationarity).step(tile, x, price, scales);
    }

    /** Counts each island's imbalance against feasibility, and returns what it is worth at the price. */
    private double imbalance(Assessment into) {
        double worth = 0;
        for (int island = 0; island < points.islands(); island++) {
            for (int c = 0; c < layout.shared(); c++) {
                double excess = Math.abs(points.mean(island, c));
                into.feasibility = Math.max(
                        into.feasibility, excess / Math.max(volumes.mean(island, c), leastSize / points.size(island)));
                worth += excess * points.size(island) * Math.abs(prices.mean(island, c));
            }
        }
        return worth;
    }
}
