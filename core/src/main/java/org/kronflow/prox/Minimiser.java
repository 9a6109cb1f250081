package org.kronflow.prox;

import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;

/** An iterative solver of each agent's local problem. A warm one remembers; a cold one is a pure function of its input. */
public interface Minimiser extends BatchProx {
    /** Minimises {@code step f(x) + proximal |x|^2 / 2 - pull.x}, whose modulus should be about 1. */
    void solve(Lanes out, Lanes pull, Lanes steps, double proximal, Span span);

    @Override
    default void apply(Lanes out, Lanes v, Lanes steps, Span span) {
        solve(out, v, steps, 1, span);
    }

    /** How many numbers each agent keeps between solves. */
    int memorySize();

    /** Those numbers, agent by agent. */
    double[] memory();

    /** The largest error left by a failed solve since the last call. */
    double takeError();
}
