package org.kronflow.compile;

import java.util.function.IntToDoubleFunction;

/** A shared number that differs between the runs which lie side by side in the lanes. */
public record PerRun(IntToDoubleFunction value, boolean changesEachStep) {
    /** The runs would not take the same operations as they do alone, so they must be run apart. */
    public static final class NotInLanes extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** For a value that decides which operations are taken. */
    public static void forbid(Signal value) {
        if (value.perRun) {
            throw new NotInLanes();
        }
    }
}
