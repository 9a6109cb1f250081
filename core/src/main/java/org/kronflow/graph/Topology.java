package org.kronflow.graph;

import java.util.List;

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
}
