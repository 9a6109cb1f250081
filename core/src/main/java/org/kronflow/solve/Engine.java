package org.kronflow.solve;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Assumption;
import org.kronflow.algorithm.Integrator;
import org.kronflow.kernel.Kernels;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Layout;
import org.kronflow.method.Auto;
import org.kronflow.method.Catalogue;
import org.kronflow.network.Network;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Ledger;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.run.Assembly;
import org.kronflow.run.AveragedValues;
import org.kronflow.run.FlowRun;
import org.kronflow.run.Run;
import org.kronflow.run.SteppedRun;
import org.kronflow.tile.Impairments;
import org.kronflow.verdict.Bounds;
import org.kronflow.verdict.Candidate;
import org.kronflow.verdict.Judge;
import org.kronflow.verdict.Residuals;

/** One problem, laid out, with one method started on it. */
final class Engine implements AutoCloseable {
    final Algorithm algorithm;

    // Where a run cannot follow a moving problem by itself, these are made anew for each instant.
    Layout layout;
    Assembly assembly;
    Run run;

    /** The run, or the part of it that is scored. */
    Candidate candidate;

    private @Nullable Regret regret;

    /** The loop's own memory, which a checkpoint carries too. */
    final double[] loop;

    final Options options;
    private @Nullable Scorer scorer;
    private @Nullable Layout snapshot;

    private final double firstStep;
    final TestSchedule schedule;
    final Ledger.Cell judgeSeconds;
    /** The step at which the state was last measured. */
    private long measuredAt = -1;

    private Engine(Layout layout, Options options, Algorithm algorithm, double[] loop, @Nullable Bounds bounds) {
        this.loop = loop;
        this.layout = layout;
        this.options = options;
        this.algorithm = algorithm;
        assembly = new Assembly(layout, algorithm.name(), options.settings(), false, bounds);
        run = Catalogue.start(algorithm, assembly);
        candidate = assembly.scored == null ? run : assembly.scored.view(run);
        regret = options.moving && !isFlow() && layout.problem().family() == Family.CONSENSUS
                ? new Regret(assembly.ledger, layout, options)
                : null;
        firstStep = run instanceof FlowRun flow ? flow.stableStep() : 0;
        assembly.ledger().adopt("loop", loop);
        schedule = new TestSchedule(assembly.ledger());
        judgeSeconds = assembly.ledger().number("judge seconds");
    }

    /** With no algorithm given, the options choose. */
    static Engine start(Problem problem, Options options, @Nullable Algorithm given, Deadline deadline) {
        requireFit(options.algorithmFor(problem), problem, options);
        Layout layout = options.layOut(problem, deadline::hasPassed);
        try {
            return on(layout, options, given, null);
        } catch (RuntimeException | OutOfMemoryError e) {
            layout.close();
            throw e;
        }
    }

    /** On a layout that other runs may use too, one at a time. */
    static Engine on(Layout layout, Options options, @Nullable Algorithm given, @Nullable Bounds bounds) {
        Algorithm usual = options.algorithmFor(layout.problem());
        requireFit(usual, layout.problem(), options);
        Options own = layout.problem().instant().isEmpty() && layout.traits().namesTime()
                ? options.forMovingProblem()
                : options;
        Algorithm first =
                given != null ? given : options.algorithm == null ? Auto.first(layout, own.settings(), usual) : usual;
        return new Engine(layout, own, first, new double[StopRule.MEMORY], bounds);
    }

    private static void requireFit(Algorithm algorithm, Problem problem, Options options) {
        if (!algorithm.families().contains(problem.family())) {
            String fitting =
                    Catalogue.fitting(problem).stream().map(Algorithm::name).collect(Collectors.joining(", "));
            throw new InputException(algorithm.name() + " does not solve "
                    + problem.family().key() + " problems; choose from auto, " + fitting);
        }
        for (String name : options.parameters.keySet()) {
            if (!algorithm.parameters().contains(name)) {
                throw new InputException(
                        algorithm.name() + ": " + Text.unknown("parameter", name, algorithm.parameters()));
            }
        }
    }

    /** The second method that {@code auto} or {@code central} can turn to; null under any other. */
    @Nullable
    Algorithm alternative() {
        return Auto.after(algorithm, run, options.algorithmFor(layout.problem()), options.algorithm == null);
    }

    boolean needsAlternative() {
        return run.gaveUp() && alternative() != null;
    }

    /** A fresh start of another method, on the same layout. */
    Engine switchedTo(Algorithm other) {
        return new Engine(layout, options, other, loop, null);
    }

    Engine switchedTo(Integrator scheme) {
        return new Engine(layout, options.withIntegrator(scheme), algorithm, loop, null);
    }

