package org.kronflow.layout;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import org.kronflow.formula.Column;
import org.kronflow.parallel.Totals;
import org.kronflow.problem.Group;
import org.kronflow.prox.Box;
import org.kronflow.tile.Field;
import org.kronflow.tile.TileMap;

/** What is true of all agents. Every rank must ask the same questions in the same order. */
public final class Traits {
    private final Layout layout;
    private final Map<String, Double> remembered = new HashMap<>();

    // Every stopping test asks for these, and must not allocate. They are negative until known.
    private double evaluationWork = -1;
    private double projectionWork = -1;

    Traits(Layout layout) {
        this.layout = layout;
    }

    private boolean all(Predicate<Batch> test) {
        return layout.domain().maxOverRanks(Arrays.stream(layout.batches).allMatch(test) ? 0 : 1) == 0;
    }

    public boolean smoothCosts() {
        return all(batch -> batch.cost.isSmooth());
    }

    public boolean smoothConditions() {
        return all(batch -> batch.conditions == null || batch.conditions.isSmooth());
    }

    /** Whether the smooth part's curvature is the same everywhere. */
    public boolean constantCurvature() {
        return all(batch -> batch.expr(Batch.Part.SMOOTH).isQuadratic()
                && (batch.conditions == null || batch.conditions.isAffine()));
    }

    public boolean convexCosts() {
        return once("convex costs", () -> all(Batch::convexCost) ? 1 : 0) > 0;
    }

    public boolean convexConstraints() {
        return once("convex constraints", () -> all(Batch::convexConstraints) ? 1 : 0) > 0;
    }

    public boolean hasSets() {
        return !all(batch -> batch.set == null);
    }

    public boolean onlyBoxes() {
        return all(batch -> batch.conditions == null && (batch.set == null || batch.set instanceof Box));
    }

    /** Whether every cost is piecewise quadratic in each component, and every set a box. */
    public boolean separable() {
        return onlyBoxes() && separable(Batch.Part.WHOLE);
    }

    /** Whether every agent's prox has a closed form. */
    public boolean closedProxes() {
        return once("closed proxes", () -> all(Proxes::isClosed) ? 1 : 0) > 0;
    }

    public boolean namesTime() {
        return timesConditions() || !all(batch -> batch.timed.isEmpty() && !batch.cost.isTimed());
    }

    public boolean times(Batch.Part part) {
        return !all(batch -> !batch.isTimed(part));
    }

    public boolean times(Predicate<Group.Key> keys) {
        return !all(batch -> batch.timed.keySet().stream().noneMatch(keys));
    }

    public boolean timesConditions() {
        return !all(batch -> batch.conditions == null || !batch.conditions.isTimed());
    }

    public boolean separable(Batch.Part part) {
        return all(batch -> batch.separable(part) != null);
    }

    public boolean lacks(Batch.Part part) {
        return all(batch -> batch.isNothing(part));
    }

    public boolean hasStart() {
        return !all(batch -> batch.start == null);
    }

    /** Whether every cost is piecewise quadratic in each component, so that a modulus of zero is a fact. */
    public boolean exactModulus() {
        return all(batch -> batch.cost.isQuadratic() || batch.separable(Batch.Part.WHOLE) != null);
    }

    /** The agent's strong convexity modulus as far as it can be shown, or NaN. */
    public double modulus(int agent) {
        Batch batch = layout.batches[layout.batchOf(agent)];
        return batch.moduli().get(agent - batch.first, 0);
    }

    /** The least modulus among agents that are free to move; 0 if one cannot be shown. */
    public double modulus() {
        double least = Double.POSITIVE_INFINITY;
        for (Batch batch : layout.batches) {
            for (int member = 0; member < batch.count; member++) {
                double modulus = batch.moduli().get(member, 0);
                if (!(modulus >= least) && !batch.pinned(member)) {
                    least = Double.isNaN(modulus) ? 0 : modulus;
                }
            }
        }
        least = -layout.domain().maxOverRanks(-least);
        return Double.isFinite(least) ? least : 1;
    }

    /** The size of the start and the demands, or 1 if they are all zero. */
    public double startScale() {
        double most = 0;
        for (Batch batch : layout.batches) {
            for (Column column : new Column[] {batch.demand, batch.start == null ? batch.demand : batch.start}) {
                most = Math.max(most, Math.max(column.max(), -column.min()));
            }
        }
        most = layout.domain().maxOverRanks(most);
        return most > 0 ? most : 1;
    }

    /** The price of a unit of x, roughly: the costs' typical slope over the variables' typical size, or their curvature. */
    public double typicalCurvature() {
        Field point = layout.coupling() == Coupling.BALANCE ? layout.demand() : layout.start();
        Field inside = layout.domain().scratch(layout.width());
        Field slope = layout.domain().scratch(layout.width());
        TileMap projection = layout.operators().projection();
        TileMap gradient = layout.operators().gradient(Batch.Part.WHOLE);
        double size = startScale();
        Totals totals = new Totals(layout.domain(), 0, 2);
        layout.domain().sweep(tile -> {
            tile.affine(slope, 1, point, 0.1 * size);
            projection.apply(tile, inside, slope);
            gradient.apply(tile, slope, inside);
            totals.raise(tile, 0, Double.isFinite(tile.maxAbs(slope)) ? tile.maxAbs(slope) : 0);
            totals.raise(tile, 1, tile.maxAbs(inside));
        });
        totals.collect();
        return totals.max(0) > 0 ? totals.max(0) / Math.max(size, totals.max(1)) : 1 / size;
    }

    public boolean convexKinks() {
        return all(batch -> batch.convexity().shows(batch.expr(Batch.Part.KINKS)));
    }

    /** About how many operations it takes all agents to evaluate their formulas once. It is the same on any ranks. */
    public double evaluationWork() {
        if (evaluationWork < 0) {
            evaluationWork = total(batch -> Math.ceil(batch.work()));
        }
        return evaluationWork;
    }

    public double projectionWork() {
        if (projectionWork < 0) {
            projectionWork = total(batch -> batch.region.projectionWork());
        }
        return projectionWork;
    }

    private double total(ToDoubleFunction<Batch> each) {
        return layout.domain()
                .sumOverRanks(Arrays.stream(layout.batches)
                        .mapToDouble(batch -> batch.count * each.applyAsDouble(batch))
                        .sum());
    }

    private double once(String question, DoubleSupplier answer) {
        return remembered.computeIfAbsent(question, _ -> answer.getAsDouble());
    }
}
