package org.kronflow.verdict;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.tile.Field;

/** One family's optimality conditions. */
public interface Criterion {
    void assess(Field point, @Nullable Field multipliers, Assessment into);

    /** What the agents answer, if they hold this. */
    default Field ownBlocks(Field point) {
        return point;
    }

    /** The mean prices at the last assessment, where the family has them. */
    default @Nullable IslandMeans prices() {
        return null;
    }

    /** Adds what the result should say beyond the common fields. */
    default void describe(Map<String, Object> details) {}
}
