package org.kronflow.verdict;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.network.Laplacian;
import org.kronflow.parallel.Lanczos;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;

/** Judges the copies of a global problem: they agree, meet the equalities, and stand at a stationary point. */
public final class GlobalResiduals implements Criterion {
    private final Layout layout;
    private final double tolerance;
    private final Field z;

    private final Batched gradient;
    private final IslandMeans meanPoint;
    private final IslandMeans meanForce;
    private final Totals totals;
    private final Field costs;
    private final Field block;
    private final Field other;
    private final Sweep survey;
    private final Sweep compare;
    private final double leastSize;
    private double drive;
    private @Nullable Laplacian penalty;
    private double size;
    private int best;
    private boolean agree;
    private boolean finite;

    /** The mean of the copies' Lagrangians, with these multipliers, is what must be stationary. */
    public GlobalResiduals(Layout layout, Field z, Field nu, double tolerance) {
        this.layout = layout;
        this.tolerance = tolerance;
        this.z = z;

        Operators operators = layout.operators();
        gradient = operators.gradient(Batch.Part.WHOLE);
        Batched value = operators.value(Batch.Part.WHOLE);
        Batched equalities = operators.conditions();
        Batched pullback = operators.pullback();
        meanPoint = new IslandMeans(layout, z.width());
        meanForce = new IslandMeans(layout, z.width());
        totals = new Totals(layout.domain(), 0, 3);
        costs = layout.domain().field(1);
        block = layout.domain().scratch(layout.width());
        other = layout.domain().scratch(layout.width());
        Field probe = layout.domain().scratch(layout.width());
        Field h = layout.domain().scratch(nu.width());
        leastSize = 1e-3 * Math.min(1, layout.traits().startScale());
        survey = tile -> {
            value.apply(tile, costs, z);
            meanPoint.add(tile, z);
            totals.raise(tile, 0, tile.maxAbs(z));
            gradient.apply(tile, block, z);
            pullback.apply(tile, other, z, nu);
            tile.combine(block, 1, block, 1, other);
            meanForce.add(tile, block);
            totals.raise(tile, 1, tile.maxAbs(other) / layout.problem().agents());
        };
        compare = tile -> {
            tile.combine(block, 1, z, -1, meanPoint.field());
            totals.raise(tile, 0, tile.maxAbs(block));
            equalities.apply(tile, h, z);
            totals.raise(tile, 1, tile.maxAbs(h));
            // The slope a little way off is the scale against which a slope counts as zero.
            tile.affine(probe, 1.01, z, 0.01 * size);
            gradient.apply(tile, block, probe);
            gradient.apply(tile, other, z);
            tile.combine(block, 1, block, -1, other);
            double slope = tile.maxAbs(block);
            totals.raise(tile, 2, Double.isFinite(slope) ? slope : 0);
        };
    }

    /** The fields are those that it was made with. */
    @Override
    public void assess(Field point, @Nullable Field multipliers, Assessment into) {
        layout.domain().sweep(survey);
        totals.collect();
        meanPoint.collect();
        meanForce.collect();
        into.magnitude = totals.max(0);
        finite = !into.blownUp();
        size = Math.max(totals.max(0), leastSize);
        double pull = totals.max(1);
        layout.domain().sweep(compare);
        totals.collect();
        double force = 0;
        for (int c = 0; c < z.width(); c++) {
            force = Math.max(force, Math.abs(meanForce.mean(0, c)));
        }
        into.stationarity = force == 0 ? 0 : force / Math.max(pull, totals.max(2));
        into.consensus = totals.max(0) / size;
        into.feasibility = totals.max(1) / Math.min(1, 1e3 * size);
        agree = into.consensus <= Math.max(1e-4, tolerance);
        into.objective = findBest();
        into.costScale = Double.POSITIVE_INFINITY;
    }

    private double findBest() {
        double least = Double.POSITIVE_INFINITY;
        int where = Integer.MAX_VALUE;
        for (int i = 0; i < layout.network().owned(); i++) {
            double cost = costs.get(i, 0);
            if (cost < least || (cost == least && layout.network().id(i) < where)) {
                least = cost;
                where = layout.network().id(i);
            }
        }
        double overall = -layout.domain().maxOverRanks(-least);
        best = (int) -layout.domain().maxOverRanks(-(double) (least == overall ? where : Integer.MAX_VALUE));
        return overall;
    }

    /** Gives the weights of the cost and of the disagreement, on which stability depends. */
    public void couple(double costWeight, Laplacian disagreement) {
        drive = costWeight;
        penalty = disagreement;
    }

    /** The least eigenvalue of (eta / q) times the Hessian, plus Gamma, at the present copies. */
    public double stability() {
        Link link = requireNonNull(penalty).link(z.width());
        Field moved = layout.domain().scratch(layout.width());
        double reach = 1e-5 * Math.max(size, layout.traits().startScale());
        double weight = drive / (2 * reach);
        return new Lanczos(layout.domain(), z.width(), layout.network()::id, 2000).least((out, v) -> {
            link.send(v);
            layout.domain().sweep(tile -> {
                link.laplacian(tile, out);
                tile.combine(moved, 1, z, reach, v);
                gradient.apply(tile, block, moved);
                tile.combine(moved, 1, z, -reach, v);
                gradient.apply(tile, other, moved);
                tile.combine(out, 1, out, weight, block, -weight, other);
            });
        });
    }

    @Override
    public void describe(Map<String, Object> details) {
        if (!finite) {
            return;
        }
        details.put("best", best);
        details.put("agree", agree);
        if (penalty != null) {
            details.put("stability", stability());
        }
    }
}
