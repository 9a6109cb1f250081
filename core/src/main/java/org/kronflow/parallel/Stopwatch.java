package org.kronflow.parallel;

/** Adds up the time between starts and stops, which may be nested. */
public final class Stopwatch {
    private int depth;
    private long started;
    private long nanos;

    public void start() {
        if (depth++ == 0) {
            started = System.nanoTime();
        }
    }

    public void stop() {
        if (--depth == 0) {
            nanos += System.nanoTime() - started;
        }
    }

    /** The seconds since the last call. */
    public double take() {
        double seconds = nanos * 1e-9;
        nanos = 0;
        return seconds;
    }
}
