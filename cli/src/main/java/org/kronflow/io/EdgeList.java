package org.kronflow.io;

import java.io.IOException;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.agrona.collections.LongArrayList;
import org.kronflow.InputException;
import org.kronflow.graph.Graph;
import org.kronflow.util.Text;

/** Lines of "from to" or "from to weight". Ids may have gaps; agents follow them in ascending order. */
final class EdgeList {
    private static final int MAX_TITLES = 10;

    private static final Pattern EMPTY_CELL = Pattern.compile("^[^,;]*+(?:[,;][^,;]++)?[,;] *+[,;] *+[-+.\\d]");

    private boolean named;
    private int from;
    private int to = 1;
    private int weight = 2;

    private EdgeList() {}

    static Graph read(Lines lines, boolean directed, Consumer<String> warn) throws IOException {
        EdgeList layout = new EdgeList();
        LongArrayList ends = new LongArrayList();
        Doubles weights = new Doubles();
        int titles = 0;
        int width = 0;
        while (lines.next()) {
            if (lines.count() == 0) {
                continue;
            }
            if (ends.isEmpty() && !layout.named && lines.isTitle() && titles++ < MAX_TITLES) {
                if (!layout.header(lines)
                        && lines.count() <= 3
                        && !Double.isNaN(Numbers.parse(lines.token(lines.count() - 1)))) {
                    warn.accept(String.valueOf(lines.error("taken as a title: " + Text.quote(lines.text()))
                            .getMessage()));
                }
                continue;
            }
            if (EMPTY_CELL.matcher(lines.text()).find() || (layout.named && lines.count() <= layout.weight)) {
                throw lines.error("a cell is empty");
            }
            if (lines.count() <= Math.max(layout.from, layout.to)) {
                throw lines.error("an edge needs two node ids, but found " + Text.quote(lines.text()));
            }
            width = width == 0 ? lines.count() : width;
            if (lines.count() > 3 && width <= 3) {
                throw lines.error("has " + lines.count() + " values, where the first edge has " + width
                        + "; an edge is 'from to' or 'from to weight'");
            }
            ends.addLong(lines.whole(lines.token(layout.from), "a node id"));
            ends.addLong(lines.whole(lines.token(layout.to), "a node id"));
            boolean weighted = layout.weight >= 0
                    && layout.weight < lines.count()
                    && !lines.token(layout.weight).equals("{}");
            weights.add(weighted ? lines.finite(lines.token(layout.weight), "a weight") : 1);
            if (weights.get(weights.size() - 1) < 0) {
                throw lines.error("a weight cannot be negative");
            }
        }
        if (ends.isEmpty()) {
            throw new InputException("holds no edges; each line should give two whole-number node ids");
        }
        long[] ids = Arrays.stream(ends.toLongArray()).sorted().distinct().toArray();
        Graph.Builder graph = directed ? Graph.directed(ids.length) : Graph.undirected(ids.length);
        for (int e = 0; e < weights.size(); e++) {
            graph.edge(
                    Arrays.binarySearch(ids, ends.getLong(2 * e)),
                    Arrays.binarySearch(ids, ends.getLong(2 * e + 1)),
                    weights.get(e));
        }
        return graph.build();
    }

    /** Takes the order of the columns from a header that names them. Returns whether this line is one. */
    private boolean header(Lines lines) {
        int source = find(lines, "(from|source|src|tail).*");
        int target = find(lines, "(to|target|dst|dest|head)(_.*|node.*|id|ination)?");
        if (source < 0 || target < 0) {
            return false;
        }
        // A row index has no name above it.
        int shift = lines.text().matches("(\"\")?[,;].*") ? 1 : 0;
        int weights = find(lines, "weight.*|w|value|strength");
        named = true;
        from = source + shift;
        to = target + shift;
        weight = weights < 0 ? -1 : weights + shift;
        return true;
    }

    private static int find(Lines lines, String pattern) {
        return IntStream.range(0, lines.count())
                .filter(k -> lines.token(k).toLowerCase(Locale.ROOT).matches(pattern))
                .findFirst()
                .orElse(-1);
    }
}
