package org.kronflow.verdict;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;

/**
 * The optimum of an allocation with piecewise quadratic costs in boxes. Each resource of each island has a price of
 * its own, found by bisection over all doubles; the dual function there is the optimum, in any units.
 */
final class PriceSearch {
    /** A prox with this step is an argmin. */
    private static final double ENDLESS = 0x1p400;

    /** The rounding of an optimum, as a share of its terms; one within so many roundings is zero. */
    private static final double ROUNDING = 1e-14;

    private static final double ZERO_IN_ROUNDINGS = 1e4;
    /** Prices are sought up to this size, and an amount near it means that the problem is unbounded. */
    private static final double HIGHEST_PRICE = 1e60;

    private static final double ENDLESS_AMOUNT = 1e50;
    /** An optimum whose terms are this small beside the cost's scale is zero: the prices then lie at the least doubles. */
    private static final double VANISHING = 1e-24;
    /** An island is judged against no less than this share of all, since its own cost may vanish. */
    private static final double LEAST_ISLAND = 1e-12;

    private final Layout layout;
    private final Field demand;
    private final int n;
    private final Batched argmin;
    private final Batched value;
    private final IslandMeans excess;
    private final Totals totals;
    private final Field price;
    private final Field amount;
    private final Field work;
    private final Field cost;
    private final Field size;
    private final double[] prices;

    /** Each island's mean cost, and the mean size of its terms. */
    private final IslandMeans costs;

    private final Field costAndSize;
    /** For each island: its optimum, and the size of that sum's terms. */
    private final double[] optima;

    private final double[] sizes;
    private final boolean bounded;

    PriceSearch(Layout layout, Field demand) {
        this.layout = layout;
        this.demand = demand;
        n = layout.width();
        Domain domain = layout.domain();
        argmin = layout.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.COLD);
        value = layout.operators().value(Batch.Part.WHOLE);
        excess = new IslandMeans(layout, n);
        totals = new Totals(domain, 0, 1);
        costs = new IslandMeans(layout, 2);
        costAndSize = domain.scratch(2);
        price = domain.scratch(n);
        amount = domain.scratch(n);
        work = domain.scratch(n);
        cost = costAndSize.slice(0, 1);
        size = costAndSize.slice(1, 1);
        prices = new double[excess.islands() * n];
        long[] low = new long[prices.length];
        long[] high = new long[prices.length];
        Arrays.fill(high, Double.doubleToLongBits(HIGHEST_PRICE));
        Arrays.fill(low, -high[0]);
        double[] atLow = new double[prices.length];
        double[] atHigh = new double[prices.length];
        for (int halving = 0; halving < 65; halving++) {
            Arrays.setAll(prices, k -> ordered((low[k] >> 1) + (high[k] >> 1) + (low[k] & high[k] & 1)));
            respond();
            for (int k = 0; k < prices.length; k++) {
                double over = excess.mean(k / n, k % n);
                long middle = (low[k] >> 1) + (high[k] >> 1) + (low[k] & high[k] & 1);
                (over > 0 ? high : low)[k] = middle;
                (over > 0 ? atHigh : atLow)[k] = Math.abs(over) + Double.MIN_NORMAL;
            }
        }
        // At a straight cost with no bound, only one of two adjacent prices has an answer.
        Arrays.setAll(
                prices,
                k -> atLow[k] == 0 || atHigh[k] == 0 ? Double.NaN : ordered(atLow[k] <= atHigh[k] ? low[k] : high[k]));
        respond();
        optima = islandTotals(0);
        sizes = islandTotals(1);
        bounded = totals.max(0) < ENDLESS_AMOUNT;
    }

    /** The doubles in ascending order, numbered from zero. */
    private static double ordered(long number) {
        return Math.copySign(Double.longBitsToDouble(Math.abs(number)), (double) number);
    }

    private void respond() {
        layout.domain().sweep(tile -> {
            excess.spread(tile, price, prices);
            tile.affine(work, ENDLESS, price, 0);
            argmin.apply(tile, amount, work, ENDLESS);
            value.apply(tile, cost, amount);
            tile.combine(work, 1, amount, -1, demand);
            excess.add(tile, work);
            totals.raise(tile, 0, tile.maxAbs(amount));
            tile.dotEach(size, price, work);
            tile.combine(cost, 1, cost, -1, size);
            tile.abs(size, cost);
            costs.add(tile, costAndSize);
        });
        costs.collect();
        excess.collect();
        totals.collect();
    }

    private double[] islandTotals(int component) {
        return IntStream.range(0, costs.islands())
                .mapToDouble(k -> costs.mean(k, component) * costs.size(k))
                .toArray();
    }

    boolean hasOptimum() {
        return bounded && Double.isFinite(Arrays.stream(optima).sum());
    }

    /** Raises the gap to the answer's error: in all, and on each island against its own cost. */
    void measure(Field answer, Assessment into) {
        double optimum = Arrays.stream(optima).sum();
        double terms = Arrays.stream(sizes).sum();
        boolean zero = Math.abs(optimum) <= ZERO_IN_ROUNDINGS * ROUNDING * terms || terms <= VANISHING * into.costScale;
        into.raiseGap(
                Math.abs(into.objective - optimum) - ROUNDING * terms,
                zero ? 0 : optimum,
                layout.problem().agents());
        if (optima.length > 1 && !zero) {
            layout.domain().sweep(tile -> {
                value.apply(tile, cost, answer);
                costs.add(tile, costAndSize);
            });
            costs.collect();
            double[] own = islandTotals(0);
            for (int k = 0; k < own.length; k++) {
                into.gap = Math.max(into.gap, Math.abs(own[k] - optima[k]) / Math.max(sizes[k], LEAST_ISLAND * terms));
            }
        }
    }
}
