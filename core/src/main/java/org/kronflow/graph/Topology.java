package org.kronflow.graph;

import java.util.List;
import java.util.stream.IntStream;

/** The network of a problem: one graph, or several that take turns. */
public sealed interface Topology permits Graph, Switching, Varying {
    int nodes();

    /** The graphs in the order in which they apply. */
    List<Graph> phases();

    /** Every link that ever exists, undirected and with weight 1. */
    Graph union();

    default boolean directed() {
        return phases().stream().anyMatch(Graph::isDirected);
    }

    /** Whether every node hears as much weight as it is heard with, in every phase. */
    default boolean balanced() {
        return phases().stream().allMatch(Connectivity::balanced);
    }

    /** Whether every node reaches every other along the arcs of all phases together. */
    default boolean stronglyConnected() {
        return Connectivity.stronglyConnected(this);
    }

    /** Whether the other has the same edges, weights and timing, although it may be another object. */
    default boolean isSameAs(Topology other) {
        boolean timed = this instanceof Switching own
                ? other instanceof Switching theirs && own.durations().equals(theirs.durations())
                : this instanceof Graph && other instanceof Graph;
        return equals(other)
                || (timed
                        && IntStream.range(0, phases().size())
                                .allMatch(k -> phases().get(k)
                                        .hasEdgesOf(other.phases().get(k))));
    }
}
