package org.kronflow.family;

import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Layout;
import org.kronflow.tile.Field;
import org.kronflow.verdict.CopyResiduals;
import org.kronflow.verdict.Criterion;

/** Each agent owns a block, and holds copies of its neighbours'. Its methods work on the dual, in short steps. */
record Partitioned() implements FamilyType {
    @Override
    public String usualMethod(boolean impaired) {
        return impaired ? "dual-split" : "halpern-admm";
    }

    @Override
    public long usualLimit() {
        return SHORT_STEPS;
    }

    @Override
    public Criterion criterion(
            Layout layout, Field demand, Field answer, @Nullable Field multipliers, double tolerance) {
        return new CopyResiduals(layout);
    }
}
