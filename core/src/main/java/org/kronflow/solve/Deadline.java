package org.kronflow.solve;

import java.util.function.BooleanSupplier;

/** The two things that stop a run from outside: a cancellation, and the limit of seconds. */
final class Deadline {
    private final BooleanSupplier cancelled;
    private final double seconds;
    private final long started = System.nanoTime();

    /** {@code seconds} count from now. */
    Deadline(BooleanSupplier cancelled, double seconds) {
        this.cancelled = cancelled;
        this.seconds = seconds;
    }

    double elapsed() {
        return (System.nanoTime() - started) * 1e-9;
    }

    boolean isCancelled() {
        return cancelled.getAsBoolean();
    }

    boolean hasPassed() {
        return isCancelled() || (seconds < Double.POSITIVE_INFINITY && elapsed() >= seconds);
    }
}