    /** The second method, going on from this one's point and counts. */
    Engine handOver() {
        run.assess(assessment());
        Engine next = switchedTo(requireNonNull(alternative()));
        next.assembly.carryCounts(assembly);
        next.judgeSeconds.set(judgeSeconds());
        next.run.takeOver(assessment().blownUp() ? layout.start() : run.answer());
        return next;
    }

    Judge judge() {
        return assembly.judge();
    }

    /** At the last measurement. */
    Assessment assessment() {
        return judge().assessment;
    }

    double judgeSeconds() {
        judgeSeconds.add(judge().clock.take());
        return judgeSeconds.get();
    }

    void measure() {
        judge().measure(candidate);
        if (run.followsTime()) {
            new Residuals(present(), present().demand(), false)
                    .assess(candidate.answer(), candidate.estimate(), assessment());
        }
        measuredAt = steps();
    }

    /** For a look that must not move the run's tests. It measures only if the state has changed. */
    Assessment measureUnbooked() {
        if (measuredAt != steps()) {
            schedule.bookSteps(layout.domain());
            measure();
            layout.domain().takeLocalWork();
        }
        return assessment();
    }

    void forgetMeasurement() {
        measuredAt = -1;
    }

    /** Whether any number of the state is huge or missing. It costs far less than a test. */
    boolean mayHaveBlownUp() {
        double largest = 0;
        for (int k = 0; k < assembly.ledger.states().size(); k++) {
            largest = Math.max(
                    largest,
                    assembly.ledger.states().get(k).largest(layout.domain().owned()));
        }
        return Assessment.isBlownUp(layout.domain().maxOverRanks(largest));
    }

    /** The problem at the instant of the state: a flow's model time, or the time of the last round. */
    Layout present() {
        if (!run.followsTime()) {
            return assembly.judged();
        }
        double instant = modelTime().orElse((double) Math.max(0, steps() - 1) * options.period);
        if (snapshot == null || snapshot.problem().instant().orElse(0) != instant) {
            snapshot = assembly.judged().at(instant);
            scorer = null;
        }
        return snapshot;
    }

    /** A run at a given step has not spent the time to find this out. It is 0 for a method of rounds. */
    double stableStepAtStart() {
        return run instanceof FlowRun flow
                ? new Engine(layout, options.derivingStep(flow.integrator()), algorithm, loop, null).firstStep
                : 0;
    }

    OptionalDouble regret() {
        return regret == null ? OptionalDouble.empty() : regret.after(steps());
    }

    boolean isMoving() {
        return options.moving;
    }

    /** Takes at most so many steps, and returns how many: none only if it was interrupted, or has given up. */
    long advance(long most) {
        judgeSeconds();
        long started = System.nanoTime();
        boolean moving = isMoving() && !run.followsTime();
        if (moving) {
            moveTo(modelTime().orElse((double) steps() * options.period));
        }
        boolean counted = regret != null && regret.add(this);
        assembly.beforeSteps();
        long taken = run.advance(moving || counted || assembly.isSleepy() ? 1 : most, options.until);
        assembly.afterSteps();
        assembly.channels().addSteps(taken);
        if (moving && run instanceof FlowRun flow) {
            moveTo(flow.time());
        }
        double judging = judge().clock.take();
        judgeSeconds.add(judging);
        loop[StopRule.SECONDS] += (System.nanoTime() - started) * 1e-9 - judging;
        return taken;
    }

    /** Lays the problem out for another instant. What was derived at the start stays as it was. */
    private void moveTo(double time) {
        if (layout.problem().instant().orElse(0) == time) {
            return;
        }
        Options fixed = options.step == 0 && isFlow() ? options.withStep(firstStep) : options;
        for (Map.Entry<String, Object> used : assembly.usedParameters().entrySet()) {
            if (used.getValue() instanceof Double value) {
                fixed = used.getKey().equals("step") && !isFlow()
                        ? fixed.withStep(value)
                        : fixed.withParameter(used.getKey(), value);
            }
        }
        Engine next = new Engine(layout.at(time), fixed, algorithm, loop, null);
        next.inherit(this);
        layout = next.layout;
        assembly = next.assembly;
        run = next.run;
        candidate = next.candidate;
        regret = next.regret;
        scorer = null;
    }

    Scorer scorer() {
        Layout now = present();
        if (scorer == null) {
            scorer = new Scorer(this, now);
        }
        return scorer;
    }

    long steps() {
        return assembly.channels().steps();
    }

    boolean isFlow() {
        return run instanceof FlowRun;
    }

    OptionalDouble modelTime() {
        return run instanceof FlowRun flow ? OptionalDouble.of(flow.time()) : OptionalDouble.empty();
    }

