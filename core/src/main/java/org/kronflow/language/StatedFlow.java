package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.algorithm.Equations;
import org.kronflow.compile.Reading;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.integrate.Flow;

/** A flow's formulas as an integrator sees them. A state whose rate is known to be zero is not among those it steps. */
public final class StatedFlow implements Flow {
    private final Machine machine;
    private final Signals s;
    private final List<Store> state;
    private int components;
    private Machine.Cost cost = new Machine.Cost(0, 0, 0, 0);
    private final Evaluation look;

    private final Set<Signal> tests;
    private @Nullable StepEffects effects;
    private boolean explicitKinks;

    public StatedFlow(Machine machine) {
        this.machine = machine;
        s = machine.signals;
        Evaluation pass = new Evaluation(machine, machine.time);
        Map<String, Signal> rates = rates(pass);
        look = pass;

        tests = new LinkedHashSet<>(machine.sharedTests);
        state = machine.stores.values().stream()
                .filter(store -> !rates.getOrDefault(store.name(), s.number(0)).is(0))
                .toList();
        if (state.isEmpty()) {
            throw new InputException("every rate is zero, so nothing moves").at(machine.script.equations.source());
        }
        for (Store store : state) {
            Signal rate = requireNonNull(rates.get(store.name()));
            components += rate.width() == store.width()
                    ? pass.messages.heard.getOrDefault(rate, store.width())
                    : store.width();
        }
    }

    private Map<String, Signal> rates(Evaluation pass) {
        Map<String, Signal> rates = new HashMap<>();
        for (Script.Line line : machine.script.lines(Equations.Part.FLOW)) {
            Signal value = pass.of(line);
            if (line.rate()) {
                Store store = requireNonNull(machine.stores.get(line.name()));
                Signal rate = machine.fitted(line, store, value);
                rates.put(
                        line.name(),
                        value.is(0)
                                ? value
                                : store.holder().isOnEdges() ? pass.messages.wherePresent(rate, s.number(0)) : rate);
            } else {
                pass.values.put(line.name(), value);
            }
        }
        return rates;
    }

    private Evaluation at(List<Signal> point, Evaluation.Purpose purpose, Signal time, @Nullable Signal implicitStep) {
        Evaluation pass = new Evaluation(
                machine, purpose, time, implicitStep, purpose == Evaluation.Purpose.STEP ? effects : null);
        for (int k = 0; k < state.size(); k++) {
            pass.values.put(state.get(k).name(), point.get(k));
        }
        return pass;
    }

    private List<Signal> inOrder(Map<String, Signal> rates) {
        return state.stream()
                .map(store -> requireNonNull(rates.get(store.name())))
                .toList();
    }

    @Override
    public Signals signals() {
        return s;
    }

    @Override
    public List<Store> state() {
        return state;
    }

    @Override
    public int components() {
        return components;
    }

    @Override
    public List<Signal> rates(List<Signal> point, Signal time) {
        s.nextStage();
        Evaluation pass = at(point, Evaluation.Purpose.STEP, time, null);
        List<Signal> rates = inOrder(rates(pass));
        cost = pass.local.cost();
        return rates;
    }

    @Override
    public List<Signal> smoothRates(List<Signal> point, Signal time) {
        return inOrder(rates(at(point, Evaluation.Purpose.SMOOTH_LOOK, time, null)));
    }

    @Override
    public List<Signal> eulerRates(Signal time, @Nullable Signal implicitStep, Routine.Plan plan) {
        Evaluation pass = new Evaluation(machine, Evaluation.Purpose.STEP, time, implicitStep, effects);
        List<Signal> rates = inOrder(rates(pass));
        Map<Signal, Signal> subgradients = new HashMap<>();
        for (LocalOperators.Deferred wanted : pass.local.deferred) {
            subgradients.put(
                    wanted.unknown(),
                    s.substitute(subgradient(pass, wanted, rates, requireNonNull(implicitStep)), subgradients));
        }
        for (Script.Line line : machine.script.lines(Equations.Part.MEMORY)) {
            Store store = machine.stores.get(line.name());
            Signal value = pass.values.get(line.name());
            if (store != null && value != null) {
                plan.set(store, s.substitute(value, subgradients));
            }
        }
        cost = pass.local.cost();
        return rates.stream().map(rate -> s.substitute(rate, subgradients)).toList();
    }

    /** Implicit if it is the flow's only subgradient and some state moves against it at a speed that all agents share. */
    private Signal subgradient(Evaluation pass, LocalOperators.Deferred wanted, List<Signal> rates, Signal step) {
        for (Signal rate : pass.local.deferred.size() == 1 ? rates : List.<Signal>of()) {
            Signals.Line line = s.lineIn(rate, wanted.unknown());
            if (line != null && new Reading(line.slope()).get() < 0) {
                return pass.local.implicit(
                        this,
                        s.add(wanted.point(), s.multiply(step, line.rest())),
                        s.multiply(step, s.negate(line.slope())),
                        wanted.ofViolation());
            }
        }
        explicitKinks = true;
        return pass.local.explicit(wanted.point(), wanted.ofViolation());
    }

    /** Whether the prox integrator has had to take a subgradient where the step starts. */
    public boolean hasExplicitKinks() {
        return explicitKinks;
    }

    @Override
    public List<Signal> confine(List<Signal> point) {
        Evaluation pass = at(point, Evaluation.Purpose.LOOK, machine.time, null);
        Map<String, Signal> confined = new HashMap<>(pass.values);
        machine.script.lines(Equations.Part.CONFINE).forEach(line -> confined.put(line.name(), pass.of(line)));
        return inOrder(confined);
    }

    /** What one evaluation of the rates takes. */
    public Machine.Cost cost() {
        return cost;
    }

    @Override
    public void beginStep(Routine.Plan plan) {
        effects = new StepEffects(plan);
    }

    /** Whether its rates read what the last step left under {@code memory}. */
    public boolean readsMemory() {
        return machine.script.lines(Equations.Part.MEMORY).stream()
                .anyMatch(line -> machine.stores.containsKey(line.name()));
    }

    /** Whether it has {@code broadcast} or {@code past}. */
    public boolean remembers() {
        return machine.memories.any();
    }

    /** Whether a rate jumps as the state moves. */
    public boolean jumps() {
        Set<Signal> reads = state.stream().map(s::read).collect(Collectors.toSet());
        return look.jumps.stream().anyMatch(jump -> jump.dependsOn(reads::contains));
    }

    /** The shared values that stay constant but for jumps in time, each as a function of the time. */
    public List<DoubleUnaryOperator> testsOnTime() {
        Stream<Signal> stepwise = look.jumps.stream()
                .filter(jump -> jump.uniform() && jump.width() == 1 && !jump.dependsOn(machine.draw::equals));
        return Stream.concat(tests.stream(), stepwise)
                .distinct()
                .filter(test -> test.dependsOn(machine.time::equals))
                .map(Reading::new)
                .<DoubleUnaryOperator>map(reading -> time -> {
                    machine.enter(machine.channels.steps() + 1, time);
                    return reading.get();
                })
                .toList();
    }
}
