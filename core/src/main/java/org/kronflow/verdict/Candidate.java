package org.kronflow.verdict;

import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.tile.Field;

/** A method's state, as the judge reads it. */
public interface Candidate {
    /** Measures the residuals of the present state, without changing it. A method with a bound of its own says so. */
    void assess(Assessment into);

    /** The agents' answers at the last assessment. */
    Field answer();

    /** The mean prices at the last assessment, where the family has them. */
    default @Nullable IslandMeans prices() {
        return null;
    }

    /** The agents' own prices at the last assessment, if the method keeps any. */
    default @Nullable Field estimate() {
        return null;
    }

    /** Whether its residuals rest on a bound of its own, so that no other is needed. */
    default boolean provesItself() {
        return false;
    }

    /** The method's proof that the problem has no optimum, if it has one. */
    default @Nullable Verdict certificate() {
        return null;
    }
}
