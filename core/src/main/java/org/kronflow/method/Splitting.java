package org.kronflow.method;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.run.Run;
import org.kronflow.tile.Field;

/** An operator splitting that can minimise either the problem's cost or its total violation. */
interface Splitting {
    /** Takes at least one round and at most so many, and returns how many. */
    long advance(long most);

    /** How many exchanges with neighbours a round takes. */
    int exchanges();

    List<String> explain();

    /** Judges the last round's point, by the cost's optimality conditions or by the violation's. */
    void assess(Assessment into, boolean ofViolation);

    Field answer();

    @Nullable
    IslandMeans prices();

    /** Keeps the point, and forgets the rest. */
    void reanchor();

    Restarts restarts();

    /** See {@link Run#estimate}. */
    default @Nullable Field estimate() {
        return null;
    }

    default boolean followsTime() {
        return false;
    }
}
