package org.kronflow.integrate;

import org.kronflow.network.Ledger;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** A scheme with an error estimate, whose last rate is the next step's first. */
public abstract class Embedded extends Stepper {
    /** The relative and absolute error allowed per step. */
    public record Tolerance(double relative, double absolute) {}

    final Field[] firstRate;
    final Field[] lastRate;
    final Field[] error;
    private final Field[] scale;
    private final Field[] spare;
    private final Tolerance tolerance;
    private final Totals totals;
    private final double[] firstRateKnown;
    private final Sweep ratesOnly;
    private final Sweep confine;

    Embedded(Domain domain, Flow flow, Tolerance tolerance, Ledger ledger) {
        super(domain, flow);
        this.tolerance = tolerance;
        firstRate = fields();
        lastRate = fields();
        error = scratch();
        scale = scratch();
        spare = scratch();
        totals = new Totals(domain, 2, 0);
        firstRateKnown = ledger.numbers(1);
        for (Field part : firstRate) {
            ledger.keep(AgentStore.of(part));
        }
        ratesOnly = flow::rates;
        confine = tile -> flow.confine(tile, state);
    }

    final void requireFirstRate(double time) {
        if (firstRateKnown[0] == 0) {
            flow.evaluate(domain, time, state, firstRate, ratesOnly);
        }
        firstRateKnown[0] = 1;
    }

    /** Weighs the tile's {@link #error}. */
    final void measure(Tile tile) {
        for (int part = 0; part < state.length; part++) {
            tile.abs(scale[part], state[part]);
            tile.abs(spare[part], next[part]);
            tile.max(scale[part], scale[part], spare[part]);
            tile.affine(scale[part], tolerance.relative, scale[part], tolerance.absolute + Double.MIN_NORMAL);
            tile.divide(error[part], error[part], scale[part]);
            totals.add(tile, 0, tile.dot(error[part], error[part]));
            totals.add(tile, 1, (double) tile.count() * state[part].width());
        }
    }

    /** The root mean square of what was measured. */
    final double errorNorm() {
        totals.collect();
        return Math.sqrt(totals.sum(0) / totals.sum(1));
    }

    @Override
    void accept() {
        super.accept();
        swap(firstRate, lastRate);
        if (flow.confined()) {
            domain.sweep(confine);
            invalidate();
        }
    }

    @Override
    void invalidate() {
        firstRateKnown[0] = 0;
    }
}
