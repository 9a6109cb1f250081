package org.kronflow.io.problem;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.RandomGraphs;
import org.kronflow.graph.Switching;
import org.kronflow.graph.Topology;
import org.kronflow.io.GraphFile;
import org.kronflow.io.Loading;
import org.kronflow.io.tree.Node;

/** The {@code graph} of a problem file. */
public final class GraphSpec {
    private static final List<String> KINDS = List.of(
            "ring",
            "path",
            "star",
            "complete",
            "grid",
            "torus",
            "random-regular",
            "erdos-renyi",
            "geometric",
            "small-world",
            "scale-free",
            "hypercube",
            "exponential",
            "one-peer");

    private final Path file;
    private final Loading loading;
    private final IntSupplier agents;

    /** What the last file called its nodes. */
    public List<String> names = List.of();

    /** Reads the last file again, if it is one that can be. */
    @Nullable
    public Supplier<Graph> again;

    /** {@code agents} is asked only if the number of nodes is left out. */
    public GraphSpec(Path file, Loading loading, IntSupplier agents) {
        this.file = file;
        this.loading = loading;
        this.agents = agents;
    }

    public Topology topology(Node node) {
        if (entry(node, "kind")
                .filter(kind -> kind.text("kind").equalsIgnoreCase("one-peer"))
                .isPresent()) {
            return node.located(() -> Graphs.onePeer(nodes(keys(node, false, "kind", "nodes"))));
        }
        if (!has(node, "switching")) {
            return graph(node, false);
        }
        List<Node> phases = node.keys("graph", "switching").get("switching").items("switching");
        List<Graph> graphs = phases.stream().map(phase -> graph(phase, true)).toList();
        List<Double> durations = phases.stream()
                .map(phase -> entry(phase, "duration")
                        .orElseThrow(() -> phase.error("each switching graph needs a 'duration'"))
                        .number("duration"))
                .toList();
        return node.located(() -> new Switching(graphs, durations));
    }

    private static Optional<Node> entry(Node node, String key) {
        return node.entries("graph").entrySet().stream()
                .filter(entry -> entry.getKey().equalsIgnoreCase(key))
                .map(Map.Entry::getValue)
                .findFirst();
    }

    private static boolean has(Node node, String key) {
        return entry(node, key).isPresent();
    }

    private static Node.Keys keys(Node node, boolean timed, String... known) {
        return node.keys(
                "graph",
                Stream.concat(Arrays.stream(known), timed ? Stream.of("duration") : Stream.empty())
                        .toArray(String[]::new));
    }

    private Graph graph(Node node, boolean timed) {
        if (has(node, "kind")) {
            return node.located(() -> generated(node, timed));
        }
        if (has(node, "file")) {
            Node.Keys keys = keys(node, timed, "file", "directed", "format");
            Path path = keys.path("file", file, loading);
            boolean directed = directed(keys);
            String format = keys.find("format").map(word -> word.text("format")).orElse(null);
            GraphFile.Named named = keys.get("file")
                    .located(() ->
                            GraphFile.readNamed(path, directed, format, loading.columnsOf("edge"), loading.warn()));
            again = Files.isRegularFile(path) ? () -> GraphFile.read(path, directed, format, _ -> {}) : null;
            names = named.names();
            return named.graph();
        }
        Node.Keys keys = keys(node, timed, "nodes", "edges", "directed", "kind", "file", "switching", "params");
        int nodes = nodes(keys);
        Graph.Builder builder = directed(keys) ? Graph.directed(nodes) : Graph.undirected(nodes);
        for (Node edge : nodes == 1 && !keys.has("edges")
                ? List.<Node>of()
                : keys.get("edges").items("edges")) {
            List<Node> parts = edge.items("an edge");
            if (parts.size() < 2 || parts.size() > 3) {
                throw edge.error("an edge is [from, to] or [from, to, weight]");
            }
            edge.located(() -> builder.edge(
                    parts.get(0).count("a node", 0),
                    parts.get(1).count("a node", 0),
                    parts.size() == 3 ? parts.get(2).number("a weight") : 1));
        }
        keys.find("params")
                .ifPresent(params -> params.entries("params").forEach((name, list) -> {
                    List<Node> edges = keys.get("edges").items("edges");
                    List<Node> values = list.isList() ? list.items(name) : Collections.nCopies(edges.size(), list);
                    if (values.size() != edges.size()) {
                        throw list.error(
                                name + " has " + values.size() + " numbers, but there are " + edges.size() + " edges");
                    }
                    for (int e = 0; e < edges.size(); e++) {
                        List<Node> ends = edges.get(e).items("an edge");
                        builder.edgeValue(
                                name,
                                ends.get(0).count("a node", 0),
                                ends.get(1).count("a node", 0),
                                values.get(e).number(name));
                    }
                }));
        return builder.build();
    }

