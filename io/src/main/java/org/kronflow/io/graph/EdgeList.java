package org.kronflow.io.graph;

import java.io.IOException;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.Object2IntHashMap;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.GraphFile;
import org.kronflow.io.Numbers;
import org.kronflow.io.text.Doubles;
import org.kronflow.io.text.Lines;

/** Lines of "from to" or "from to weight". Agents follow numbered nodes in ascending order, and named ones as they first appear. */
public final class EdgeList {
    private static final int SAMPLE = 60;

    /** What the first line is. */
    public enum Opening {
        EDGE,
        COUNTS,
        UNKNOWN
    }

    private final Lines lines;
    private final EdgeColumns columns;
    private final Edges edges = new Edges();
    private final Object2IntHashMap<String> numbers = new Object2IntHashMap<>(-1);
    private final Long2LongHashMap shortNumbers = new Long2LongHashMap(-1);
    private final LongArrayList shortIds = new LongArrayList();
    private final Int2ObjectHashMap<String> longIds = new Int2ObjectHashMap<>();

    private EdgeList(Lines lines, EdgeColumns columns) {
        this.lines = lines;
        this.columns = columns;
    }

    public static GraphFile.Named read(
            Lines lines, boolean directed, Opening opening, Set<String> wanted, Consumer<String> warn)
            throws IOException {
        List<Lines.Row> sample = new ArrayList<>();
        while (sample.size() < SAMPLE && lines.next()) {
            if (lines.count() > 0) {
                sample.add(lines.row());
            }
        }
        EdgeColumns columns = sample.isEmpty() ? null : new EdgeColumns(sample, warn);
        if (columns == null || columns.skipped == sample.size()) {
            throw new InputException("holds no edges; each line should give two nodes");
        }
        EdgeList list = new EdgeList(lines, columns);
        wanted.stream().filter(columns::has).forEach(name -> list.edges.values.put(name, new Doubles()));
        Lines.Row first = sample.get(columns.skipped);
        // A line that may hold counts waits until the rest has been seen.
        boolean waits = opening == Opening.COUNTS
                || (opening == Opening.UNKNOWN
                        && first.tokens().size() <= 3
                        && first.tokens().stream().allMatch(token -> token.matches("\\d{1,10}")));
        sample.stream().skip(columns.skipped + (waits ? 1L : 0L)).forEach(list::add);
        while (lines.next()) {
            if (lines.count() > 0) {
                list.add(lines.row());
            }
        }
        if (waits && opening == Opening.UNKNOWN && !list.holdsCounts(first, warn)) {
            list.add(first);
            list.edges.moveLastToFront();
        }
        lines.finish();
        return list.graph(directed, warn);
    }

    private void add(Lines.Row row) {
        EdgeColumns.Edge edge = columns.edge(row);
        double weight = edge.weight().isEmpty() ? 1 : lines.finite(edge.weight(), "a weight", row.number());
        if (weight < 0) {
            throw row.error("a weight cannot be negative");
        }
        edges.values.forEach((name, numbers) -> numbers.add(lines.finite(columns.cell(row, name), name, row.number())));
        edges.add(node(edge.from(), row), node(edge.to(), row), weight);
    }

    private int node(String id, Lines.Row row) {
        if (!columns.numeric || (id.length() > 18 && id.matches("-?\\d{1,1000}"))) {
            String name = columns.numeric ? new BigInteger(id).toString() : id;
            if (numbers.getValue(name) < 0) {
                longIds.put(shortIds.size(), name);
                numbers.put(name, shortIds.size());
                shortIds.addLong(0);
            }
            return numbers.getValue(name);
        }
        try {
            long value = Numbers.whole(id, "a node id");
            if (shortNumbers.get(key(value)) < 0) {
                shortNumbers.put(key(value), shortIds.size());
                shortIds.addLong(value);
            }
            return (int) shortNumbers.get(key(value));
        } catch (InputException e) {
            throw e.at("line " + row.number());
        }
    }

    /** The map keeps -1 for itself. */
    private static long key(long id) {
        return id < 0 ? id - 1 : id;
    }

    /** "nodes", "nodes edges" or "nodes nodes edges", where those are the numbers that follow. */
    private boolean holdsCounts(Lines.Row row, Consumer<String> warn) {
        long[] counts = row.tokens().stream().mapToLong(Long::parseLong).toArray();
        long nodes = counts[0];
        long count = counts[counts.length - 1];
        if (counts.length == 1) {
            return nodes == shortIds.size() || nodes == edges.size();
        }
        long highest = shortIds.stream().mapToLong(Long::longValue).max().orElse(0);
        if (count != edges.size()
                || count == 0
                || nodes < shortIds.size()
                || (nodes > shortIds.size() && (nodes < highest || nodes != count))
                || (counts.length == 3 && counts[1] != nodes)) {
            return false;
        }
        boolean joins = shortNumbers.containsKey(nodes) || shortNumbers.containsKey(count);
        if (columns.numeric && counts.length == 2 && nodes != count && joins && Math.max(nodes, count) <= highest + 1) {
            throw row.error(Text.quote(row.text())
                    + " may be the counts of nodes and edges, or an edge; choose with the format 'counted' or 'edges'");
        }
        warn.accept("line " + row.number()
                + ": taken as the counts of nodes and edges; if it is an edge, give the format 'edges'");
        return true;
    }

    private String name(int node) {
        return longIds.getOrDefault(node, Long.toString(shortIds.getLong(node)));
    }

    private GraphFile.Named graph(boolean directed, Consumer<String> warn) {
        int n = shortIds.size();
        if (n == 0) {
            throw new InputException("holds no edges; each line should give two nodes");
        }
        int[] order = !columns.numeric
                ? IntStream.range(0, n).toArray()
                : longIds.isEmpty()
                        ? Arrays.stream(shortIds.toLongArray())
                                .sorted()
                                .mapToInt(id -> (int) shortNumbers.get(key(id)))
                                .toArray()
                        : IntStream.range(0, n)
                                .boxed()
                                .sorted(Comparator.comparing(node -> new BigInteger(name(node))))
                                .mapToInt(Integer::intValue)
                                .toArray();
        int[] places = new int[n];
        for (int k = 0; k < n; k++) {
            places[order[k]] = k;
        }
        long least = shortIds.getLong(order[0]);
        boolean counted =
                longIds.isEmpty() && (least == 0 || least == 1) && shortIds.getLong(order[n - 1]) == least + n - 1;
        return new GraphFile.Named(
                edges.graph(n, directed, node -> places[node], place -> name(order[place]), warn),
                counted ? List.of() : Arrays.stream(order).mapToObj(this::name).toList());
    }
}