    boolean isPast(double end) {
        return run instanceof FlowRun flow && flow.time() >= end;
    }

    /** The choices that a resumed run must share with the one that wrote the checkpoint. */
    String identity() {
        StringJoiner text = new StringJoiner(" ").add(algorithm.name());
        options.parameters.forEach(
                (name, value) -> text.add(name + "=" + assembly.usedParameters().getOrDefault(name, value)));
        if (!Catalogue.signature(algorithm).isEmpty()) {
            text.add("equations=" + Catalogue.signature(algorithm));
        }
        if (run instanceof FlowRun flow) {
            text.add("integrator=" + flow.integrator().key());
        }
        if (options.step > 0) {
            text.add("step=" + options.step);
        }
        if (Double.isFinite(options.maxStep)) {
            text.add("max-step=" + options.maxStep);
        }
        if (options.relativeTolerance > 0) {
            text.add("rtol=" + options.relativeTolerance);
        }
        if (options.absoluteTolerance > 0) {
            text.add("atol=" + options.absoluteTolerance);
        }
        Impairments faults = options.impairments;
        if (faults.any()) {
            text.add("loss=" + faults.loss() + " delay=" + faults.delay() + " quantize=" + faults.quantize() + " noise="
                    + faults.noise() + " activation=" + faults.activation());
        }
        if (options.disruptions.any()) {
            text.add(options.disruptions.toString());
        }
        if (options.weights != null) {
            text.add("weights=" + options.weights);
        }
        if (options.period != 1) {
            text.add("period=" + options.period);
        }
        if (options.batch > 0) {
            text.add("batch=" + options.batch);
        }
        String all = text.add("seed=" + options.seed).toString();
        return all.length() <= 1000 ? all : all.substring(0, 1000) + "... " + Hashing.mixText(0, all);
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        Kernels.fallbackReason()
                .ifPresent(reason -> warnings.add("using the slower scalar kernels, because " + reason));
        for (Assumption assumption : assembly.assumptions()) {
            if (assumption.verdict() == Assumption.Verdict.FAILS) {
                warnings.add(algorithm.name() + " runs outside its theorem: the assumption '" + assumption.name()
                        + "' fails (" + assumption.detail() + ")");
            }
        }
        warnings.addAll(assembly.notes());
        if (run instanceof FlowRun flow) {
            flow.warning().ifPresent(warnings::add);
        }
        if (options.algorithm == null) {
            Auto.bias(algorithm, assembly.settings.faults()).ifPresent(warnings::add);
        }
        if (!isFlow()
                && (options.integrator != null
                        || Double.isFinite(options.until)
                        || options.relativeTolerance + options.absoluteTolerance > 0)) {
            warnings.add(algorithm.name()
                    + " is not a flow, so the integrator, its tolerances and the end time have no effect");
        }
        if (!isFlow() && options.step > 0 && !assembly.usedParameters().containsKey("step")) {
            warnings.add(algorithm.name() + " takes no step size, so the one given has no effect");
        }
        return warnings;
    }

    /** Takes over the state of a run of the same method on a problem of the same shape. */
    void inherit(Engine old) {
        Map<String, double[]> numbers = assembly.ledger().allNumbers();
        Map<String, AgentStore> stores = assembly.ledger().stores();
        Network network = layout.network();
        if (!numbers.keySet().equals(old.assembly.ledger().allNumbers().keySet())) {
            throw new InputException("the new problem needs another kind of state; make a new solver for it");
        }
        old.assembly.ledger().allNumbers().forEach((name, values) -> {
            // Newton's method may have other rows now, and begins anew from its point in any case.
            double[] into = requireNonNull(numbers.get(name));
            System.arraycopy(values, 0, into, 0, Math.min(values.length, into.length));
        });
        double[] buffer = new double[0];
        for (Map.Entry<String, AgentStore> store : stores.entrySet()) {
            AgentStore from = old.assembly.ledger().stores().getOrDefault(store.getKey(), AgentStore.NONE);
            for (int place = 0; place < network.owned(); place++) {
                int agent = old.layout.network().local(place);
                int size = from.size(agent);
                if (buffer.length < size) {
                    buffer = new double[size];
                }
                from.save(agent, buffer, 0);
                store.getValue().restore(network.local(place), buffer, 0, size);
            }
        }
        run.restart();
        AveragedValues.follow(assembly, old.assembly);
    }

    @Override
    public void close() {
        layout.close();
    }

    AgentStore state(String name) {
        if (run instanceof SteppedRun stated) {
            return stated.machine().visible(name);
        }
        throw new InputException(algorithm.name() + " is written in Java, so its states have no names");
    }
}
