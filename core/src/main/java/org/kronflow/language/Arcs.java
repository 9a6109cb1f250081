package org.kronflow.language;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.kronflow.compile.Call;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Topology;
import org.kronflow.kernel.Primitive;
import org.kronflow.layout.Layout;
import org.kronflow.network.ArcOrder;
import org.kronflow.network.Channels;
import org.kronflow.network.Network;
import org.kronflow.network.PresentWeights;

/** What the graph says of each arc: its weight, whether it exists at present, and its own parameters. */
final class Arcs {
    private final Network network;
    private final Topology topology;
    private final Channels channels;
    private final Holders holders;
    private final Signals s;
    private final Map<List<Object>, Signal> known = new HashMap<>();

    Arcs(Layout layout, Channels channels, Holders holders, Signals signals) {
        network = layout.network();
        topology = layout.problem().topology();
        this.channels = channels;
        this.holders = holders;
        s = signals;
    }

    private boolean fail() {
        return channels.faults().disruptions().linkFailure() > 0;
    }

    /** With {@code outages}, zero on an edge that is down. */
    Signal weight(Channels.Weighting weighting, boolean outages) {
        return known.computeIfAbsent(List.of(weighting, outages && fail()), _ -> {
            if (topology instanceof Graph graph && !(outages && fail())) {
                boolean ones = !graph.isDirected() && (weighting == Channels.Weighting.UNIT || !graph.isWeighted());
                return ones
                        ? s.number(1)
                        : holders.fixed("weight", (_, arc) -> channels.weights(weighting)[0].get(arc));
            }
            PresentWeights present = channels.presentWeights(weighting, outages && fail());
            ArcOrder order = network.arcOrder();
            double[][] rooms = new double[network.domain().workers()][network.mostArcsPerTile()];
            return s.call(
                    Call.of("the arcs' weights, because they change", (tile, out, _) -> {
                        present.write(rooms[tile.worker()], tile);
                        order.arrange(tile, out.data(), out.at(tile, 0), rooms[tile.worker()], 0, 1);
                    }),
                    1,
                    holders.edges);
        });
    }

    /**
     * A value on the arcs that exist at present, and another elsewhere. An edge that is down counts as missing only for what
     * needs a message from it, since the agent still has its own state there.
     */
    Signal wherePresent(Signal value, Signal otherwise, boolean outages, Set<Signal> fromSenders) {
        if (holders.edges.isRagged()) {
            return value;
        }
        Signal present = weight(Channels.Weighting.UNIT, outages && fail() && value.dependsOn(fromSenders::contains));
        return s.ifLess(s.number(0), present, value, otherwise);
    }

    /** Each arc's two agents, as a key to draw with. */
    Signal ends() {
        return known.computeIfAbsent(
                List.of("ends"),
                _ -> holders.fixed("", (agent, arc) -> Double.longBitsToDouble(network.ends(agent, arc))));
    }

    /** Zero where the present graph has no such arc. */
    Signal parameter(String name) {
        List<Signal> phases = topology.phases().stream()
                .map(graph -> holders.fixed(
                        "edge." + name,
                        (agent, arc) -> graph.edgeValue(name, network.id(network.neighbour(arc)), network.id(agent))))
                .toList();
        Signal phase = s.input(channels::phase);
        Signal value = phases.getFirst();
        for (int p = 1; p < phases.size(); p++) {
            value = s.choose(Primitive.IF_EQUAL, phase, s.number(p), phases.get(p), value);
        }
        return value;
    }
}
