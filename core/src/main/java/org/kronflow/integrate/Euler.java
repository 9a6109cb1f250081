package org.kronflow.integrate;

import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** Euler's method. In its proximal form the flow takes its subgradients at the end of the step, so kinks do not chatter. */
public final class Euler extends Stepper {
    private final boolean proximal;
    private final Field[] rates;
    private final Sweep stage = this::stage;
    private double step;

    public Euler(Domain domain, Flow flow, boolean proximal, boolean proposes) {
        super(domain, flow, proposes);
        this.proximal = proximal;
        rates = scratch();
    }

    @Override
    double propose(double time, double h) {
        step = h;
        flow.implicitStep = proximal ? h : 0;
        flow.evaluate(domain, time, state, rates, stage);
        return 0;
    }

    private void stage(Tile tile) {
        flow.rates(tile);
        for (int part = 0; part < state.length; part++) {
            tile.combine(next[part], 1, state[part], step, rates[part]);
        }
        flow.confine(tile, next);
    }
}
