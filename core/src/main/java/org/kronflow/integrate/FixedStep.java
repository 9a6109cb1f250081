package org.kronflow.integrate;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.network.Network;

/** The schemes with no estimate of their error. A whole step is one routine, so several fit in a pass over memory. */
public final class FixedStep extends Stepper {
    private static final double[] NODES = {0, 0.5, 0.5, 1};
    private static final double[] WEIGHTS = {1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0};

    private final Routine routine;
    private final int stages;
    private final LongConsumer prepare = this::prepare;
    private @Nullable Clock clock;
    private LongConsumer before = _ -> {};

    /** With {@code undisturbed}, nothing else touches the state between steps. */
    public FixedStep(Flow flow, Network network, Integrator scheme, boolean undisturbed) {
        this(flow, network, scheme, undisturbed, null, null);
    }

    /** One step of several runs of a flow, which lie side by side. */
    public static Routine inLanes(
            Flow flow, Network network, Integrator scheme, boolean undisturbed, PerRun times, PerRun steps) {
        return new FixedStep(flow, network, scheme, undisturbed, times, steps).routine;
    }

    private FixedStep(
            Flow flow,
            Network network,
            Integrator scheme,
            boolean undisturbed,
            @Nullable PerRun times,
            @Nullable PerRun steps) {
        super(flow, network, times, steps);
        stages = scheme == Integrator.RK4 ? NODES.length : 1;
        Routine.Plan plan = plan();
        flow.beginStep(plan);
        List<Signal> next = scheme == Integrator.RK4
                ? rungeKutta()
                : along(state, step, flow.eulerRates(time, scheme == Integrator.PROX ? step : null, plan));
        routine = set(undisturbed ? plan.repeated() : plan, flow.state(), flow.confine(next))
                .compile();
    }

    private List<Signal> rungeKutta() {
        List<Signal> next = state;
        List<Signal> rates = state;
        for (int k = 0; k < NODES.length; k++) {
            rates = k == 0
                    ? flow.rates(state, time)
                    : flow.rates(along(state, s.multiply(NODES[k], step), rates), timeAt(NODES[k]));
            next = along(next, s.multiply(WEIGHTS[k], step), rates);
        }
        return next;
    }

    @Override
    void steps(Clock now, double length, long count, LongConsumer told) {
        clock = now;
        before = told;
        stepNow = length;
        routine.run(count, prepare);
        evaluations += stages * count;
    }

    private void prepare(long done) {
        timeNow = requireNonNull(clock).timeAfter(stepNow, done);
        before.accept(done);
    }

    @Override
    void invalidate() {
        routine.disturb();
    }

    @Override
    public List<String> explain() {
        return routine.explain();
    }
}
