package org.kronflow.language;

import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Call;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Operand;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.layout.Layout;
import org.kronflow.network.ArcOrder;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Network;
import org.kronflow.tile.Tile;

/** Who holds a method's blocks and its values on edges, and how a value passes between them. */
final class Holders {
    final Holder blocks;
    final Holder edges;
    private final Network network;
    private final Signals s;
    private final @Nullable Copies copies;
    private final Call toArcs = Call.of("a copy from each agent to its arcs", this::toArcs);
    private final Call sum = Call.of("the sum over each agent's arcs", this::sum);
    private final Call largest = Call.of("the largest over each agent's arcs", this::largest);
    private final Call rank = Call.of("the ranks among each agent's arcs", this::rank);

    Holders(Layout layout, @Nullable Copies copies, Signals signals) {
        this.copies = copies;
        s = signals;
        network = layout.network();
        blocks = copies == null ? Holder.AGENT : copies.holder;
        edges = copies == null ? Holder.arcs(network) : copies.edges;
        signals.raiseWith(this::raise);
    }

    /** Of an agent's value of this length. */
    Holder of(int length) {
        return length == 1 ? Holder.AGENT : blocks;
    }

    Signal raise(Signal value, Holder to) {
        if (value.holder() == to || !to.isListed()) {
            return value;
        }
        if (copies != null) {
            return to.isOnEdges() ? copies.onEdges(value) : copies.held(value);
        }
        return value.uniform() && !value.isPerRun()
                ? s.spread(value, value.width(), edges)
                : call(toArcs, edges, value);
    }

    Signal sum(Signal onEdges) {
        return copies == null ? call(sum, Holder.AGENT, onEdges) : copies.edgeSum(onEdges);
    }

    Signal largest(Signal onArcs) {
        return call(largest, Holder.AGENT, onArcs);
    }

    Signal rank(Signal onArcs) {
        return call(rank, edges, onArcs);
    }

    private Signal call(Call call, Holder holder, Signal value) {
        network.arcOrder();
        return s.call(call, value.width(), holder, value);
    }

    /** A number for each arc that never changes. */
    Signal fixed(String name, ArcWeights.Rule value) {
        Store store = Store.of(name, edges, 1, network.domain());
        ArcOrder order = network.arcOrder();
        for (int agent = 0; agent < network.owned(); agent++) {
            for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
                store.field().set(order.position(arc), 0, value.weight(agent, arc));
            }
        }
        return s.read(store);
    }

    private void toArcs(Tile tile, Operand out, Operand[] args) {
        for (int c = 0; c < out.width(); c++) {
            network.arcOrder().receivers(tile).gather(out.data(), out.at(tile, c), args[0].data(), args[0].at(tile, c));
        }
    }

    private void sum(Tile tile, Operand out, Operand[] args) {
        tile.fill(out.field(), 0);
        for (int c = 0; c < out.width(); c++) {
            network.arcOrder().receivers(tile).addTo(out.data(), out.at(tile, c), args[0].data(), args[0].at(tile, c));
        }
    }

    private void largest(Tile tile, Operand out, Operand[] args) {
        ArcOrder order = network.arcOrder();
        for (int c = 0; c < out.width(); c++) {
            int from = args[0].at(tile, c) - network.start(tile.from());
            for (int agent = tile.from(); agent < tile.to(); agent++) {
                double most = Double.NEGATIVE_INFINITY;
                for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
                    most = Math.max(most, args[0].data()[from + order.position(arc)]);
                }
                out.data()[out.at(tile, c) + agent - tile.from()] = most;
            }
        }
    }

    /** An agent's arcs lie in the order of their senders' numbers, which settles ties. */
    private void rank(Tile tile, Operand out, Operand[] args) {
        ArcOrder order = network.arcOrder();
        double[] values = args[0].data();
        for (int c = 0; c < out.width(); c++) {
            int from = args[0].at(tile, c) - network.start(tile.from());
            for (int agent = tile.from(); agent < tile.to(); agent++) {
                for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
                    double own = values[from + order.position(arc)];
                    int smaller = 0;
                    for (int other = network.start(agent); other < network.start(agent + 1); other++) {
                        double value = values[from + order.position(other)];
                        smaller += value < own
                                        || (value == own && other < arc)
                                        || (Double.isNaN(own) && !Double.isNaN(value))
                                ? 1
                                : 0;
                    }
                    out.data()[out.at(tile, c) + order.position(arc) - network.start(tile.from())] = smaller;
                }
            }
        }
    }
}
