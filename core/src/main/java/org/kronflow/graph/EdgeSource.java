package org.kronflow.graph;

/** A repeatable stream of edges, so that a rank can keep its own rows without ever holding the rest. */
@FunctionalInterface
interface EdgeSource {
    void emit(Sink sink);

    /** Takes one edge, along which {@code to} hears {@code from}. */
    @FunctionalInterface
    interface Sink {
        void edge(int from, int to, double weight);
    }
}
