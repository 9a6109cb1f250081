package org.kronflow.parallel;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Everything that a run must remember, by name. A checkpoint is a copy of this. */
public final class Ledger {
    public static final String BITS = "bits";
    public static final String POSTS = "posts on link ";

    private final Map<String, AgentStore> stores = new LinkedHashMap<>();
    private final List<AgentStore> states = new ArrayList<>();
    private final Map<String, double[]> numbers = new LinkedHashMap<>();

    /** A name that is taken gets a number. */
    private static <T> void put(Map<String, T> entries, String name, T entry) {
        for (int count = 1; entries.putIfAbsent(count == 1 ? name : name + " " + count, entry) != null; ) {
            count++;
        }
    }

    /** Zeroed numbers that are the same on every rank. */
    public double[] numbers(String name, int count) {
        double[] values = new double[count];
        put(numbers, name, values);
        return values;
    }

    /** Registers numbers that outlive the ledger. */
    public void adopt(String name, double[] values) {
        put(numbers, name, values);
    }

    /** Registers what the agents are: this stands still while an agent sleeps. */
    public void state(String name, AgentStore store) {
        keep(name, store);
        states.add(store);
    }

    /** Registers supporting data, such as messages in flight. */
    public void keep(String name, AgentStore store) {
        put(stores, name, store);
    }

    public Map<String, AgentStore> stores() {
        return stores;
    }

    public List<AgentStore> states() {
        return states;
    }

    public Map<String, double[]> allNumbers() {
        return numbers;
    }

    /** One remembered number. */
    public static final class Cell {
        private final double[] value;

        private Cell(double[] value) {
            this.value = value;
        }

        public double get() {
            return value[0];
        }

        public void set(double next) {
            value[0] = next;
        }

        public void add(double more) {
            value[0] += more;
        }
    }

    /** A number that starts at zero, and is the same on every rank. */
    public Cell number(String name) {
        return new Cell(numbers(name, 1));
    }
}
