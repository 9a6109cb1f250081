package org.kronflow.parallel;

/**
 * A limit on work, which is counted rather than timed, so that runs can be repeated. A unit is about a nanosecond of one
 * core. Every rank must spend the same amounts in the same order.
 */
public final class Budget {
    public static final double SECOND = 1e9;

    /** The ranks ask each other about an interruption after this much work. */
    private static final double POLL_INTERVAL = 0.02 * SECOND;

    /** Ends work that has used up its budget, or has been interrupted. All ranks throw it together. */
    public static final class Exceeded extends RuntimeException {
        private static final long serialVersionUID = 1;

        public final boolean interrupted;

        Exceeded(boolean interrupted) {
            super(null, null, false, false);
            this.interrupted = interrupted;
        }
    }

    private final Domain domain;
    private double limit;
    private double spent;
    private double nextPoll;

    public Budget(Domain domain, double limit) {
        this.domain = domain;
        this.limit = limit;
    }

    public void setLimit(double total) {
        limit = total;
    }

    public double spent() {
        return spent;
    }

    public double left() {
        return limit - spent;
    }

    /** Work that does not fit is refused, and so costs nothing. */
    public void spend(double work) {
        if (work > left()) {
            throw new Exceeded(false);
        }
        spent += work;
        if (spent >= nextPoll) {
            nextPoll = spent + POLL_INTERVAL;
            poll();
        }
    }

    /** Must follow any loop that a rank leaves early on its own. */
    public void poll() {
        if (domain.isInterrupted()) {
            throw new Exceeded(true);
        }
    }
}
