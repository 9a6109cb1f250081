package org.kronflow.integrate;

import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** The classical fourth-order method, accumulating its stages so that it stores none. */
public final class RungeKutta4 extends Stepper {
    private static final double[] NODES = {0, 0.5, 0.5, 1};
    private static final double[] WEIGHTS = {1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0};

    private final Field[] rates;
    private final Field[][] points;
    private final Sweep stage = this::stage;
    private double step;
    private int index;

    public RungeKutta4(Domain domain, Flow flow) {
        super(domain, flow);
        rates = scratch();
        points = new Field[][] {fields(), fields()};
    }

    @Override
    double propose(double time, double h) {
        step = h;
        for (index = 0; index < 4; index++) {
            flow.evaluate(domain, time + NODES[index] * h, index == 0 ? state : points[index % 2], rates, stage);
        }
        return 0;
    }

    private void stage(Tile tile) {
        flow.rates(tile);
        for (int part = 0; part < state.length; part++) {
            tile.combine(next[part], 1, index == 0 ? state[part] : next[part], step * WEIGHTS[index], rates[part]);
            if (index < 3) {
                tile.combine(points[(index + 1) % 2][part], 1, state[part], step * NODES[index + 1], rates[part]);
            }
        }
        if (index == 3) {
            flow.confine(tile, next);
        }
    }
}
