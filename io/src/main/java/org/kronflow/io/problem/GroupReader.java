package org.kronflow.io.problem;

import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.formula.Parser;
import org.kronflow.io.DataFile;
import org.kronflow.io.Loading;
import org.kronflow.io.tree.Node;
import org.kronflow.io.tree.Values;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Group;
import org.kronflow.problem.Value;

/** One entry of a problem file's {@code agents}. */
public final class GroupReader {
    private static final String[] KEYS = {
        "count",
        "table",
        "cost",
        "constraints",
        "lower",
        "upper",
        "ball",
        "polyhedron",
        "affine",
        "simplex",
        "l1ball",
        "demand",
        "start",
        "dimension",
        "params",
        "data",
        "shared",
        "usage",
        "scored"
    };

    private final Path file;
    private final Loading loading;
    private final Node.Keys top;
    private final Map<List<Object>, Dataset> datasets = new HashMap<>();

    /** The first test rows that any group names. */
    @Nullable
    public Dataset test;

    public GroupReader(Path file, Loading loading, Node.Keys top) {
        this.file = file;
        this.loading = loading;
        this.top = top;
    }

    /** Given places, only a table's rows that have one are kept. They must ascend by one. */
    public Group read(Node node, int index, @Nullable IntUnaryOperator places) {
        Node.Keys keys = node.keys("agents[" + index + "]", KEYS);
        Map<Group.Key, Value> values = values(keys);
        Map<String, Value> parameters = parameters(keys);
        Optional<String> cost = keys.find("cost").map(text -> text.text("cost"));
        List<String> constraints = keys.find("constraints").map(Node::oneOrMore).orElse(List.of()).stream()
                .map(text -> text.text("a constraint"))
                .toList();
        Optional<String> usage = keys.find("usage").map(text -> Values.formula(text, "usage"));
        int count = keys.find("count").map(value -> value.count("count", 1)).orElse(1);
        if (keys.has("table")) {
            Stream<String> formulas = Stream.concat(
                    Stream.concat(values.values().stream(), parameters.values().stream())
                            .flatMap(value -> value.text().stream()),
                    Stream.of(cost.stream(), usage.stream(), constraints.stream())
                            .flatMap(part -> part));
            Set<String> wanted = formulas.flatMap(text -> Parser.names(text).stream())
                    .collect(Collectors.toCollection(TreeSet::new));
            wanted.addAll(loading.columnsOf("agent"));
            Set<String> taken = new HashSet<>(parameters.keySet());
            taken.addAll(keys.has("data") ? List.of("x", "A", "b") : List.of("x"));
            Table table = keys.get("table")
                    .located(
                            () -> Table.read(keys.path("table", file, loading), wanted, taken, places, loading.warn()));
            if (keys.has("count") && count != table.rows()) {
                throw keys.get("count").error("count is " + count + ", but the table has " + table.rows() + " rows");
            }
            count = table.rows();
            parameters.putAll(table.columns());
        }
        int members = count;
        Group.Builder group = Group.of(count).label("line " + node.line() + ", agents[" + index + "]");
        return node.located(() -> {
            cost.ifPresent(group::cost);
            keys.find("scored").ifPresent(flag -> group.scored(flag.flag("scored")));
            usage.ifPresent(group::usage);
            constraints.forEach(group::constraint);
            values.forEach(group::value);
            parameters.forEach(group::parameter);
            keys.find("data").ifPresent(data -> group.data(data(data, members, group)));
            keys.find("dimension")
                    .or(() -> top.find("dimension"))
                    .ifPresent(value -> group.dimension(value.count("dimension", 1)));
            keys.find("shared")
                    .or(() -> top.find("shared"))
                    .ifPresent(list -> group.shared(list.oneOrMore().stream()
                            .mapToInt(item -> item.count("a shared component", 0))
                            .toArray()));
            return group.build();
        });
    }

    public static Map<String, Value> parameters(Node.Keys keys) {
        Map<String, Value> parameters = new LinkedHashMap<>();
        keys.find("params")
                .ifPresent(node -> node.entries("params")
                        .forEach((name, value) -> parameters.put(name, Values.of(value, "params." + name))));
        return parameters;
    }

    private static Map<Group.Key, Value> values(Node.Keys keys) {
        Map<Group.Key, Value> values = new EnumMap<>(Group.Key.class);
        BiConsumer<Group.Key, Node> put = (key, node) -> values.put(key, Values.of(node, key.path()));
        for (Group.Key key : List.of(Group.Key.LOWER, Group.Key.UPPER, Group.Key.DEMAND, Group.Key.START)) {
            keys.find(key.path()).ifPresent(node -> put.accept(key, node));
        }
        keys.find("ball").ifPresent(node -> round(node, "ball", Group.Key.BALL_CENTER, Group.Key.BALL_RADIUS, put));
        keys.find("l1ball").ifPresent(node -> round(node, "l1ball", Group.Key.L1_CENTER, Group.Key.L1_RADIUS, put));
        keys.find("polyhedron")
                .ifPresent(node ->
                        faces(node.keys("polyhedron", "A", "b"), Group.Key.POLYHEDRON_A, Group.Key.POLYHEDRON_B, put));
        keys.find("affine")
                .ifPresent(node -> faces(node.keys("affine", "A", "b"), Group.Key.AFFINE_A, Group.Key.AFFINE_B, put));
        keys.find("simplex").ifPresent(node -> {
            Node total = node.isMapping()
                    ? node.keys("simplex", "total", "sum", "radius").found().values().stream()
                            .findFirst()
                            .orElse(Node.scalar(node.line(), 1, "1"))
                    : node;
            if (total.text("simplex").equalsIgnoreCase("true")) {
                values.put(Group.Key.SIMPLEX, Value.of(1));
            } else if (!total.text("simplex").equalsIgnoreCase("false")) {
                put.accept(Group.Key.SIMPLEX, total);
            }
        });
        return values;
    }

    /** A bare value is the radius of a ball about zero. */
    private static void round(
            Node node, String what, Group.Key center, Group.Key radius, BiConsumer<Group.Key, Node> put) {
        if (!node.isMapping()) {
            put.accept(radius, node);
            return;
        }
        Node.Keys keys = node.keys(what, "center", "centre", "radius");
        keys.find("center").or(() -> keys.find("centre")).ifPresent(value -> put.accept(center, value));
        put.accept(radius, keys.get("radius"));
    }

    private static void faces(Node.Keys keys, Group.Key matrix, Group.Key bounds, BiConsumer<Group.Key, Node> put) {
        put.accept(matrix, keys.get("A"));
        put.accept(bounds, keys.get("b"));
    }

    private Dataset data(Node node, int agents, Group.Builder group) {
        Node.Keys keys = node.keys("data", "file", "format", "label", "split", "test", "predict");
        keys.find("predict").ifPresent(text -> group.predict(text.text("predict")));
        Dataset rows = rows(keys, "file");
        if (keys.has("test") && test == null) {
            test = rows(keys, "test");
        }
        return keys.find("split")
                .map(how -> how.located(() -> Splits.of(rows, how, agents, loading.seed())))
                .orElse(rows);
    }

    private Dataset rows(Node.Keys keys, String key) {
        Path path = keys.path(key, file, loading);
        Optional<String> format = keys.find("format").map(value -> value.text("format"));
        Optional<String> label = keys.find("label").map(value -> value.text("label"));
        return keys.owner()
                .located(() -> datasets.computeIfAbsent(
                        List.of(path, format, label),
                        _ -> DataFile.read(path, format.orElse(null), label.orElse(null), loading.warn())));
    }
}
