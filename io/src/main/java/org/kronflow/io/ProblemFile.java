package org.kronflow.io;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.Hashing;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.Topology;
import org.kronflow.io.matpower.CaseScript;
import org.kronflow.io.matpower.Dispatch;
import org.kronflow.io.matpower.MatCase;
import org.kronflow.io.problem.GraphSpec;
import org.kronflow.io.problem.GroupReader;
import org.kronflow.io.text.TextFile;
import org.kronflow.io.tree.Node;
import org.kronflow.layout.Layout;
import org.kronflow.network.Share;
import org.kronflow.problem.Balance;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** Reads a problem from YAML, JSON or a MATPOWER case. */
public final class ProblemFile {
    private static final int FORMAT = 1;
    private static final int MAX_CHARACTERS = 500_000_000;

    private static final int LARGE = 500_000;

    private final Path file;
    private final Loading loading;
    private final Node.Keys top;
    private @Nullable List<Group> groups;
    private List<String> names = List.of();
    private @Nullable Dataset test;

    /** Each agent's place on this rank, or null if all are kept. */
    private @Nullable IntUnaryOperator places;

    private ProblemFile(Path file, Loading loading, Node root) {
        this.file = file;
        this.loading = loading;
        // A later format may have keys that this one lacks, so the version is looked at first.
        Node format = root.entries("a problem file").get("format");
        if (format != null && format.whole("format") != FORMAT) {
            throw format.error(
                    "the file has format " + format.text("format") + ", and this version reads format " + FORMAT);
        }
        top = root.keys(
                "the problem",
                "format",
                "problem",
                "dimension",
                "graph",
                "shared",
                "agents",
                "cost",
                "equalities",
                "starts",
                "params",
                "balance",
                "solution");
    }

    public static Loaded read(Path file, Loading loading) {
        String name = file.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        loading.opened().accept(file);
        Consumer<String> warn = warning -> loading.warn().accept(file + ": " + warning);
        if (name.endsWith(".mat")) {
            try {
                return Dispatch.of(MatCase.read(file), loading.model(), loading.dcLines(), warn);
            } catch (InputException e) {
                throw e.at(file.toString());
            }
        }
        if (!name.endsWith(".m") && (loading.model() != GridModel.DISPATCH || loading.dcLines())) {
            throw new InputException(file + ": only a MATPOWER case has a model and DC lines");
        }
        return TextFile.read(file, reader -> {
            String text = TextFile.all(reader, MAX_CHARACTERS);
            if (name.endsWith(".m")) {
                return Dispatch.of(CaseScript.run(text), loading.model(), loading.dcLines(), warn);
            }

            return parse(text, file, loading);
        });
    }

