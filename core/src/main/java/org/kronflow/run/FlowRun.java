package org.kronflow.run;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.Text;
import org.kronflow.algorithm.Integrator;
import org.kronflow.family.FamilyType;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Switching;
import org.kronflow.integrate.Breakpoints;
import org.kronflow.integrate.Chebyshev;
import org.kronflow.integrate.Clock;
import org.kronflow.integrate.DormandPrince;
import org.kronflow.integrate.Embedded;
import org.kronflow.integrate.FixedStep;
import org.kronflow.integrate.Integration;
import org.kronflow.integrate.Stepper;
import org.kronflow.integrate.Stiffness;
import org.kronflow.language.Machine;
import org.kronflow.language.StatedFlow;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.IslandMeans;
import org.kronflow.tile.Field;

/** Drives a method that is stated as a flow, with its integrator. */
public final class FlowRun implements SteppedRun {
    /** No derived step of a rough flow is longer, since stability says nothing of how finely its jumps must be resolved. */
    private static final double ROUGH_STEP = 1e-3;

    private final Assembly assembly;
    private final Machine machine;
    private final Integrator integrator;
    private final StatedFlow flow;
    private final Clock clock;
    private final Stepper stepper;
    final Integration integration;
    private final Outputs outputs;
    private final double firstStableStep;
    private final LongConsumer prepare = this::prepare;

    FlowRun(Assembly assembly, Machine machine, Recipe recipe) {
        this.assembly = assembly;
        this.machine = machine;
        flow = new StatedFlow(machine);
        IntegratorChoice choice = IntegratorChoice.of(assembly, machine, flow, recipe);
        integrator = choice.scheme();
        assembly.channels.setPostsPerStep(integrator == Integrator.RK4 ? 4 : 1);
        clock = new Clock(
                assembly.topology() instanceof Switching switching ? switching.durations() : List.of(),
                assembly.ledger);
        stepper = stepper();
        if (flow.hasExplicitKinks() && !assembly.traits.smoothCosts()) {
            assembly.theory.notes.add(
                    "no state moves against the one subgradient at a common speed, so it is taken explicitly and may chatter at kinks; implicit(point, force, speed) says how it moves");
        }
        outputs = new Outputs(assembly, machine);
        assembly.require(
                !assembly.settings.moving()
                        || followsTime()
                        || integrator == Integrator.EULER
                        || integrator == Integrator.PROX,
                "needs euler or prox where more than costs, bounds and demands change with time, since a step then sees one instant");
        Gauge gauge = Gauge.ofCost(assembly);
        DoubleSupplier curvature = () -> integrator == Integrator.PROX && !flow.hasExplicitKinks()
                ? 0
                : gauge.curvature(outputs.answer.refreshed());
        boolean needed = assembly.settings.step() == 0 || integrator == Integrator.RKC || assembly.theory.thorough;
        FlowTheory theory = recipe.theory() != null
                ? recipe.theory().of(new FlowTheory.Subject(assembly, machine, outputs, integrator, curvature))
                : needed ? measured(curvature) : _ -> Double.NaN;
        boolean steady = !theory.fades()
                && assembly.traits.constantCurvature()
                && (recipe.theory() != null || machine.isAutonomous());
        int review = steady || integrator == Integrator.DOPRI5
                ? 0
                : integrator == Integrator.RKC ? 10 : recipe.theory() != null ? 200 : 2000;
        boolean rough = !choice.roughness().isEmpty() && stepper instanceof FixedStep;
        integration = new Integration(
                stepper,
                clock,
                assembly.settings.step(),
                rough ? 0 : review,
                time -> Math.min(theory.stableStep(time), rough ? ROUGH_STEP : Double.POSITIVE_INFINITY),
                assembly.ledger);
        firstStableStep = needed || assembly.settings.moving() ? theory.stableStep(0) : Double.NaN;
        assembly.theory.suggestions.put("step", firstStableStep);
        // At rest, error control would let the steps grow until they pass over a moving problem's next motion.
        integration.restrict(
                Double.isInfinite(assembly.settings.maxStep()) && assembly.settings.moving()
                        ? firstStableStep
                        : assembly.settings.maxStep(),
                new Breakpoints(stepper instanceof FixedStep ? List.of() : flow.testsOnTime()));
    }

