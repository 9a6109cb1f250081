package org.kronflow.integrate;

import java.util.List;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Store;
import org.kronflow.network.Network;
import org.kronflow.parallel.Ledger;

/**
 * The second-order Runge-Kutta-Chebyshev method of Sommeijer, Shampine and Verwer. With s stages it is stable for steps
 * up to about 0.65 s^2 over the spectral radius, which suits stiff flows whose fast modes decay without swinging.
 */
public final class Chebyshev extends Embedded {
    private static final int MAX_STAGES = 200;

    private final Routine begin;
    private final Routine stage;
    private final Routine estimate;
    private final double[] values = new double[MAX_STAGES + 1];
    private final double[] slopes = new double[MAX_STAGES + 1];
    private final double[] weights = new double[MAX_STAGES + 1];
    private double radius;
    private double shift;
    private double stretch;
    private int stages;
    private int index;

    public Chebyshev(Flow flow, Network network, Tolerance tolerance, Ledger ledger) {
        super(flow, network, tolerance, ledger);
        List<Store> newer = stores("stage");
        List<Store> older = stores("earlier stage");
        begin = set(set(plan(), older, state), newer, along(state, s.input(() -> stepNow * node(1)), firstRate))
                .compile();

        Routine.Plan plan = plan();
        List<Signal> next = along(zeros(), s.input(this::newerShare), read(newer));
        next = along(next, s.input(this::olderShare), read(older));
        next = along(next, s.input(() -> 1 - newerShare() - olderShare()), state);
        next = along(next, s.input(() -> -drive() * (1 - weights[index - 1] * values[index - 1])), firstRate);
        next = along(
                next,
                s.input(this::drive),
                flow.rates(read(newer), s.input(() -> timeNow + node(index - 1) * stepNow)));
        stage = set(set(plan, older, read(newer)), newer, next).compile();

        plan = plan();
        List<Signal> lastRate = flow.rates(read(newer), timeAt(1));
        List<Signal> error = along(zeros(), s.number(0.8), along(state, s.number(-1), read(newer)));
        estimate = finish(
                plan,
                read(newer),
                lastRate,
                along(error, s.multiply(0.4, step), along(firstRate, s.number(1), lastRate)));
    }

    private double newerShare() {
        return 2 * weights[index] * shift / weights[index - 1];
    }

    private double olderShare() {
        return -weights[index] / weights[index - 2];
    }

    private double drive() {
        return stepNow * newerShare() * stretch / shift;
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
    void lead() {
        stages = (int) Math.min(MAX_STAGES, 1 + Math.sqrt(1 + 1.54 * stepNow * radius));
        tabulate();
        begin.run();
        for (index = 2; index <= stages; index++) {
            stage.run();
        }
        evaluations += stages;
    }

    @Override
    Routine last() {
        return estimate;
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
}
