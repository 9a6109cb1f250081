package org.kronflow.integrate;

import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** A differential equation whose state is a few fields. A stepper sets the point, then asks for the rates tile by tile. */
public abstract class Flow {
    /** The point at which the rates are wanted. */
    protected Field[] at = new Field[0];

    /** Where the rates go. */
    protected Field[] rate = new Field[0];

    protected double time;

    /** The step for which kinks are to be treated implicitly, or 0 if they are explicit. */
    protected double implicitStep;

    public abstract Field[] state();

    /** Does the local work that neighbours must see, and sends it. */
    protected abstract void exchange();

    protected abstract void rates(Tile tile);

    /** A step at which Euler's method is stable near the present state, with a margin of about two. */
    public abstract double stableStep();

    /** Whether {@link #confine} does anything. */
    protected boolean confined() {
        return false;
    }

    /** Returns a new state to the region where the flow lives. */
    protected void confine(Tile tile, Field[] state) {}

    final void evaluate(Domain domain, double t, Field[] point, Field[] rates, Sweep stage) {
        time = t;
        at = point;
        rate = rates;
        exchange();
        domain.sweep(stage);
    }
}
