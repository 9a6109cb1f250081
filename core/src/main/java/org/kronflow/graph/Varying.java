package org.kronflow.graph;

import java.util.List;

/**
 * A graph whose weights vary with model time. Each weight of {@code graph} is multiplied by a factor from 0 to 1, so
 * the graph itself bounds the stable step.
 */
public record Varying(Graph graph, Factor factor) implements Topology {
    /** Called for every arc at every evaluation, from any thread. On an undirected graph, from is the lesser node. */
    @FunctionalInterface
    public interface Factor {
        double at(double time, int from, int to);
    }

    @Override
    public int nodes() {
        return graph.nodes();
    }

    @Override
    public List<Graph> phases() {
        return List.of(graph);
    }

    @Override
    public Graph union() {
        return graph.union();
    }
}
