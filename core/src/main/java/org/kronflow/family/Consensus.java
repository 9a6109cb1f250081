package org.kronflow.family;

import java.util.function.DoubleSupplier;

/** The agents seek one point: the cheapest, or in a feasibility problem any that meets their constraints. */
record Consensus() implements FamilyType {
    @Override
    public String usualMethod(boolean impaired) {
        return impaired ? "admm" : "halpern-pdhg";
    }

    /** Points that disagree can cost less than the optimum. */
    @Override
    public double scoredCost(double own, DoubleSupplier atMean, int agents) {
        return atMean.getAsDouble();
    }
}
