package org.kronflow.compile;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;

/** Numbered scalars, each of which belongs to one agent, such as a linear system's unknowns. All ranks know whose each is. */
public final class Items {
    final Holder holder;
    final Network network;

    /** Each item's agent, as the problem numbers them. */
    final int[] agents;

    /** This rank's items in the order in which they lie, and the place of each item in that order, or -1. */
    final int[] own;

    final int[] places;

    /** An agent's items lie in the order of their numbers. */
    public Items(String name, Network network, int[] agents) {
        this.network = network;
        this.agents = agents;
        IntUnaryOperator local = item -> network.local(network.partition().place(agents[item]));
        own = IntStream.range(0, agents.length)
                .filter(item -> network.partition().place(agents[item]) >= 0)
                .mapToLong(item -> ((long) local.applyAsInt(item) << 32) | item)
                .sorted()
                .mapToInt(key -> (int) key)
                .toArray();
        places = new int[agents.length];
        Arrays.fill(places, -1);
        int[] starts = new int[network.owned() + 1];
        for (int k = 0; k < own.length; k++) {
            places[own[k]] = k;
            starts[local.applyAsInt(own[k]) + 1]++;
        }
        Arrays.parallelPrefix(starts, Integer::sum);
        holder = Holder.ragged(name, starts, false);
    }

    public Store store(String name, IntToDoubleFunction value) {
        Store store = Store.of(name, holder, 1, network.domain());
        for (int k = 0; k < own.length; k++) {
            store.field().data()[Field.ALIGN + k] = value.applyAsDouble(own[k]);
        }
        return store;
    }

    /** All ranks' values, by number. Every rank must ask. */
    public void gather(Store store, double[] into) {
        Arrays.fill(into, 0);
        for (int k = 0; k < own.length; k++) {
            into[own[k]] = store.field().data()[Field.ALIGN + k];
        }
        network.domain().ranks().sum(into, into.length);
    }

    /** Each agent's first item. It must have one. */
    public Signal first(Signals s, Signal all) {
        return s.call(
                Call.of("a copy of each agent's first of " + holder.name(), (tile, out, args) -> {
                    int from = args[0].at(tile, 0) - holder.before(tile.from());
                    int to = out.at(tile, 0) - tile.from();
                    for (int i = tile.from(); i < tile.to(); i++) {
                        out.data()[to + i] = args[0].data()[from + holder.before(i)];
                    }
                }),
                1,
                Holder.AGENT,
                all);
    }

    public Signal withFirst(Signals s, Signal all, Signal first) {
        return s.call(
                Call.of("a copy into each agent's first of " + holder.name(), (tile, out, args) -> {
                    System.arraycopy(
                            args[0].data(), args[0].at(tile, 0), out.data(), out.at(tile, 0), holder.count(tile));
                    int from = args[1].at(tile, 0) - tile.from();
                    int to = out.at(tile, 0) - holder.before(tile.from());
                    for (int i = tile.from(); i < tile.to(); i++) {
                        out.data()[to + holder.before(i)] = args[1].data()[from + i];
                    }
                }),
                1,
                holder,
                all,
                first);
    }
}
