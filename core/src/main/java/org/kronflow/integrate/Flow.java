package org.kronflow.integrate;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;

/** A differential equation, which a scheme weaves into its own stages. Lists follow the order of the state. */
public interface Flow {
    Signals signals();

    List<Store> state();

    /** How many numbers of each agent can move. */
    int components();

    /** Says that the next rates begin a fixed step, whose plan gets what must be remembered or counted. */
    void beginStep(Routine.Plan plan);

    /** Its messages go after those of every earlier call. */
    List<Signal> rates(List<Signal> point, Signal time);

    /** Without kinks, faults or counting: for measuring the flow. */
    List<Signal> smoothRates(List<Signal> point, Signal time);

    /** At the present state. Given a step, subgradients are taken where it ends, and the plan gets what must be remembered. */
    List<Signal> eulerRates(Signal time, @Nullable Signal implicitStep, Routine.Plan plan);

    /** Returns a new state to the region where the flow lives. */
    List<Signal> confine(List<Signal> point);
}