    private FlowTheory measured(DoubleSupplier curvature) {
        Stiffness stiffness = new Stiffness(flow, assembly.network);
        // A projection may hide the cost's curvature at the start.
        return time -> 0.7 / Math.max(1e-9, stiffness.radius(time) + curvature.getAsDouble());
    }

    private Stepper stepper() {
        Settings settings = assembly.settings;
        int copies = switch (integrator) {
            case EULER, PROX -> 2;
            case RK4 -> 4;
            case RKC -> 7;
            case DOPRI5 -> 10;
        };
        Heap.require(
                assembly.network.owned() * (48 + 8.0 * copies * flow.components()),
                integrator.key() + " on " + assembly.agents() + " agents");
        // An explicit scheme hovers about an equilibrium at the size of its tolerance, which must lie well below the
        // solver's.
        double derived = settings.tolerance() > 0
                ? Math.clamp(settings.tolerance() * (integrator == Integrator.RKC ? 0.1 : 1e-4), 1e-14, 1e-6)
                : 1e-9;
        double relative = settings.relativeTolerance() > 0 ? settings.relativeTolerance() : derived;
        Embedded.Tolerance tolerance = new Embedded.Tolerance(
                relative,
                settings.absoluteTolerance() > 0
                        ? settings.absoluteTolerance()
                        : 1e-2 * relative * Math.min(1, assembly.traits.startScale()));
        return switch (integrator) {
            case EULER, PROX, RK4 ->
                new FixedStep(
                        flow, assembly.network, integrator, !settings.faults().haveSleepers());
            case DOPRI5 -> new DormandPrince(flow, assembly.network, tolerance, assembly.ledger);
            case RKC -> new Chebyshev(flow, assembly.network, tolerance, assembly.ledger);
        };
    }

    private void prepare(long done) {
        assembly.channels.enterStep(done);
        machine.enter(assembly.channels.steps() + 1, clock.time());
    }

    private void enter() {
        assembly.channels.enter(clock.phase(), clock.time());
        prepare(0);
    }

    @Override
    public long advance(long most, double until) {
        enter();
        long taken = integration.advance(most, until, prepare);
        long evaluations = stepper.takeEvaluations();
        assembly.work.add(machine, flow.cost(), evaluations);
        return taken;
    }

    @Override
    public void assess(Assessment into) {
        enter();
        outputs.assess(into);
    }

    @Override
    public Field answer() {
        return outputs.answer.field();
    }

    @Override
    public @Nullable IslandMeans prices() {
        return outputs.means();
    }

    /** The model time. */
    public double time() {
        return clock.time();
    }

    public Integrator integrator() {
        return integrator;
    }

    @Override
    public long usualLimit() {
        return FamilyType.SHORT_STEPS;
    }

    /** A step that is stable at the start, or NaN if none is known. */
    public double stableStep() {
        return firstStableStep;
    }

    @Override
    public void restart() {
        integration.restart();
    }

    @Override
    public void describe(Map<String, Object> details) {
        details.put("integrator", integrator.key());
        details.put("step", integration.step());
        outputs.describe(details);
        machine.counts.describe(details);
    }

    @Override
    public List<String> explain() {
        return stepper.explain();
    }

    @Override
    public @Nullable Field estimate() {
        return outputs.multipliers();
    }

    @Override
    public boolean followsTime() {
        return machine.followsTime();
    }

    @Override
    public Machine machine() {
        return machine;
    }

    /** Runs with other steps would switch graphs at other counts, so they cannot share lanes. */
    @Override
    public long quietSteps(double until) {
        enter();
        return assembly.topology() instanceof Graph ? integration.wholeSteps(until) : 0;
    }

    @Override
    public void skip(long count, double until) {
        integration.skip(count, until);
    }

    @Override
    public Outputs outputs() {
        return outputs;
    }

    /** What has gone wrong in the steps so far. */
    public Optional<String> warning() {
        return Double.isNaN(integration.firstFailure())
                ? Optional.empty()
                : Optional.of("error control failed at time " + Text.number(integration.firstFailure())
                        + ", where even the shortest step missed the tolerance; the state from then on may be wrong");
    }

    @Override
    public void demandChanged() {
        integration.disturb();
    }

    @Override
    public Field presentAnswer(Assessment spare) {
        enter();
        return outputs.point();
    }
}
