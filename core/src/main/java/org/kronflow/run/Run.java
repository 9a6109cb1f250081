package org.kronflow.run;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.layout.IslandMeans;
import org.kronflow.optimality.Finding;
import org.kronflow.residual.Assessment;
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

    /** The agents' own prices at the last assessment, if the method keeps any. */
    default @Nullable Field estimate() {
        return null;
    }

    /** Whether its steps follow a problem that changes with time, with no new layout. */
    default boolean followsTime() {
        return false;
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

    /** Whether the method's residuals rest on a bound of its own. */
    default boolean provesItself() {
        return false;
    }

    /** Whether more steps would change nothing, so that the state should be judged at once. */
    default boolean concluded() {
        return false;
    }

    /** Whether it has concluded that another method would do better. */
    default boolean gaveUp() {
        return false;
    }

    /** The method's proof that the problem has no optimum, if it has one. */
    default @Nullable Finding finding() {
        return null;
    }

    /** Starts from where a method that gave up had got to. */
    default void takeOver(Field point) {}

    /** Whether a state that has stopped moving will never move again. */
    default boolean canStall() {
        return false;
    }

    /** The problem's numbers have changed under the state. */
    default void restart() {}

    /** Adds what the result should say beyond the common fields. */
    default void describe(Map<String, Object> details) {}

    /** The stages of a step, and what is fused in them. */
    default List<String> explain() {
        return List.of("is written in Java on tiles, so nothing is fused");
    }
}
