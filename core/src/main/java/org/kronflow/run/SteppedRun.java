package org.kronflow.run;

import org.kronflow.language.Machine;

/** A run of a method that is stated as equations. Its steps can be taken for it, in lanes beside those of others. */
public sealed interface SteppedRun extends Run permits FlowRun, StatedRun {
    Machine machine();

    Outputs outputs();

    /** Does what is due before a step, and returns how many steps then need nothing in between. */
    long quietSteps(double until);

    /** So many of those have been taken elsewhere, and the state has been put in place. */
    void skip(long count, double until);

    @Override
    default boolean followsDemand() {
        return true;
    }
}
