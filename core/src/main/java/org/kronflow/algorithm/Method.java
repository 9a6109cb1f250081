package org.kronflow.algorithm;

import org.jspecify.annotations.Nullable;
import org.kronflow.tile.Field;

/** A running method. Its state lives in fields from {@link Context}, which is all that checkpoints and MPI need. */
public interface Method {
    /** One round. It should allocate nothing, so keep sweeps in fields rather than making lambdas here. */
    void step();

    /** Each agent's present answer. This and {@link #multipliers} must not change the state. */
    Field answer();

    /**
     * In allocation, each agent's price. In consensus, the subgradient at which each agent is held by its neighbours.
     * They only help to recognise the optimum; without them the costs' gradients are used, which is enough for smooth
     * costs with no active constraint.
     */
    default @Nullable Field multipliers() {
        return null;
    }
}
