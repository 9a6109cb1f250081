package org.kronflow.run;

import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Weights;
import org.kronflow.network.Faults;

/** The choices that shape a method. Zero stands for a value to be derived. */
public record Settings(
        Map<String, String> parameters,
        @Nullable Integrator integrator,
        double step,
        double relativeTolerance,
        double absoluteTolerance,
        double tolerance,
        long seed,
        Faults faults,
        @Nullable DoubleUnaryOperator gain,
        boolean automatic,

        @Nullable Weights weights,
        int batch,
        double period,
        boolean moving,
        double workLimit,
        double maxStep) {
    public boolean impaired() {
        return faults.any();
    }
}
