package org.kronflow.run;

import java.util.List;
import java.util.Map;
import org.kronflow.family.FamilyType;
import org.kronflow.layout.Assessment;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Candidate;

/** A method as the solver drives it. */
public interface Run extends Candidate {

    /** Takes at least one step and at most {@code most}, and returns how many. */
    long advance(long most, double until);

    /** Whether its steps follow a problem that changes with time, with no new layout. */
    default boolean followsTime() {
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

    /** Starts from where a method that gave up had got to. */
    default void takeOver(Field point) {}

    /** Whether a state that has stopped moving will never move again. */
    default boolean canStall() {
        return false;
    }

    /** The problem's numbers have changed under the state. */
    default void restart() {}

    /** Whether it reads a live demand afresh in each step, once {@link #demandChanged} has told it. */
    default boolean followsDemand() {
        return false;
    }

    /** What was derived from the demand may stay as it is. */
    default void demandChanged() {
        restart();
    }

    /** The agents' answers now, with as little work as it takes. */
    default Field presentAnswer(Assessment spare) {
        assess(spare);
        return answer();
    }

    /** Adds what the result should say beyond the common fields. */
    default void describe(Map<String, Object> details) {}

    /** The stages of a step, and what is fused in them. */
    default List<String> explain() {
        return List.of("is written in Java on tiles, so nothing is fused");
    }

    /** The steps after which a run that was given no limit stops. */
    default long usualLimit() {
        return FamilyType.ROUNDS;
    }
}
