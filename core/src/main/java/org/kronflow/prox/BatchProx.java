package org.kronflow.prox;

import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;

/** A prox map for a batch of agents. */
@FunctionalInterface
public interface BatchProx {
    /** Writes the minimiser of {@code step f(x) + |x - v|^2 / 2}. {@code out} and {@code v} do not overlap. */
    void apply(Lanes out, Lanes v, Lanes steps, Span span);
}
