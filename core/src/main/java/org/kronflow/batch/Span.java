package org.kronflow.batch;

import java.util.function.IntUnaryOperator;

/** The agents of one call: one per lane, all of the same shape. The object is reused, so do not keep it. */
public final class Span {
    private final int worker;
    private final IntUnaryOperator agentId;
    private int first;
    private int count;

    public Span(int worker, IntUnaryOperator agentId) {
        this.worker = worker;
        this.agentId = agentId;
    }

    public Span cover(int first, int count) {
        this.first = first;
        this.count = count;
        return this;
    }

    /** The number of lanes. */
    public int count() {
        return count;
    }

    /** The first lane's place in its batch. */
    public int first() {
        return first;
    }

    /** The lane's agent, numbered as in the problem. */
    public int agent(int lane) {
        return agentId.applyAsInt(first + lane);
    }

    /** The calling thread's number, from 0. Calls with different numbers may run at once. */
    public int worker() {
        return worker;
    }
}
