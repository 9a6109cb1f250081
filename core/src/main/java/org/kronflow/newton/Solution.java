package org.kronflow.newton;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.kronflow.kernel.Dense;
import org.kronflow.layout.Assessment;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Field;

/** What the interior-point method has found so far. */
public final class Solution {
    /** A line belongs to a proof of infeasibility if its multiplier is at least this share of the largest. */
    private static final double PART_OF_PROOF = 1e-3;

    final Model model;
    final Iterate state;

    Solution(Model model, Iterate state) {
        this.model = model;
        this.state = state;
    }

    public InteriorPoint.Phase phase() {
        return state.phase();
    }

    public boolean isConvex() {
        return model.convex;
    }

    public double cost() {
        return state.cost.get();
    }

    /** A bound on the cost's error, once the method has ended. */
    public double error() {
        return state.error.get();
    }

    /** Whether the optimum cannot be told from zero. */
    public boolean costIsZero() {
        return Double.isInfinite(state.scale.get());
    }

    /** The error and Newton's decrement, as shares of the cost; 1 until there is a cost. */
    public double relativeError() {
        return relative(error());
    }

    public double relativeDecrement() {
        return relative(state.decrement.get());
    }

    private double relative(double part) {
        return state.largestCost.get() == 0 && !phase().ended()
                ? 1
                : Math.min(1, Assessment.share(part, state.scale.get()));
    }

    /** The largest violation of a row, as a share of its size. */
    public double violation() {
        return phase() == InteriorPoint.Phase.START ? 1 : state.violation.get();
    }

    public void writePoint(Field into, boolean withinBounds) {
        model.write(state.answer, into, withinBounds);
    }

    /** Where the problem is unbounded. */
    public void writeRay(Field into) {
        model.write(state.x, into, false);
    }

    /** In an allocation without lines: the price of resource {@code k % n} on island {@code k / n}. */
    public double price(int k) {
        return state.couplingMultipliers[2 * k + 1] - state.couplingMultipliers[2 * k];
    }

    /** Where a grid is infeasible: the lines in service whose limits the proof rests on, the weightiest first. */
    public List<Integer> bindingLines() {
        double[] weights = state.couplingMultipliers;
        double most = Dense.maxAbs(weights, 0, weights.length);
        return model.coupling.lines.entrySet().stream()
                .filter(limit -> weights[limit.getKey()] > PART_OF_PROOF * most)
                .sorted(Comparator.comparingDouble(limit -> -weights[limit.getKey()]))
                .map(Map.Entry::getValue)
                .distinct()
                .toList();
    }

    /** Writes the point of least total violation, and returns that violation; or NaN if it was not found. */
    public double leastViolation(Field into, double tolerance, Budget budget) {
        Model relaxed = Model.of(model.layout, Program.Form.VIOLATION);
        if (relaxed == null) {
            return Double.NaN;
        }
        InteriorPoint method = new InteriorPoint(relaxed, new Ledger(), tolerance, false, budget);
        while (!method.phase().ended()) {
            method.iterate(model.layout.start());
        }
        if (method.phase() != InteriorPoint.Phase.OPTIMAL && method.phase() != InteriorPoint.Phase.ROUNDED) {
            return Double.NaN;
        }
        method.solution().writePoint(into, false);
        return method.solution().cost();
    }
}
