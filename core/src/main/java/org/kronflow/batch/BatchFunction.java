package org.kronflow.batch;

/** A differentiable convex cost for many agents at once. For one with kinks, implement {@link Proximable}. */
public interface BatchFunction {
    /** Writes each lane's cost to component 0 of {@code out}. */
    void value(Lanes out, Lanes x, Span span);

    /** Writes each lane's gradient, or at a kink the subgradient of least norm. */
    void gradient(Lanes out, Lanes x, Span span);

    /** A lower bound on the strong convexity modulus. */
    default double modulus() {
        return 0;
    }

    /** A convex cost that may have kinks, and knows its prox map. */
    interface Proximable extends BatchFunction {
        /** Writes the minimiser of {@code step f(x) + |x - v|^2 / 2}; a lane's step is component 0 of {@code steps}. */
        void prox(Lanes out, Lanes v, Lanes steps, Span span);
    }
}
