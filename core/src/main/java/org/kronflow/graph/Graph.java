package org.kronflow.graph;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.Text;

/** An immutable weighted graph. Generated graphs are kept as their recipe until rows are asked for. */
public final class Graph implements Topology {
    /** The most nodes a graph may have. */
    public static final int MAX_NODES = 2_000_000_000;

    private final int nodes;
    private final boolean directed;
    private final boolean weighted;
    private final double expectedEdges;
    private final @Nullable String recipe;
    private final boolean connectedByDesign;
    private final EdgeSource source;
    private volatile @Nullable Rows allRows;
    private @Nullable Part part;

    /** By name, the bits of each edge's number under the key of its ends. Only a builder sets it. */
    private Map<String, Long2LongHashMap> edgeValues = Map.of();

    /** What one rank keeps of a graph whose other edges it would have to read again. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Part(
            int[] owners, Graph edges, Components components, boolean balanced, boolean stronglyConnected) {}

    Graph(
            int nodes,
            boolean directed,
            boolean weighted,
            double expectedEdges,
            @Nullable String recipe,
            boolean connectedByDesign,
            EdgeSource source) {
        this.nodes = nodes;
        this.directed = directed;
        this.weighted = weighted;
        this.expectedEdges = expectedEdges;
        this.recipe = recipe;
        this.connectedByDesign = connectedByDesign;
        this.source = source;
    }

    public static Builder undirected(int nodes) {
        return new Builder(nodes, false);
    }

    public static Builder directed(int nodes) {
        return new Builder(nodes, true);
    }

    @Override
    public int nodes() {
        return nodes;
    }

    public boolean isDirected() {
        return directed;
    }

    public boolean isWeighted() {
        return weighted;
    }

    /** The number of distinct edges; in a directed graph, of arcs. */
    public long edges() {
        return directed ? rows().arcs() : rows().arcs() / 2;
    }

    /** About how many edges there are, found without building the graph. */
    public double expectedEdges() {
        return expectedEdges;
    }

    boolean hasEdgesOf(Graph other) {
        if (nodes != other.nodes || directed != other.directed || !edgeValues.equals(other.edgeValues)) {
            return false;
        }
        Part own = part;
        Part theirs = other.part;
        if (own != null && theirs != null) {
            return Arrays.equals(own.owners, theirs.owners) && own.edges.hasEdgesOf(theirs.edges);
        }
        return (connectedByDesign && recipe != null && recipe.equals(other.recipe)) || rows().isSameAs(other.rows());
    }

    /** The parameters that its edges have. */
    public Set<String> edgeValueNames() {
        return edgeValues.keySet();
    }

    /** One of those on the arc along which {@code to} hears {@code from}; 0 if it has none. */
    public double edgeValue(String name, int from, int to) {
        Long2LongHashMap values = edgeValues.get(name);
        return values == null ? 0 : Double.longBitsToDouble(values.getOrDefault(key(directed, from, to), 0));
    }

    private static long key(boolean directed, int from, int to) {
        return directed || from < to ? ((long) from << 32) | to : ((long) to << 32) | from;
    }

    /** The generator and its arguments, if the graph was generated. */
    public Optional<String> recipe() {
        return Optional.ofNullable(recipe);
    }

    public Rows rows() {
        Rows rows = allRows;
        if (rows == null) {
            rows = rows(0, nodes);
            allRows = rows;
        }
        return rows;
    }

    /** The rows of nodes [first, end) alone. They are not kept. */
    public Rows rows(int first, int end) {
        return rows(node -> node - first, end - first);
    }

    /** The rows of those nodes alone that have a place from 0 up to the count. Of a {@link #partFor} a rank, ask only for its own. */
    public Rows rows(IntUnaryOperator place, int count) {
        Rows rows = allRows;
        if (rows != null) {
            return rows;
        }
        Heap.require(
                8.0 * count + count / (double) nodes * expectedEdges * (weighted ? 24 : 8),
                "a graph of " + nodes + " nodes");
        return Rows.collect(
                part == null || count == nodes ? source : part.edges.source, !directed, weighted, place, count);
    }

    /**
     * The same graph, holding only the edges of one rank's nodes. A solver divides it among the ranks by these owners. What needs
     * the whole, such as its spectrum, gets it from {@code again}.
     */
    public Graph partFor(int[] owners, int rank, Supplier<Graph> again) {
        Builder own = new Builder(nodes, directed);
        source.emit((from, to, weight) -> {
            if (owners[from] == rank || owners[to] == rank) {
                own.edge(from, to, weight);
            }
        });
        Graph lazy = new Graph(
                nodes,
                directed,
                weighted,
                expectedEdges,
                null,
                false,
                sink -> again.get().source.emit(sink));
        lazy.edgeValues = edgeValues;
        Components components = components();
        lazy.part = new Part(
                owners, own.build(), components, balanced(), directed ? stronglyConnected() : components.count() == 1);
        return lazy;
    }

    /** Each node's rank, if this is a {@link #partFor} one. Do not change them. */
    public Optional<int[]> owners() {
        return Optional.ofNullable(part).map(Part::owners);
    }

    @Override
    public boolean balanced() {
        return part == null ? Topology.super.balanced() : part.balanced;
    }

