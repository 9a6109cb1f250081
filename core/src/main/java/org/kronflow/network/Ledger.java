package org.kronflow.network;

import java.util.ArrayList;
import java.util.List;
import org.kronflow.parallel.AgentStore;

/** Everything that a run must remember, in the order in which it was set up. A checkpoint is a copy of this. */
public final class Ledger {
    private final List<AgentStore> stores = new ArrayList<>();
    private final List<AgentStore> states = new ArrayList<>();
    private final List<double[]> numbers = new ArrayList<>();

    /** Zeroed numbers that are the same on every rank. */
    public double[] numbers(int count) {
        double[] values = new double[count];
        numbers.add(values);
        return values;
    }

    /** Registers what the agents are: this stands still while an agent sleeps. */
    public void state(AgentStore store) {
        stores.add(store);
        states.add(store);
    }

    /** Registers supporting data, such as messages in flight. */
    public void keep(AgentStore store) {
        stores.add(store);
    }

    public List<AgentStore> stores() {
        return stores;
    }

    public List<AgentStore> states() {
        return states;
    }

    public List<double[]> allNumbers() {
        return numbers;
    }
}