    /** From YAML or JSON text, as if it were in this file, which need not exist. */
    public static Loaded parse(String text, Path file, Loading loading) {
        Heap.require(8.0 * text.length(), "a problem file of this size");
        try {
            ProblemFile read = new ProblemFile(
                    file,
                    loading,
                    Node.parse(file.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", ""), text));
            return new Loaded(
                    read.withSolution(read.problem()), Optional.empty(), read.names, Optional.ofNullable(read.test));
        } catch (IOException e) {
            throw new InputException("cannot read: " + AtomicFile.reason(e), e);
        }
    }

    private Problem problem() {
        Family family = top.get("problem").choice("problem", Family.values(), Family::key);
        boolean global = family == Family.GLOBAL;
        for (String key : global
                ? List.of("graph", "agents", "shared", "balance")
                : List.of("cost", "equalities", "starts", "params")) {
            if (top.has(key)) {
                throw top.get(key)
                        .error(
                                "'" + key + "' "
                                        + (global
                                                ? "has no place in a global problem"
                                                : "at the top belongs to global problems only; others describe their groups under 'agents'"));
            }
        }
        if (global) {
            return global();
        }
        Topology topology = topology();
        collectAfter(topology);
        List<Group> all = groups();
        collectAfter(topology);
        Problem problem = top.get("agents").located(() -> Problem.of(family, topology, all));
        return top.find("balance")
                .map(node -> node.located(() -> problem.withBalance(node.oneOrMore().stream()
                        .map(item -> item.choice("balance", Balance.values(), Balance::key))
                        .toArray(Balance[]::new))))
                .orElse(problem);
    }

    /** A flat list is one point, unless all agents are scalars and it has a number for each. */
    private Problem withSolution(Problem problem) {
        return top.find("solution")
                .map(node -> {
                    List<double[]> items = node.oneOrMore().stream()
                            .map(item -> numbers(item, "the solution"))
                            .toList();
                    boolean flat = node.oneOrMore().stream().noneMatch(Node::isList)
                            && problem.groups().stream().anyMatch(group -> group.dimension() > 1);
                    return node.located(
                            () -> problem.withSolution(flat ? List.of(numbers(node, "the solution")) : items));
                })
                .orElse(problem);
    }

    private Topology topology() {
        GraphSpec spec = new GraphSpec(file, loading, this::agents);
        Topology whole = top.has("graph") || agents() > 1 ? spec.topology(top.get("graph")) : Graphs.path(1);
        names = spec.names;
        Layout.requireRoom(whole, 1, loading.ranks());
        if (loading.ranks() == 1) {
            return whole;
        }
        collectAfter(whole);
        Share own = Share.of(
                whole,
                loading.rank(),
                loading.ranks(),
                loading.partition().map(GraphFile::partition).orElse(null));
        int nodes = whole.nodes();
        places = agent -> agent < nodes ? own.place(agent) : -1;
        Supplier<Graph> again = spec.again;
        return again != null && whole instanceof Graph graph && own instanceof Share.Listed listed
                ? graph.partFor(listed.owners(), loading.rank(), again)
                : whole;
    }

    /** A collector lets the heap grow over what reading leaves behind, and ranks that share a node cannot afford that. */
    private void collectAfter(Topology topology) {
        if (loading.ranks() > 1 && topology.nodes() > LARGE) {
            System.gc();
        }
    }

    private int agents() {
        return (int) Math.min(
                Integer.MAX_VALUE, groups().stream().mapToLong(Group::count).sum());
    }

    /** Read once. Of a table, only the rows of the agents that have a place are kept. */
    private List<Group> groups() {
        if (groups != null) {
            return groups;
        }
        GroupReader reader = new GroupReader(file, loading, top);
        List<Group> read = new ArrayList<>();
        long first = 0;
        for (Node node : top.get("agents").oneOrMore()) {
            long before = first;
            IntUnaryOperator all = places;
            read.add(reader.read(
                    node,
                    read.size(),
                    all == null ? null : row -> all.applyAsInt((int) Math.min(Integer.MAX_VALUE, before + row))));
            first += read.getLast().count();
        }
        if (read.isEmpty()) {
            throw top.get("agents").error("agents is empty");
        }
        groups = read;
        test = reader.test;
        return read;
    }

    private Problem global() {
        Node starts = top.get("starts");
        List<double[]> points = starts.isMapping()
                ? drawn(starts.keys("starts", "count", "lower", "upper", "seed"))
                : starts.items("starts").stream()
                        .map(point -> numbers(point, "a start"))
                        .toList();
        if (points.isEmpty()) {
            throw starts.error("starts is empty");
        }
        int n = dimension(points.stream().mapToInt(point -> point.length).max().orElseThrow());
        double[] flat = new double[Heap.length((double) n * points.size(), "the starts")];
        for (int copy = 0; copy < points.size(); copy++) {
            System.arraycopy(widen(points.get(copy), n, starts), 0, flat, copy * n, n);
        }
        Group.Builder group = Group.of(points.size())
                .label("line " + top.get("cost").line())
                .cost(top.get("cost").text("cost"))
                .start(Value.perAgentVectors(flat, n));
        String[] equalities = top.find("equalities").map(Node::oneOrMore).orElse(List.of()).stream()
                .map(node -> node.text("an equality"))
                .toArray(String[]::new);
        return top.owner().located(() -> {
            GroupReader.parameters(top).forEach(group::parameter);
            return Problem.global(group.dimension(n).build(), equalities);
        });
    }

    private int dimension(int fallback) {
        return top.find("dimension").map(value -> value.count("dimension", 1)).orElse(fallback);
    }

    private List<double[]> drawn(Node.Keys keys) {
        double[] low = numbers(keys.get("lower"), "lower");
        double[] high = numbers(keys.get("upper"), "upper");
        int n = dimension(Math.max(low.length, high.length));
        int count = keys.get("count").count("count", 1);
        Heap.require(100.0 * n * count, count + " copies");
        double[] lower = widen(low, n, keys.get("lower"));
        double[] upper = widen(high, n, keys.get("upper"));
        if (IntStream.range(0, n).anyMatch(k -> lower[k] > upper[k])) {
            throw keys.owner().error("starts: lower exceeds upper");
        }
        long seed = keys.find("seed").map(value -> value.whole("seed")).orElse(loading.seed());
        return IntStream.range(0, count)
                .mapToObj(copy -> IntStream.range(0, n)
                        .mapToDouble(
                                k -> lower[k] + (upper[k] - lower[k]) * Hashing.uniform(Hashing.mix(seed, copy), k))
                        .toArray())
                .toList();
    }

    private static double[] numbers(Node node, String what) {
        return node.oneOrMore().stream().mapToDouble(item -> item.number(what)).toArray();
    }

    private static double[] widen(double[] point, int n, Node place) {
        if (point.length != 1 && point.length != n) {
            throw place.error("a point has " + point.length + " components, but the dimension is " + n);
        }
        return IntStream.range(0, n).mapToDouble(k -> point[k % point.length]).toArray();
    }
}
