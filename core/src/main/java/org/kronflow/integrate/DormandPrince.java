package org.kronflow.integrate;

import org.kronflow.network.Ledger;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** The Dormand-Prince pair of orders five and four. */
public final class DormandPrince extends Embedded {
    private static final double[] NODES = {0, 1 / 5.0, 3 / 10.0, 4 / 5.0, 8 / 9.0, 1, 1};
    private static final double[][] WEIGHTS = {
        {1 / 5.0},
        {3 / 40.0, 9 / 40.0},
        {44 / 45.0, -56 / 15.0, 32 / 9.0},
        {19372 / 6561.0, -25360 / 2187.0, 64448 / 6561.0, -212 / 729.0},
        {9017 / 3168.0, -355 / 33.0, 46732 / 5247.0, 49 / 176.0, -5103 / 18656.0},
        {35 / 384.0, 0, 500 / 1113.0, 125 / 192.0, -2187 / 6784.0, 11 / 84.0}
    };
    private static final double[] ERROR = {
        71 / 57600.0, 0, -71 / 16695.0, 71 / 1920.0, -17253 / 339200.0, 22 / 525.0, -1 / 40.0
    };

    private final Field[][] rates;
    private final Field[][] points;
    private final Sweep begin = this::combine;
    private final Sweep stage = this::stage;
    private double step;
    private int index;

    public DormandPrince(Domain domain, Flow flow, Tolerance tolerance, Ledger ledger) {
        super(domain, flow, tolerance, ledger);
        // The sixth rate can overwrite the second, which has no weight from then on.
        Field[] second = fields();
        rates = new Field[][] {firstRate, second, fields(), fields(), fields(), second, lastRate};
        points = new Field[][] {next, fields()};
    }

    @Override
    int errorOrder() {
        return 5;
    }

    @Override
    double propose(double time, double h) {
        requireFirstRate(time);
        step = h;
        index = 0;
        domain.sweep(begin);
        for (index = 1; index < 7; index++) {
            flow.evaluate(domain, time + NODES[index] * h, points[index % 2], rates[index], stage);
        }
        return errorNorm();
    }

    private void stage(Tile tile) {
        flow.rates(tile);
        combine(tile);
    }

    private void combine(Tile tile) {
        for (int part = 0; part < state.length; part++) {
            if (index < 6) {
                sum(tile, points[(index + 1) % 2][part], 1, part, WEIGHTS[index]);
            } else {
                sum(tile, error[part], 0, part, ERROR);
            }
        }
        if (index == 6) {
            measure(tile);
        }
    }

    /** out = keep state + step (the weighted rates), three rates to a pass. */
    private void sum(Tile tile, Field out, double keep, int part, double[] weights) {
        Field from = state[part];
        double share = keep;
        for (int j = weights.length - 1; j >= 0; j -= 3) {
            if (j == 0) {
                tile.combine(out, share, from, step * weights[0], rates[0][part]);
            } else if (j == 1) {
                tile.combine(out, share, from, step * weights[1], rates[1][part], step * weights[0], rates[0][part]);
            } else {
                tile.combine(
                        out,
                        share,
                        from,
                        step * weights[j],
                        rates[j][part],
                        step * weights[j - 1],
                        rates[j - 1][part],
                        step * weights[j - 2],
                        rates[j - 2][part]);
            }
            from = out;
            share = 1;
        }
    }
}
