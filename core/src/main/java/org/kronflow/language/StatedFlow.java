package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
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
    private Machine.Cost cost = new Machine.Cost(0, 0);
    private boolean explicitKinks;

    public StatedFlow(Machine machine) {
        this.machine = machine;
        s = machine.signals;
        Evaluation pass = new Evaluation(machine, Evaluation.Purpose.LOOK, machine.time, null);
        Map<String, Signal> rates = rates(pass);
        state = machine.stores.values().stream()
                .filter(store -> !rates.getOrDefault(store.name(), s.number(0)).is(0))
                .toList();
        if (state.isEmpty()) {
            throw new InputException("every rate is zero, so nothing moves").at(machine.script.equations.source());
        }
        for (Store store : state) {
            Signal rate = requireNonNull(rates.get(store.name()));
            components += rate.width() == store.width() ? pass.heard.getOrDefault(rate, store.width()) : store.width();
        }
    }

    private Map<String, Signal> rates(Evaluation pass) {
        Map<String, Signal> rates = new HashMap<>();
        for (Script.Line line : machine.script.lines(Equations.Part.FLOW)) {
            Signal value = pass.of(line);
            if (line.rate()) {
                rates.put(line.name(), machine.fitted(line, requireNonNull(machine.stores.get(line.name())), value));
            } else {
                pass.values.put(line.name(), value);
            }
        }
        return rates;
    }

    private Evaluation at(List<Signal> point, Evaluation.Purpose purpose, Signal time, @Nullable Signal implicitStep) {
        Evaluation pass = new Evaluation(machine, purpose, time, implicitStep);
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
        cost = new Machine.Cost(pass.gradients.size(), pass.solves.size());
        return rates;
    }

    @Override
    public List<Signal> smoothRates(List<Signal> point, Signal time) {
        return inOrder(rates(at(point, Evaluation.Purpose.SMOOTH_LOOK, time, null)));
    }

    @Override
    public List<Signal> eulerRates(Signal time, @Nullable Signal implicitStep, Routine.Plan plan) {
        Evaluation pass = new Evaluation(machine, Evaluation.Purpose.STEP, time, implicitStep);
        List<Signal> rates = inOrder(rates(pass));
        Map<Signal, Signal> subgradients = new HashMap<>();
        for (Evaluation.Deferred wanted : pass.deferred) {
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
        cost = new Machine.Cost(pass.gradients.size(), pass.solves.size());
        return rates.stream().map(rate -> s.substitute(rate, subgradients)).toList();
    }

    /** Implicit if it is the flow's only subgradient and some state moves against it at a speed that all agents share. */
    private Signal subgradient(Evaluation pass, Evaluation.Deferred wanted, List<Signal> rates, Signal step) {
        for (Signal rate : pass.deferred.size() == 1 ? rates : List.<Signal>of()) {
            Signals.Line line = s.lineIn(rate, wanted.unknown());
            if (line != null && new Reading(line.slope()).get() < 0) {
                return pass.implicit(
                        this,
                        s.add(wanted.point(), s.multiply(step, line.rest())),
                        s.multiply(step, s.negate(line.slope())),
                        wanted.ofViolation());
            }
        }
        explicitKinks = true;
        return pass.explicit(wanted.point(), wanted.ofViolation());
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
}
