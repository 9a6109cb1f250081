package org.kronflow.method;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Linear;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Blocks;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Operators;
import org.kronflow.network.Channels;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.parallel.Halo;
import org.kronflow.parallel.Totals;
import org.kronflow.run.Assembly;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.verdict.BlockResiduals;

/**
 * Peaceman-Rachford splitting with restarted Halpern averaging, for partitioned problems. Each agent takes the prox z of
 * its copies w; each owner averages the reflections 2 z - w of its block; and w is reflected about that mean.
 */
final class BlockSplitting implements Splitting {
    private static final int MOVE = 0;
    private static final int POINT_TRAVEL = 1;
    private static final int PRICE_TRAVEL = 2;

    private final Assembly assembly;
    private final Network network;
    private final Blocks blocks;
    private final Restarts restarts;
    private final double[] w;
    private final double[] anchor;
    private final double[] anchorMean;
    private final double[] z;
    private final double[] prices;
    private final double[] reflected;
    private final double[] mean;
    private final Field means;
    private final Mailbox mailbox;
    private final Halo halo;
    private final double arcs;
    private final Totals totals;
    private final BlockResiduals residuals;
    private final Sweep solve = this::solve;
    private final Sweep gather = this::gather;
    private final Sweep measure = this::measure;
    private final Sweep update = this::update;
    private @Nullable BlockResiduals violationResiduals;
    private final Batched prox;
    private double step;
    private boolean restarting;

    BlockSplitting(Assembly assembly, boolean ofViolation) {
        this.assembly = assembly;
        network = assembly.network;
        blocks = new Blocks(assembly.layout);
        restarts = new Restarts(
                assembly.ledger,
                assembly.parameters.positive("rho", assembly.traits.modulus() > 0 ? 2 * assembly.traits.modulus() : 1));
        w = remembered("w");
        anchor = remembered("anchor");
        anchorMean = remembered("anchor mean");
        z = remembered("copies");
        prices = remembered("prices");
        Operators operators = assembly.layout.operators();
        prox = assembly.warm(
                ofViolation
                        ? operators.violationProx(true, Operators.Accuracy.TRACKING)
                        : operators.prox(Batch.Part.WHOLE, true, Operators.Accuracy.TRACKING));
        reflected = blocks.array();
        mean = blocks.array();
        means = assembly.domain.field(assembly.layout.width());
        mailbox = assembly.channels.mailbox(blocks::message);
        halo = network.halo(means.width());
        arcs = assembly.channels.weights(Channels.Weighting.UNION)[0].arcs();
        totals = new Totals(assembly.domain, 3, 0);
        residuals = new BlockResiduals(assembly.layout, blocks, false);
        reset();
    }

    private double[] remembered(String name) {
        double[] array = blocks.array();
        assembly.ledger.state(name, blocks.store(array));
        return array;
    }

    private void reset() {
        Field start = network.shared(assembly.layout.start());
        for (int i = 0; i < network.owned(); i++) {
            blocks.assemble(i, start, w, blocks.start(i));
        }
        System.arraycopy(w, 0, z, 0, w.length);
        Arrays.fill(prices, 0);
        reanchor();
        restarts.reset(false);
    }

    @Override
    public void reanchor() {
        System.arraycopy(w, 0, anchor, 0, w.length);
        System.arraycopy(z, 0, anchorMean, 0, w.length);
        restarts.reset(true);
    }

    @Override
    public long advance(long most) {
        step = 1 / restarts.weight();
        assembly.domain.sweep(solve);
        mailbox.post();
        assembly.domain.sweep(gather);
        halo.begin(means);
        assembly.channels.count(arcs, 64.0 * means.width());
        assembly.domain.sweep(measure);
        restarting = false;
        if (restarts.reviews()) {
            totals.collect();
            restarting = restarts.due(Math.sqrt(totals.sum(MOVE)));
            if (restarting) {
                restarts.rebalance(Math.sqrt(totals.sum(PRICE_TRAVEL) / totals.sum(POINT_TRAVEL)) / step);
            }
        }
        assembly.domain.sweep(update);
        restarts.endRound(restarting);
        return 1;
    }

    @Override
    public int exchanges() {
        return 2;
    }

    @Override
    public List<String> explain() {
        return List.of("works on blocks of many lengths, agent by agent, so nothing is fused");
    }

    private void solve(Tile tile) {
        for (int i = tile.from(); i < tile.to(); i++) {
            int at = blocks.start(i);
            prox.applyOne(tile.worker(), i, blocks.batch(i), z, at, w, at, step, 1);
            Linear.combine(reflected, at, 2, z, at, -1, w, at, blocks.size(i));
            Linear.combine(prices, at, 1 / step, w, at, -1 / step, z, at, blocks.size(i));
            blocks.write(i, reflected, mailbox);
        }
    }

    private void gather(Tile tile) {
        for (int i = tile.from(); i < tile.to(); i++) {
            for (int k = 0; k < blocks.own(i); k++) {
                double sum = reflected[blocks.start(i) + k];
                for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                    sum += mailbox.read(arc, blocks.mirror(i, arc, k));
                }
                means.set(i, k, sum / (1 + network.degree(i)));
            }
        }
    }

    private void measure(Tile tile) {
        for (int i = tile.from(); i < tile.to(); i++) {
            blocks.assemble(i, means, mean, blocks.start(i));
        }
        for (int k = blocks.start(tile.from()); k < blocks.start(tile.to()) && restarts.reviews(); k++) {
            double pointTravel = mean[k] - anchorMean[k];
            double priceTravel = w[k] - z[k] - (anchor[k] - anchorMean[k]);
            totals.add(tile, MOVE, (mean[k] - z[k]) * (mean[k] - z[k]));
            totals.add(tile, POINT_TRAVEL, pointTravel * pointTravel);
            totals.add(tile, PRICE_TRAVEL, priceTravel * priceTravel);
        }
    }

    private void update(Tile tile) {
        int at = blocks.start(tile.from());
        int n = blocks.start(tile.to()) - at;
        if (restarting) {
            Linear.combine(w, at, 1, mean, at, 1 / restarts.weight(), prices, at, n);
            System.arraycopy(w, at, anchor, at, n);
            System.arraycopy(mean, at, anchorMean, at, n);
        } else {
            Linear.combine(
                    w,
                    at,
                    2 * restarts.share(),
                    mean,
                    at,
                    -restarts.share(),
                    reflected,
                    at,
                    1 - restarts.share(),
                    anchor,
                    at,
                    n);
        }
    }

    @Override
    public void assess(Assessment into, boolean ofViolation) {
        if (ofViolation && violationResiduals == null) {
            violationResiduals = new BlockResiduals(assembly.layout, blocks, true);
        }
        (ofViolation ? requireNonNull(violationResiduals) : residuals).assess(z, prices, into);
    }

    @Override
    public Field answer() {
        return residuals.point();
    }

    @Override
    public @Nullable IslandMeans prices() {
        return null;
    }

    @Override
    public Restarts restarts() {
        return restarts;
    }
}
