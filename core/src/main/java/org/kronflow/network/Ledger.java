package org.kronflow.network;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.parallel.AgentStore;

/** Everything that a run must remember, by name. A checkpoint is a copy of this. */
public final class Ledger {
    static final String BITS = "bits";
    static final String POSTS = "posts on link ";

    private final Map<String, AgentStore> stores = new LinkedHashMap<>();
    private final List<AgentStore> states = new ArrayList<>();
    private final Map<String, double[]> numbers = new LinkedHashMap<>();
    private @Nullable List<String> releasedOrder;
    private Runnable migration = () -> {};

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

    /**
     * Says in which order a checkpoint of format 1 holds the stores, if not in the order of their registration. A name
     * that ends in a star stands for all that begin so, and one that is not registered for a store to be passed over.
     */
    public void setReleasedOrder(List<String> names) {
        releasedOrder = names;
    }

    /** Says what is left to do when a checkpoint of format 1 has been read. */
    public void setMigration(Runnable work) {
        migration = work;
    }

    public void migrate() {
        migration.run();
    }

    /** Format 1 has the counts of work, steps and messages, then each link's posts, and then the rest. */
    public List<double[]> numbersInReleasedOrder() {
        List<String> names = new ArrayList<>(numbers.keySet());
        names.remove(BITS);
        names.subList(3, names.size()).sort(Comparator.comparing(name -> !name.startsWith(POSTS)));
        return names.stream().map(name -> requireNonNull(numbers.get(name))).toList();
    }

    public List<AgentStore> storesInReleasedOrder() {
        return releasedOrder == null
                ? List.copyOf(stores.values())
                : releasedOrder.stream()
                        .flatMap(name -> name.endsWith("*")
                                ? stores.entrySet().stream()
                                        .filter(entry ->
                                                entry.getKey().startsWith(name.substring(0, name.length() - 1)))
                                        .map(Map.Entry::getValue)
                                : Stream.of(stores.getOrDefault(name, AgentStore.NONE)))
                        .toList();
    }
}
