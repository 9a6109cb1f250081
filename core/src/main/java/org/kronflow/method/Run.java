package org.kronflow.method;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.tile.Field;

/** A method as the solver drives it. */
public interface Run {
    /** Takes at least one step and at most {@code most}, and returns how many. */
    long advance(long most, double until);

    /** Judges the present state, without changing it. */
    void assess(Assessment into);

    /** The agents' answers at the last assessment. */
    Field answer();

    /** The prices at the last assessment, where the family has them. */
    default @Nullable IslandMeans prices() {
        return null;
    }

    /** Model time, or NaN if there is none. */
    default double time() {
        return Double.NaN;
    }

    /** The scheme that steps a flow. */
    default @Nullable Integrator integrator() {
        return null;
    }

    /** A step that is stable at the start, or NaN if none is known. */
    default double stableStep() {
        return Double.NaN;
    }

    /** Whether the method has shown that no point is feasible. */
    default boolean provedInfeasible() {
        return false;
    }

    /** Whether a state that has stopped moving will never move again. */
    default boolean canStall() {
        return false;
    }

    /** The problem's numbers have changed under the state. */
    default void restart() {}

    /** Adds what the result should say beyond the common fields. */
    default void describe(Map<String, Object> details) {}
}
