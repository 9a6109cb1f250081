package org.kronflow.run;

import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import org.kronflow.algorithm.Integrator;
import org.kronflow.language.Machine;
import org.kronflow.layout.Goal;
import org.kronflow.network.Channels;
import org.kronflow.tile.Field;

/** What is known of a flow's stiffness. */
public interface FlowTheory {
    /** A step at which Euler's method is stable near the present state, with a margin of about two. */
    double stableStep(double time);

    /** Whether that depends on the time. */
    default boolean fades() {
        return false;
    }

    /**
     * What a theory may look at.
     *
     * @param explicitCurvature the cost's curvature as far as it limits the step, which under the prox integrator it does not
     */
    record Subject(
            Assembly assembly,
            Machine machine,
            Outputs outputs,
            Integrator integrator,
            DoubleSupplier explicitCurvature) {
        public double parameter(String name) {
            return assembly.parameters.value(name);
        }

        public double spectralBound() {
            return assembly.channels.spectralBound(Channels.Weighting.GIVEN);
        }

        /** The curvature of the constraints' term, at these multipliers; 0 if there are no constraints. */
        public DoubleSupplier conditions(Field multipliers, double penalty) {
            if (assembly.layout.conditions() == 0) {
                return () -> 0;
            }
            Gauge gauge = Gauge.ofConditions(assembly, multipliers, penalty);
            return () -> gauge.curvature(outputs.answer.refreshed());
        }
    }

    /** Checks the gains against the theorems too. */
    @FunctionalInterface
    interface Maker {
        FlowTheory of(Subject subject);
    }

    static FlowTheory partialConsensus(Subject flow) {
        DoubleSupplier conditions = flow.conditions(flow.machine.state("mu"), 1);
        double delta = flow.parameter("delta");
        return _ -> 1
                / (2
                        * Math.max(1, delta)
                        * (1
                                + flow.spectralBound()
                                + (flow.explicitCurvature.getAsDouble() + conditions.getAsDouble())));
    }

    static FlowTheory diminishing(Subject flow) {
        boolean saddle = flow.assembly.layout.goal() != Goal.FEASIBLE_POINT;
        DoubleSupplier conditions = saddle
                ? flow.conditions(flow.machine.state("z"), 1)
                : flow.integrator == Integrator.PROX
                        ? () -> 0
                        : flow.conditions(
                                flow.assembly.domain.constant(
                                        new double[Math.max(1, flow.assembly.layout.conditions())]),
                                1);
        double a0 = flow.parameter("a0");
        double b0 = flow.parameter("b0");
        DoubleUnaryOperator gain = Objects.requireNonNullElse(flow.assembly.settings.gain(), t -> a0 / (t + b0));
        return new FlowTheory() {
            @Override
            public double stableStep(double time) {
                double stiffness = 1 + flow.explicitCurvature.getAsDouble() + conditions.getAsDouble();
                return 1 / (2 * flow.spectralBound() + 4 * gain.applyAsDouble(time) * stiffness + 1);
            }

            @Override
            public boolean fades() {
                return true;
            }
        };
    }
}
