package org.kronflow.network;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.kronflow.parallel.AgentStore;

/** Shows every rank all agents' numbers in the problem's order, a bounded chunk at a time. */
public final class OrderedStream {
    private static final int AGENTS = 1 << 14;
    private static final int NUMBERS = 1 << 17;

    /** Takes one agent's numbers. */
    @FunctionalInterface
    public interface Visitor {
        void visit(int agent, double[] values, int at, int size);
    }

    private OrderedStream() {}

    /** {@code localOfPlace} turns a place in the partition into the number by which the store knows that agent. */
    public static void run(Partition partition, IntUnaryOperator localOfPlace, AgentStore store, Visitor visitor) {
        int nodes = partition.topology().nodes();
        double[] sizes = new double[Math.min(nodes, AGENTS)];
        double[] values = new double[0];
        for (int first = 0; first < nodes; first += AGENTS) {
            int count = Math.min(AGENTS, nodes - first);
            for (int k = 0; k < count; k++) {
                int place = partition.place(first + k);
                sizes[k] = place < 0 ? 0 : store.size(localOfPlace.applyAsInt(place));
            }
            partition.ranks().sum(sizes, count);
            for (int from = 0; from < count; ) {
                int to = from;
                int total = 0;
                while (to < count && total < NUMBERS) {
                    total += (int) sizes[to++];
                }
                if (values.length < total) {
                    values = new double[total];
                }
                // Adding negative zero changes no bit of any number, so a sum can serve as a gather.
                Arrays.fill(values, 0, total, -0.0);
                for (int k = from, at = 0; k < to; at += (int) sizes[k++]) {
                    int place = partition.place(first + k);
                    if (place >= 0) {
                        store.save(localOfPlace.applyAsInt(place), values, at);
                    }
                }
                partition.ranks().sum(values, total);
                for (int k = from, at = 0; k < to; at += (int) sizes[k++]) {
                    visitor.visit(first + k, values, at, (int) sizes[k]);
                }
                from = to;
            }
        }
    }
}
