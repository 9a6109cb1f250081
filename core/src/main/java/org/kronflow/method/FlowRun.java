package org.kronflow.method;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Switching;
import org.kronflow.integrate.Chebyshev;
import org.kronflow.integrate.Clock;
import org.kronflow.integrate.DormandPrince;
import org.kronflow.integrate.Embedded;
import org.kronflow.integrate.Euler;
import org.kronflow.integrate.Integration;
import org.kronflow.integrate.RungeKutta4;
import org.kronflow.integrate.Stepper;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Residuals;
import org.kronflow.network.Channels;
import org.kronflow.tile.Field;
import org.kronflow.util.Heap;

/** Drives a flow with its integrator. */
final class FlowRun implements Run {
    private final FlowMethod flow;
    private final Channels channels;
    private final Clock clock;
    private final Integration integration;
    private final @Nullable Residuals residuals;
    private final @Nullable GlobalResiduals global;
    private final double firstStableStep;
    private Field answer;

    FlowRun(Setup setup, FlowMethod flow) {
        this.flow = flow;
        channels = setup.channels;
        clock = new Clock(
                setup.topology() instanceof Switching switching ? switching.durations() : List.of(), setup.ledger);
        int review = flow.steadyStep()
                ? 0
                : flow.integrator == Integrator.RKC ? 10 : flow.integrator == Integrator.DOPRI5 ? 0 : 200;
        Integration.Shortcut shortcut = flow.shortcut();
        integration = new Integration(
                stepper(setup, flow, shortcut == null), clock, setup.settings.step(), review, shortcut, setup.ledger);
        global = flow.ownResiduals();
        residuals = global == null ? new Residuals(setup.layout, setup.demand(), false) : null;
        answer = flow.state()[0];
        firstStableStep = flow.stableStep();
        setup.theory.suggestions.put("step", firstStableStep);
    }

    private static Stepper stepper(Setup setup, FlowMethod flow, boolean proposes) {
        Settings settings = setup.settings;
        int copies = switch (flow.integrator) {
            case EULER, PROX -> proposes ? 2 : 1;
            case RK4 -> 4;
            case RKC -> 5;
            case DOPRI5 -> 9;
        };
        Heap.require(
                setup.network.owned()
                        * (48
                                + 8.0
                                        * copies
                                        * Arrays.stream(flow.state())
                                                .mapToInt(Field::width)
                                                .sum()),
                flow.integrator.key() + " on " + setup.agents() + " agents");
        // An explicit scheme hovers about an equilibrium at the size of its tolerance, which must lie well below the
        // solver's.
        double derived = settings.tolerance() > 0
                ? Math.clamp(settings.tolerance() * (flow.integrator == Integrator.RKC ? 0.1 : 1e-4), 1e-14, 1e-6)
                : 1e-9;
        double relative = settings.relativeTolerance() > 0 ? settings.relativeTolerance() : derived;
        double absolute = settings.absoluteTolerance() > 0
                ? settings.absoluteTolerance()
                : 1e-2 * relative * Math.min(1, setup.traits.startScale());
        Embedded.Tolerance tolerance = new Embedded.Tolerance(relative, absolute);
        return switch (flow.integrator) {
            case EULER, PROX -> new Euler(setup.domain, flow, flow.integrator == Integrator.PROX, proposes);
            case RK4 -> new RungeKutta4(setup.domain, flow);
            case DOPRI5 -> new DormandPrince(setup.domain, flow, tolerance, setup.ledger);
            case RKC -> new Chebyshev(setup.domain, flow, tolerance, setup.ledger);
        };
    }

    @Override
    public long advance(long most, double until) {
        channels.enter(clock.phase(), clock.time());
        return integration.advance(most, until);
    }

    @Override
    public void assess(Assessment into) {
        channels.enter(clock.phase(), clock.time());
        answer = flow.answer();
        if (global != null) {
            global.assess(into);
        } else {
            requireNonNull(residuals).assess(answer, flow.multipliers(clock.time()), into);
        }
    }

    @Override
    public Field answer() {
        return answer;
    }

    @Override
    public @Nullable IslandMeans prices() {
        return residuals == null ? null : residuals.prices();
    }

    @Override
    public double time() {
        return clock.time();
    }

    @Override
    public Integrator integrator() {
        return flow.integrator;
    }

    @Override
    public double stableStep() {
        return firstStableStep;
    }

    @Override
    public void restart() {
        integration.restart();
    }

    @Override
    public void describe(Map<String, Object> details) {
        details.put("integrator", flow.integrator.key());
        details.put("step", integration.step());
        if (global != null) {
            global.describe(details);
        }
    }
}
