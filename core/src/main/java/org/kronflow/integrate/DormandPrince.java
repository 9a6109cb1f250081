package org.kronflow.integrate;

import java.util.ArrayList;
import java.util.List;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.network.Network;
import org.kronflow.parallel.Ledger;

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

    private final Routine routine;

    public DormandPrince(Flow flow, Network network, Tolerance tolerance, Ledger ledger) {
        super(flow, network, tolerance, ledger);
        Routine.Plan plan = plan();
        List<List<Signal>> rates = new ArrayList<>(List.of(firstRate));
        List<Signal> point = state;
        for (int k = 1; k < NODES.length; k++) {
            point = sum(state, WEIGHTS[k - 1], rates);
            rates.add(flow.rates(point, timeAt(NODES[k])));
        }
        routine = finish(plan, point, rates.getLast(), sum(zeros(), ERROR, rates));
    }

    /** From the latest rate back, so that earlier stages leave their rates behind, not a part of every later sum. */
    private List<Signal> sum(List<Signal> base, double[] weights, List<List<Signal>> rates) {
        List<Signal> sum = base;
        for (int j = weights.length - 1; j >= 0; j--) {
            sum = weights[j] == 0 ? sum : along(sum, s.multiply(weights[j], step), rates.get(j));
        }
        return sum;
    }

    @Override
    int errorOrder() {
        return 5;
    }

    @Override
    void lead() {
        evaluations += NODES.length - 1;
    }

    @Override
    Routine last() {
        return routine;
    }
}
