package org.kronflow.formula;

import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;

/** One worker's values and adjoints. Element k of a slot lies at {@code (slot + k) * lanes + lane}. */
public final class Frame {
    public final double[] value;
    public final double[] adjoint;
    public final Span span;
    public final Lanes in = new Lanes();
    public final Lanes out = new Lanes();
    final Lanes steps = new Lanes();
    private Span outer;
    private int shift;
    public int lanes;
    double time;

    /** Whether kinks give their augmented Lagrangian, a smooth stand-in, rather than their own value. */
    public boolean smoothed;

    Frame(int length, int worker) {
        value = new double[length];
        adjoint = new double[length];
        outer = new Span(worker, agent -> agent);
        span = new Span(worker, agent -> outer.agent(agent - shift));
    }

    void cover(Span caller, int skip, int count) {
        outer = caller;
        shift = caller.first();
        span.cover(caller.first() + skip, count);
        lanes = count;
    }
}
