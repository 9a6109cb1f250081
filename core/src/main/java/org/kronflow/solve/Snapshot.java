package org.kronflow.solve;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.mpi.Communicator;
import org.kronflow.parallel.AgentStore;

/** All that a run on one rank remembers, as one array that can pass between ranks. */
final class Snapshot {
    private Snapshot() {}

    static double[] of(Engine engine) {
        DoubleStream.Builder all = DoubleStream.builder();
        engine.assembly
                .ledger
                .allNumbers()
                .values()
                .forEach(numbers -> Arrays.stream(numbers).forEach(all));
        for (AgentStore store : engine.assembly.ledger.stores().values()) {
            for (int agent = 0; agent < engine.assembly.agents(); agent++) {
                double[] block = new double[store.size(agent)];
                store.save(agent, block, 0);
                Arrays.stream(block).forEach(all);
            }
        }
        return all.build().toArray();
    }

    static void restore(Engine engine, double[] state) {
        int at = 0;
        for (double[] numbers : engine.assembly.ledger.allNumbers().values()) {
            System.arraycopy(state, at, numbers, 0, numbers.length);
            at += numbers.length;
        }
        for (AgentStore store : engine.assembly.ledger.stores().values()) {
            for (int agent = 0; agent < engine.assembly.agents(); at += store.size(agent++)) {
                store.restore(agent, state, at, store.size(agent));
            }
        }
    }

    /** What the one rank that has a state has; empty if none has. */
    static double[] shared(Communicator ranks, double @Nullable [] own) {
        double[] length = {own == null ? 0 : own.length};
        ranks.max(length, 1);
        // Adding negative zero changes no bit of any number, so a sum can serve as a broadcast.
        double[] state = own != null
                ? own
                : DoubleStream.generate(() -> -0.0).limit((long) length[0]).toArray();
        ranks.sum(state, state.length);
        return state;
    }
}