    @Override
    public boolean stronglyConnected() {
        return part == null ? Topology.super.stronglyConnected() : part.stronglyConnected;
    }

    /** Makes a graph that is derived from this one hold the same rank's part. */
    private Graph withPart(Graph derived, UnaryOperator<Graph> derive) {
        derived.part = part == null
                ? null
                : new Part(
                        part.owners,
                        derive.apply(part.edges),
                        part.components,
                        part.balanced || !derived.directed,
                        derived.directed ? part.stronglyConnected : part.components.count() == 1);
        return derived;
    }

    /** The regular generators are all balanced and strongly connected, so no rank need see the whole to know it. */
    boolean regularByDesign() {
        return connectedByDesign;
    }

    /** The components of the graph with directions ignored. */
    public Components components() {
        return part != null ? part.components : connectedByDesign ? Components.single() : Components.of(nodes, source);
    }

    @Override
    public List<Graph> phases() {
        return List.of(this);
    }

    @Override
    public Graph union() {
        return directed || weighted ? withPart(join(List.of(this), false), Graph::union) : this;
    }

    static Graph join(List<Graph> graphs, boolean directed) {
        double edges = graphs.stream().mapToDouble(Graph::expectedEdges).sum();
        return new Graph(graphs.getFirst().nodes, directed, false, edges, null, false, sink -> {
            for (Graph graph : graphs) {
                graph.source.emit(sink);
                if (directed && !graph.directed) {
                    graph.reversed().source.emit(sink);
                }
            }
        });
    }

    Graph scaled(double factor) {
        return factor == 1
                ? this
                : new Graph(
                        nodes,
                        directed,
                        true,
                        expectedEdges,
                        null,
                        connectedByDesign,
                        sink -> source.emit((from, to, weight) -> sink.edge(from, to, factor * weight)));
    }

    /** The same graph with every arc turned round. */
    public Graph reversed() {
        return withPart(
                new Graph(
                        nodes,
                        directed,
                        weighted,
                        expectedEdges,
                        null,
                        connectedByDesign,
                        sink -> source.emit((from, to, weight) -> sink.edge(to, from, weight))),
                Graph::reversed);
    }

    static int requireNodes(long nodes) {
        if (nodes < 1 || nodes > MAX_NODES) {
            throw new InputException("a graph needs from 1 to " + MAX_NODES + " nodes, not " + nodes);
        }
        return (int) nodes;
    }

    /** Collects edges. Self-loops are dropped, and an edge given twice counts once, with its first weight. */
    public static final class Builder {
        private final int nodes;
        private final boolean directed;
        private int[] ends = new int[32];
        private double @Nullable [] weights;
        private int count;
        private final Map<String, Long2LongHashMap> edgeValues = new TreeMap<>();

        private Builder(int nodes, boolean directed) {
            this.nodes = requireNodes(nodes);
            this.directed = directed;
        }

        public Builder edge(int from, int to) {
            return edge(from, to, 1);
        }

        /** Lets {@code to} hear {@code from}. A weight of zero is no edge. */
        public Builder edge(int from, int to, double weight) {
            if (from < 0 || from >= nodes || to < 0 || to >= nodes) {
                throw new InputException("edge [" + from + ", " + to + "] names a node outside 0 to " + (nodes - 1));
            }
            if (!(weight >= 0 && weight < Double.POSITIVE_INFINITY)) {
                throw new InputException("edge [" + from + ", " + to + "] has weight " + Text.number(weight)
                        + "; weights must be finite and not negative");
            }
            if (weight == 0 || from == to) {
                return this;
            }
            if (2 * count == ends.length) {
                ends = Arrays.copyOf(ends, Heap.length(2.0 * ends.length, "the graph"));
            }
            if (weights == null && weight != 1) {
                weights = new double[ends.length / 2];
                Arrays.fill(weights, 1);
            }
            if (weights != null) {
                if (count == weights.length) {
                    weights = Arrays.copyOf(weights, ends.length / 2);
                }
                weights[count] = weight;
            }
            ends[2 * count] = from;
            ends[2 * count++ + 1] = to;
            return this;
        }

        /** Gives an edge a parameter, which a method reads as {@code edge.NAME}. Of two values, the first counts. */
        public Builder edgeValue(String name, int from, int to, double value) {
            if (!Double.isFinite(value)) {
                throw new InputException(name + " of edge [" + from + ", " + to + "] is not a finite number");
            }
            // The bits of -1 are a NaN, and so stand for no value.
            edgeValues
                    .computeIfAbsent(name, _ -> new Long2LongHashMap(-1))
                    .putIfAbsent(key(directed, from, to), Double.doubleToLongBits(value));
            return this;
        }

        public Graph build() {
            int[] pairs = Arrays.copyOf(ends, 2 * count);
            double[] values = weights == null ? null : Arrays.copyOf(weights, count);
            Graph graph = new Graph(nodes, directed, values != null, count, null, false, sink -> {
                for (int e = 0; e < pairs.length / 2; e++) {
                    sink.edge(pairs[2 * e], pairs[2 * e + 1], values == null ? 1 : values[e]);
                }
            });
            graph.edgeValues = new TreeMap<>(edgeValues);
            graph.edgeValues.replaceAll((_, numbers) -> new Long2LongHashMap(numbers));
            return graph;
        }
    }
}
