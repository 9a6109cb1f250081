package org.kronflow.family;

import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Layout;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Criterion;
import org.kronflow.verdict.GlobalResiduals;

/** Copies of one nonconvex cost search for its least value together. */
record Global() implements FamilyType {
    @Override
    public String usualMethod(boolean impaired) {
        return "coupled-minimizers";
    }

    @Override
    public String referenceMethod() {
        return "auto";
    }

    /** The flow is slow to settle further, and its cost is already right to the square of this. */
    @Override
    public double referenceTolerance() {
        return 1e-6;
    }

    @Override
    public long referenceSteps(int agents) {
        return ROUNDS;
    }

    @Override
    public Criterion criterion(
            Layout layout, Field demand, Field answer, @Nullable Field multipliers, double tolerance) {
        Field none = layout.domain().constant(new double[multiplierLength(layout, 0)]);
        return new GlobalResiduals(layout, answer, multipliers == null ? none : multipliers, tolerance);
    }

    /** One for each equality. */
    @Override
    public int multiplierLength(Layout layout, int pointLength) {
        return Math.max(1, layout.conditions());
    }

    /** Every copy has the whole cost. */
    @Override
    public double scoredCost(double own, DoubleSupplier atMean, int agents) {
        return atMean.getAsDouble() / agents;
    }
}