    private static boolean directed(Node.Keys keys) {
        return keys.find("directed").map(flag -> flag.flag("directed")).orElse(false);
    }

    private int nodes(Node.Keys keys) {
        return keys.has("nodes") ? keys.get("nodes").count("nodes", 1) : agents.getAsInt();
    }

    private Graph generated(Node node, boolean timed) {
        String kind = entry(node, "kind").orElseThrow().text("kind").toLowerCase(Locale.ROOT);
        if (!KINDS.contains(kind)) {
            throw node.error(Text.unknown("kind of graph", kind, KINDS));
        }
        Node.Keys keys = switch (kind) {
            case "grid", "torus" -> keys(node, timed, "kind", "rows", "cols");
            case "ring" -> keys(node, timed, "kind", "nodes", "directed");
            case "random-regular" -> keys(node, timed, "kind", "nodes", "seed", "degree");
            case "erdos-renyi" -> keys(node, timed, "kind", "nodes", "seed", "degree", "p", "probability");
            case "geometric" -> keys(node, timed, "kind", "nodes", "seed", "degree", "radius");
            case "small-world" -> keys(node, timed, "kind", "nodes", "seed", "degree", "p", "probability");
            case "scale-free" -> keys(node, timed, "kind", "nodes", "seed", "degree", "links");
            default -> keys(node, timed, "kind", "nodes");
        };
        if (kind.equals("grid") || kind.equals("torus")) {
            int rows = keys.get("rows").count("rows", 1);
            int columns = keys.get("cols").count("cols", 1);
            return kind.equals("grid") ? Graphs.grid(rows, columns) : Graphs.torus(rows, columns);
        }
        int n = nodes(keys);
        return switch (kind) {
            case "ring" -> directed(keys) ? Graphs.directedRing(n) : Graphs.ring(n);
            case "hypercube" -> Graphs.hypercube(n);
            case "exponential" -> Graphs.exponential(n);
            case "one-peer" ->
                throw node.error("one-peer switches by itself, so it cannot be one phase of a switching graph");
            case "path" -> Graphs.path(n);
            case "star" -> Graphs.star(n);
            case "complete" -> Graphs.complete(n);
            default -> random(kind, keys, n);
        };
    }

    /** Left to themselves, graphs get a mean degree at which they are almost surely connected. */
    private Graph random(String kind, Node.Keys keys, int n) {
        long seed = keys.find("seed").map(value -> value.whole("seed")).orElse(loading.seed());
        Optional<Double> probability =
                keys.find("p").or(() -> keys.find("probability")).map(value -> value.number("p"));
        double mean = keys.find("degree").map(value -> value.number("degree")).orElse(6 + 3 * Math.log(n));
        return switch (kind) {
            case "random-regular" -> RandomGraphs.regular(n, keys.get("degree").count("degree", 0), seed);
            case "erdos-renyi" ->
                RandomGraphs.erdosRenyi(n, probability.orElse(Math.min(1, mean / Math.max(1, n - 1))), seed);
            case "geometric" ->
                RandomGraphs.geometric(
                        n,
                        keys.find("radius")
                                .map(value -> value.number("radius"))
                                .orElse(Math.sqrt(mean / (Math.PI * n))),
                        seed);
            case "small-world" ->
                RandomGraphs.smallWorld(
                        n,
                        keys.has("degree") ? keys.get("degree").count("degree", 2) : 4,
                        probability.orElse(0.1),
                        seed);
            default ->
                RandomGraphs.scaleFree(
                        n,
                        keys.has("links")
                                ? keys.get("links").count("links", 1)
                                : keys.has("degree") ? keys.get("degree").count("degree", 2) / 2 : 2,
                        seed);
        };
    }
}
