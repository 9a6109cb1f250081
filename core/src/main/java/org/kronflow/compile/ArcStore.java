package org.kronflow.compile;

import org.kronflow.kernel.Dense;
import org.kronflow.network.ArcOrder;
import org.kronflow.network.Network;
import org.kronflow.parallel.AgentStore;
import org.kronflow.tile.Field;

/** State on arcs as a checkpoint sees it: each agent's arcs in their own order, with each arc's components together. */
record ArcStore(Network network, Field values) implements AgentStore {
    @Override
    public int size(int agent) {
        return values.width() * network.degree(agent);
    }

    @Override
    public void save(int agent, double[] into, int at) {
        ArcOrder order = network.arcOrder();
        for (int k = 0; k < network.degree(agent); k++) {
            for (int c = 0; c < values.width(); c++) {
                into[at + k * values.width() + c] = values.get(order.position(network.start(agent) + k), c);
            }
        }
    }

    /** Released checkpoints hold the shared components of a block on every arc, whatever the value's length. */
    @Override
    public void restore(int agent, double[] from, int at, int size) {
        ArcOrder order = network.arcOrder();
        for (int k = 0; k < network.degree(agent); k++) {
            int saved = size / network.degree(agent);
            for (int c = 0; c < Math.min(saved, values.width()); c++) {
                values.set(order.position(network.start(agent) + k), c, from[at + k * saved + c]);
            }
        }
    }

    @Override
    public double largest(int agents) {
        return Dense.maxAbs(values.data(), 0, values.data().length);
    }
}
