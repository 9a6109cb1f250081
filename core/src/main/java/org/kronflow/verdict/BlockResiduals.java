package org.kronflow.verdict;

import java.util.stream.IntStream;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Blocks;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.parallel.Halo;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * The optimality conditions of a partitioned problem, at the point made of the owners' blocks. With prices that add up
 * to zero over each block's holders, the sum of the local minima is a lower bound on the optimum.
 */
public final class BlockResiduals {
    private static final int OBJECTIVE = 0;
    private static final int BOUND = 1;
    private static final int ERROR = 2;
    private static final int SCALE = 3;
    private static final int BEYOND = 4;

    private final Layout layout;
    private final Network network;
    private final Blocks blocks;
    private final Batched value;
    private final Batched gradient;
    private final Batched violation;
    private final Batched violationGradient;
    private final Batched argmin;
    private final Mailbox mailbox;
    private final Halo halo;
    private final Totals totals;
    private final boolean certified;
    private final double leastSize;
    private final Field x;
    private final double[] prices;
    private final double[][] points;
    private final double[][] pulls;
    private final double[][] results;
    private final Sweep survey = this::survey;
    private final Sweep test = this::test;
    private double[] copies = new double[0];
    private double size;
    private double slope;
    private double reach;

    /** With {@code ofViolation}, the cost is replaced by the total violation. */
    public BlockResiduals(Layout layout, Blocks blocks, boolean ofViolation) {
        this.layout = layout;
        this.blocks = blocks;
        network = layout.network();
        Operators operators = layout.operators();
        violation = operators.violation(true);
        violationGradient = operators.violationGradient(true);
        value = ofViolation ? violation : operators.value(Batch.Part.WHOLE);
        gradient = ofViolation ? violationGradient : operators.gradient(Batch.Part.WHOLE);
        argmin = ofViolation
                ? operators.violationProx(true, Operators.Accuracy.COLD)
                : operators.argmin(Operators.Accuracy.COLD);
        mailbox = Mailbox.exact(network, blocks::message);
        halo = network.halo(layout.width());
        totals = new Totals(layout.domain(), 5, 3);
        certified = !ofViolation
                && layout.domain()
                                .maxOverRanks(
                                        IntStream.range(0, network.owned())
                                                        .allMatch(i ->
                                                                layout.traits().modulus(i) > 0)
                                                ? 0
                                                : 1)
                        == 0;
        leastSize = 1e-3 * Math.min(1, layout.traits().startScale());
        x = layout.domain().field(layout.width());
        prices = blocks.array();
        points = blocks.scratch();
        pulls = blocks.scratch();
        results = blocks.scratch();
    }

    /** The owners' blocks at the last assessment. */
    public Field point() {
        return x;
    }

    public void assess(double[] held, double[] estimate, Assessment into) {
        copies = held;
        System.arraycopy(estimate, 0, prices, 0, prices.length);
        layout.domain().sweep(survey);
        totals.collect();
        size = Math.max(totals.max(0), leastSize);
        slope = totals.max(1) > 0 ? totals.max(1) : 1;
        reach = Assessment.reach(slope, totals.max(2));
        into.magnitude = Math.max(totals.max(0), totals.max(1));
        if (into.blownUp()) {
            into.objective =
                    into.stationarity = into.feasibility = into.consensus = into.gap = into.dualBound = Double.NaN;
            return;
        }
        mailbox.post();
        halo.begin(x);
        layout.domain().sweep(test);
        totals.collect();
        double failure = layout.domain().maxOverRanks(argmin.takeError());
        into.objective = totals.sum(OBJECTIVE);
        into.dualBound = certified && failure <= 1e-9 * size ? totals.sum(BOUND) : Double.NaN;
        into.stationarity = totals.max(0) + failure / size;
        into.consensus = totals.max(1);
        into.feasibility = Math.min(1, totals.max(2));
        into.setCostError(
                totals.sum(ERROR) + totals.sum(BEYOND),
                totals.sum(ERROR),
                totals.sum(SCALE),
                layout.problem().agents());
    }

    private void survey(Tile tile) {
        double[] point = points[tile.worker()];
        double[] result = results[tile.worker()];
        for (int i = tile.from(); i < tile.to(); i++) {
            int at = blocks.start(i);
            int n = blocks.size(i);
            for (int k = 0; k < blocks.own(i); k++) {
                x.set(i, k, copies[at + k]);
            }
            blocks.write(i, prices, mailbox);
            double extent = Dense.maxAbs(copies, at, n);
            Linear.affine(point, 0, 1, copies, at, 1e-3 * Math.max(extent, leastSize), n);
            double steepest = 1e-3 * Dense.maxAbs(apply(gradient, tile, i, result, point), 0, n);
            totals.raise(tile, 0, extent);
            totals.raise(tile, 2, Dense.maxAbs(prices, at, n));
            totals.raise(tile, 1, Math.max(Dense.maxAbs(prices, at, n), Double.isFinite(steepest) ? steepest : 0));
        }
    }

    private void test(Tile tile) {
        double[] point = points[tile.worker()];
        double[] pull = pulls[tile.worker()];
        double[] result = results[tile.worker()];
        for (int i = tile.from(); i < tile.to(); i++) {
            int at = blocks.start(i);
            int n = blocks.size(i);
            balancePrices(i);
            blocks.assemble(i, x, point, 0);
            double excess = apply(violation, tile, i, result, point)[0];
            double own = Assessment.ownScale(Dense.maxAbs(point, 0, n), size);
            totals.raise(
                    tile,
                    2,
                    Assessment.share(
                            excess,
                            excess == 0
                                    ? 1
                                    : own * Dense.maxAbs(apply(violationGradient, tile, i, result, point), 0, n)));
            double step = certified ? 1 / layout.traits().modulus(i) : size / slope;
            Linear.combine(pull, 0, certified ? 0 : 1, point, 0, step, prices, at, n);
            argmin.applyOne(tile.worker(), i, blocks.batch(i), result, 0, pull, 0, step, certified ? 0 : 1);
            double cost = apply(value, tile, i, pull, point)[0];
            double least = apply(value, tile, i, pull, result)[0] - Dense.dot(prices, at, result, 0, n);
            totals.add(tile, OBJECTIVE, cost);
            totals.add(tile, BOUND, least);
            totals.add(tile, ERROR, Math.abs(cost - Dense.dot(prices, at, point, 0, n) - least));
            totals.add(tile, SCALE, slope * size * n);
            for (int k = 0; k < n; k++) {
                double move = Math.abs(result[k] - point[k]);
                // Without strong convexity the local solve is one proximal step, and the optimum may lie beyond it.
                totals.add(tile, BEYOND, certified ? 0 : move * Math.min(size, reach * move) / step);
                double scale = Assessment.ownScale(Math.abs(point[k]), size);
                totals.raise(tile, 0, move / scale);
                totals.raise(tile, 1, Math.abs(copies[at + k] - point[k]) / scale);
            }
        }
    }

    /** The owner of a block takes whatever price makes the block's prices add up to zero. */
    private void balancePrices(int agent) {
        for (int k = 0; k < blocks.own(agent); k++) {
            double others = 0;
            for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
                others += mailbox.read(arc, blocks.mirror(agent, arc, k));
            }
            prices[blocks.start(agent) + k] = -others;
        }
    }

    private double[] apply(Batched operator, Tile tile, int agent, double[] out, double[] point) {
        operator.applyOne(tile.worker(), agent, blocks.batch(agent), out, 0, point, 0, 1, 1);
        return out;
    }
}
