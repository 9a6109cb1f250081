package org.kronflow.integrate;

import java.util.Collections;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.network.Network;
import org.kronflow.parallel.Domain;

/** One scheme for one flow, compiled together with it. */
public abstract class Stepper {
    final Flow flow;
    final Network network;
    final Signals s;
    final List<Signal> state;
    final Signal time;
    final Signal step;
    double timeNow;
    double stepNow;
    long evaluations;

    Stepper(Flow flow, Network network) {
        this(flow, network, null, null);
    }

    /** Runs in lanes each have their own time and step. */
    Stepper(Flow flow, Network network, @Nullable PerRun times, @Nullable PerRun steps) {
        this.flow = flow;
        this.network = network;
        s = flow.signals();
        state = read(flow.state());
        time = times == null ? s.input(() -> timeNow) : s.input(times);
        step = steps == null ? s.input(() -> stepNow) : s.input(steps);
    }

    final Routine.Plan plan() {
        s.nextStep();
        return new Routine.Plan(s, network);
    }

    final List<Signal> read(List<Store> stores) {
        return stores.stream().map(s::read).toList();
    }

    final List<Store> stores(String name) {
        Domain domain = network.domain();
        return flow.state().stream()
                .map(part -> Store.of(name + " " + part.name(), part.holder(), part.width(), domain))
                .toList();
    }

    static Routine.Plan set(Routine.Plan plan, List<Store> stores, List<Signal> values) {
        for (int k = 0; k < stores.size(); k++) {
            plan.set(stores.get(k), values.get(k));
        }
        return plan;
    }

    /** base + factor direction. */
    final List<Signal> along(List<Signal> base, Signal factor, List<Signal> direction) {
        return IntStream.range(0, base.size())
                .mapToObj(k -> s.add(base.get(k), s.multiply(factor, direction.get(k))))
                .toList();
    }

    final List<Signal> zeros() {
        return Collections.nCopies(state.size(), s.number(0));
    }

    final Signal timeAt(double node) {
        return s.add(time, s.multiply(node, step));
    }

    /** Takes so many equal steps from the clock's time, with no control of their error. {@code before} is told each one's number from 0. */
    abstract void steps(Clock clock, double length, long count, LongConsumer before);

    /** The flow or its state has changed, so what was kept from the last step is void. */
    abstract void invalidate();

    public abstract List<String> explain();

    /** How often the rates have been taken since the last call. */
    public final long takeEvaluations() {
        long taken = evaluations;
        evaluations = 0;
        return taken;
    }
}
