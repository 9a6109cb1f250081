package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Ledger;
import org.kronflow.parallel.Totals;

/** What a method counts beyond gradients and local solves, by the names that results give it. */
public final class Counts {
    static final String EVENTS = "events";
    static final String COSTS = "costEvaluations";
    static final String HESSIANS = "hessianEvaluations";

    private record Sum(Totals totals, DoubleConsumer sink) {}

    private final Ledger ledger;
    private final Domain domain;
    private final Map<String, Ledger.Cell> cells = new LinkedHashMap<>();
    private final List<Sum> sums = new ArrayList<>();

    Counts(Ledger ledger, Domain domain) {
        this.ledger = ledger;
        this.domain = domain;
    }

    Ledger.Cell cell(String name) {
        return cells.computeIfAbsent(name, ledger::number);
    }

    /** The call that adds a value up over all agents in every step, for the sink to take in {@link #add}. */
    Signal summed(Signals signals, Signal value, DoubleConsumer sink) {
        sums.add(new Sum(new Totals(domain, 1, 0), sink));
        return signals.total(sums.getLast().totals, 0, value);
    }

    /** Books so many agents' steps of this cost. Every rank must call it. */
    public void add(Machine.Cost cost, double agentSteps) {
        if (cost.values() > 0) {
            requireNonNull(cells.get(COSTS)).add(cost.values() * agentSteps);
        }
        if (cost.hessians() > 0) {
            requireNonNull(cells.get(HESSIANS)).add(cost.hessians() * agentSteps);
        }
        for (int k = 0; k < sums.size(); k++) {
            sums.get(k).totals.collect();
            sums.get(k).sink.accept(sums.get(k).totals.sum(0));
        }
    }

    public void describe(Map<String, Object> details) {
        cells.forEach((name, cell) -> details.put(name, (long) cell.get()));
    }
}
