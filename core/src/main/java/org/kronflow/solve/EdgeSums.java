package org.kronflow.solve;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import java.util.stream.IntStream;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.parallel.AgentStore;
import org.kronflow.run.Assembly;

/** A checkpoint of format 1 holds ADMM's state on the edges alone. This works out the agents' sums of it. */
final class EdgeSums {
    private EdgeSums() {}

    static void fill(Assembly assembly, String edges, String own, String neighbours) {
        Network network = assembly.network;
        int width = assembly.layout.shared();
        Function<String, AgentStore> store =
                name -> requireNonNull(assembly.ledger.stores().get(name));
        Mailbox mailbox = Mailbox.exact(network, (_, _) -> width);
        double[] values = new double[mailbox.total()];
        IntStream.range(0, network.owned())
                .forEach(agent -> store.apply(edges).save(agent, values, width * network.start(agent)));
        mailbox.writeAll(values, 0);
        mailbox.post();
        assembly.domain.finishExchanges();
        for (int agent = 0; agent < network.owned(); agent++) {
            double[] sums = new double[2 * width];
            for (int k = width * network.start(agent); k < width * network.start(agent + 1); k++) {
                sums[k % width] += values[k];
                sums[width + k % width] += mailbox.read(k / width, k % width);
            }
            store.apply(own).restore(agent, sums, 0, width);
            store.apply(neighbours).restore(agent, sums, width, width);
        }
    }
}
