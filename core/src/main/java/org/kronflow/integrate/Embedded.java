package org.kronflow.integrate;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Store;
import org.kronflow.kernel.Primitive;
import org.kronflow.network.Network;
import org.kronflow.parallel.Ledger;
import org.kronflow.parallel.Totals;

/** A scheme with an error estimate, whose last rate is the next step's first. A step is taken, and then kept or undone. */
public abstract class Embedded extends Stepper {
    /** The relative and absolute error allowed per step. */
    public record Tolerance(double relative, double absolute) {}

    final List<Signal> firstRate;
    private final List<Store> rateStores;
    private final Tolerance tolerance;
    private final Totals totals;
    private final double size;
    private final double[] firstRateKnown;
    private final Routine first;
    private final @Nullable Routine confine;

    Embedded(Flow flow, Network network, Tolerance tolerance, Ledger ledger) {
        super(flow, network);
        this.tolerance = tolerance;
        rateStores = stores("rate");
        firstRate = read(rateStores);
        totals = new Totals(network.domain(), 1, 0);
        size = (double) flow.components() * network.partition().topology().nodes();
        firstRateKnown = ledger.numbers("first rate known", 1);
        rateStores.forEach(store -> ledger.keep(store.name(), store.byAgent()));
        first = set(plan(), rateStores, flow.rates(state, time)).compile();
        List<Signal> confined = flow.confine(state);
        confine = confined.equals(state)
                ? null
                : set(plan(), flow.state(), confined).compile();
    }

    /** The routine that ends a step, and weighs its error. */
    final Routine finish(Routine.Plan plan, List<Signal> next, List<Signal> lastRate, List<Signal> error) {
        Map<Holder, Signal> squares = new LinkedHashMap<>();
        for (int k = 0; k < state.size(); k++) {
            Signal from = s.of(Primitive.ABS, state.get(k));
            Signal to = s.of(Primitive.ABS, next.get(k));
            Signal share = s.divide(
                    error.get(k),
                    s.add(
                            s.multiply(tolerance.relative, s.ifLess(to, from, from, to)),
                            tolerance.absolute + Double.MIN_NORMAL));
            squares.merge(share.holder(), s.fold(Primitive.ADD, s.multiply(share, share)), s::add);
        }
        squares.values().forEach(sum -> plan.also(s.total(totals, 0, sum)));
        return set(set(plan, flow.state(), next), rateStores, lastRate)
                .reversible()
                .compile();
    }

    /** Takes all but the routine that ends the step. */
    abstract void lead();

    abstract Routine last();

    /** The order of the error estimate in the step. */
    abstract int errorOrder();

    /** The longest step that the scheme can take, given the stable Euler step. */
    double longestStep(double stableStep) {
        return Double.POSITIVE_INFINITY;
    }

    /** Returns the step's error relative to the tolerance. */
    final double propose(double now, double length) {
        timeNow = now;
        stepNow = length;
        if (firstRateKnown[0] == 0) {
            first.run();
            evaluations++;
        }
        firstRateKnown[0] = 1;
        lead();
        last().run();
        totals.collect();
        return Math.sqrt(totals.sum(0) / size);
    }

    final void accept() {
        if (confine != null) {
            confine.run();
            invalidate();
        }
    }

    @Override
    final void steps(Clock clock, double length, long count, LongConsumer before) {
        for (long done = 0; done < count; done++) {
            before.accept(done);
            propose(clock.timeAfter(length, done), length);
            accept();
        }
    }

    @Override
    final void invalidate() {
        firstRateKnown[0] = 0;
    }

    @Override
    public final List<String> explain() {
        return last().explain();
    }
}
