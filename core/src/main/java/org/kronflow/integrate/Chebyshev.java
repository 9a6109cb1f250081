package org.kronflow.integrate;

import org.kronflow.network.Ledger;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/**
 * The second-order Runge-Kutta-Chebyshev method of Sommeijer, Shampine and Verwer. With s stages it is stable for steps
 * up to about 0.65 s^2 over the spectral radius, which suits stiff flows whose fast modes decay without swinging.
 */
public final class Chebyshev extends Embedded {
    private static final int MAX_STAGES = 200;

    private final Field[] rates;
    private final Field[][] points;
    private final double[] values = new double[MAX_STAGES + 1];
    private final double[] slopes = new double[MAX_STAGES + 1];
    private final double[] weights = new double[MAX_STAGES + 1];
    private final Sweep begin = this::begin;
    private final Sweep stage = this::stage;
    private final Sweep estimate = this::estimate;
    private double radius;
    private double step;
    private double shift;
    private double stretch;
    private int stages;
    private int index;

    public Chebyshev(Domain domain, Flow flow, Tolerance tolerance, Ledger ledger) {
        super(domain, flow, tolerance, ledger);
        rates = scratch();
        points = new Field[][] {next, fields()};
    }

    @Override
    int errorOrder() {
        return 3;
    }

    @Override
    double longestStep(double stableStep) {
        radius = 1.2 / stableStep;
        return 0.6 * MAX_STAGES * MAX_STAGES / radius;
    }

    @Override
    double propose(double time, double h) {
        requireFirstRate(time);
        step = h;
        stages = (int) Math.min(MAX_STAGES, 1 + Math.sqrt(1 + 1.54 * h * radius));
        tabulate();
        domain.sweep(begin);
        for (index = 2; index <= stages; index++) {
            flow.evaluate(domain, time + node(index - 1) * h, point(index - 1), rates, stage);
        }
        flow.evaluate(domain, time + h, next, lastRate, estimate);
        return errorNorm();
    }

    /** The Chebyshev polynomials and their derivatives, just right of 1, which damps the stiff modes. */
    private void tabulate() {
        shift = 1 + 2.0 / (13 * stages * stages);
        values[0] = 1;
        values[1] = shift;
        slopes[0] = 0;
        slopes[1] = 1;
        double older = 0;
        double bend = 0;
        for (int j = 2; j <= stages; j++) {
            values[j] = 2 * shift * values[j - 1] - values[j - 2];
            slopes[j] = 2 * shift * slopes[j - 1] - slopes[j - 2] + 2 * values[j - 1];
            double nextBend = 2 * shift * bend - older + 4 * slopes[j - 1];
            older = bend;
            bend = nextBend;
            weights[j] = bend / (slopes[j] * slopes[j]);
        }
        weights[0] = weights[2];
        weights[1] = weights[2];
        stretch = slopes[stages] / bend;
    }

    private double node(int j) {
        return stretch * weights[j] * slopes[j];
    }

    /** Stages alternate between two buffers, so that the last lands in {@link #next}. */
    private Field[] point(int j) {
        return j == 0 ? state : points[(stages - j) % 2];
    }

    private void begin(Tile tile) {
        for (int part = 0; part < state.length; part++) {
            tile.combine(point(1)[part], 1, state[part], step * node(1), firstRate[part]);
        }
    }

    private void stage(Tile tile) {
        flow.rates(tile);
        int j = index;
        double last = 2 * weights[j] * shift / weights[j - 1];
        double older = -weights[j] / weights[j - 2];
        double drive = step * last * stretch / shift;
        for (int part = 0; part < state.length; part++) {
            tile.combine(
                    rates[part], drive, rates[part], -drive * (1 - weights[j - 1] * values[j - 1]), firstRate[part]);
            tile.combine(
                    point(j)[part],
                    last,
                    point(j - 1)[part],
                    older,
                    point(j - 2)[part],
                    1 - last - older,
                    state[part],
                    1,
                    rates[part]);
        }
    }

    private void estimate(Tile tile) {
        flow.rates(tile);
        for (int part = 0; part < state.length; part++) {
            tile.combine(
                    error[part],
                    0.8,
                    state[part],
                    -0.8,
                    next[part],
                    0.4 * step,
                    firstRate[part],
                    0.4 * step,
                    lastRate[part]);
        }
        measure(tile);
    }
}
