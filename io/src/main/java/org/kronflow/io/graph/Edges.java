package org.kronflow.io.graph;

import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.io.text.Doubles;

/** A file's edges, held until it is known that they agree with each other. */
public final class Edges {
    private final IntArrayList ends = new IntArrayList();

    /** Those of the first edges, up to the last whose weight is not 1. */
    private final Doubles weights = new Doubles();

    /** Further numbers of each edge, by name. */
    final Map<String, Doubles> values = new TreeMap<>();

    private int first;

    public void add(int from, int to, double weight) {
        ends.addInt(from);
        ends.addInt(to);
        while (weight != 1 && weights.size() < size()) {
            weights.add(weights.size() + 1 < size() ? 1 : weight);
        }
    }

    private double weight(int edge) {
        return edge < weights.size() ? weights.get(edge) : 1;
    }

    /** Of an edge that is given twice the first counts, so order matters. */
    void moveLastToFront() {
        first = size() - 1;
    }

    int size() {
        return ends.size() / 2;
    }

    /** {@code place} turns an end into its node, and {@code name} a node into what the file calls it. */
    public Graph graph(
            int nodes, boolean directed, IntUnaryOperator place, IntFunction<String> name, Consumer<String> warn) {
        Graph.Builder builder = directed ? Graph.directed(nodes) : Graph.undirected(nodes);
        IntUnaryOperator end = k -> place.applyAsInt(ends.getInt(k));
        for (int k = 0; k < size(); k++) {
            int e = (first + k) % size();
            builder.edge(end.applyAsInt(2 * e), end.applyAsInt(2 * e + 1), weight(e));
            if (!values.isEmpty()) {
                values.forEach((key, numbers) ->
                        builder.edgeValue(key, end.applyAsInt(2 * e), end.applyAsInt(2 * e + 1), numbers.get(e)));
            }
        }
        Graph graph = builder.build();
        boolean warned = false;
        for (int e = 0; e < size() && graph.isWeighted() && !warned; e++) {
            int from = end.applyAsInt(2 * e);
            int to = end.applyAsInt(2 * e + 1);
            double kept = graph.rows().weightOf(to, from);
            if (from == to || weight(e) == 0 || Math.abs(kept - weight(e)) <= 1e-12 * kept) {
                continue;
            }
            String clash = "the two weights between " + name.apply(from) + " and " + name.apply(to) + " differ, "
                    + Text.number(kept) + " and " + Text.number(weight(e));
            if (!directed
                    && IntStream.range(0, size())
                            .anyMatch(k -> end.applyAsInt(2 * k) == to && end.applyAsInt(2 * k + 1) == from)) {
                throw new InputException(
                        clash
                                + ", one for each direction; read the graph as directed (--directed, or 'directed: true'), or make them equal");
            }
            warn.accept(clash + "; of an edge that is given twice, the first counts");
            warned = true;
        }
        return graph;
    }
}
