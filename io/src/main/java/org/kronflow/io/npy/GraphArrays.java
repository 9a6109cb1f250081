package org.kronflow.io.npy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.io.graph.Edges;

/** A graph from a NumPy file: edges in rows or in columns, or an adjacency matrix, dense or sparse. */
public final class GraphArrays {
    private static final String BY_ROWS = "edges";
    private static final String BY_COLUMNS = "edge-index";
    private static final String MATRIX = "adjacency";

    private GraphArrays() {}

    /** Nodes are numbered from 0, and an array named "nodes" may count them. In a matrix, entry (i, j) lets i hear j. */
    public static Graph read(Path file, boolean directed, @Nullable String format, Consumer<String> warn) {
        Map<String, Member> members = Npy.open(file);
        Edges edges = new Edges();
        SparseArray sparse = SparseArray.of(file, members).orElse(null);
        if (sparse != null) {
            requireSquare(file, sparse.rows(), sparse.columns());
            for (int row = 0; row < sparse.rows(); row++) {
                for (int p = sparse.starts()[row]; p < sparse.starts()[row + 1]; p++) {
                    edges.add(sparse.indices()[p], row, sparse.values()[p]);
                }
            }
            return edges.graph(sparse.rows(), directed, node -> node, Integer::toString, warn);
        }
        Member count = members.remove("nodes");
        Member array = only(file, members);
        double[] values = array.values();
        int rows = array.rows();
        int columns = array.columns();
        String layout = format != null
                ? format.toLowerCase(Locale.ROOT)
                : values.length == 0
                        ? BY_ROWS
                        : layout(file, values, rows, columns, count != null || members.containsKey(BY_ROWS));
        int nodes = count == null
                ? 0
                : count.shape().isEmpty() || count.rows() == 1
                        ? (int) Arrays.stream(count.values()).sum()
                        : count.rows();
        if (layout.equals(MATRIX)) {
            requireSquare(file, rows, columns);
            IntStream.range(0, values.length)
                    .filter(k -> values[k] != 0)
                    .forEach(k -> edges.add(k % columns, k / columns, values[k]));
            return edges.graph(rows, directed, node -> node, Integer::toString, warn);
        }
        boolean byRows = Text.choice("format of an array", layout, List.of(BY_ROWS, BY_COLUMNS, MATRIX), name -> name)
                .equals(BY_ROWS);
        int parts = byRows ? columns : rows;
        if (values.length > 0 && parts != 2 && parts != 3) {
            throw expected(file);
        }
        int step = byRows ? 1 : columns;
        for (int e = 0, at = 0; e < values.length / Math.max(1, parts); e++, at += byRows ? parts : 1) {
            if (values[at] != (int) values[at] || values[at + step] != (int) values[at + step]) {
                throw new InputException(
                        file + (byRows ? ": row " : ": column ") + e + ": nodes must be whole numbers");
            }
            edges.add((int) values[at], (int) values[at + step], parts == 3 ? values[at + 2 * step] : 1);
            nodes = count == null ? Math.max(nodes, 1 + (int) Math.max(values[at], values[at + step])) : nodes;
        }
        return edges.graph(nodes, directed, node -> node, Integer::toString, warn);
    }

    private static Member only(Path file, Map<String, Member> members) {
        List<Member> matrices = members.values().stream()
                .filter(member -> members.size() == 1
                        || (member.isNumeric() && member.shape().size() == 2))
                .toList();
        return Stream.of(BY_ROWS, "edge_index", MATRIX)
                .map(members::get)
                .filter(Objects::nonNull)
                .findFirst()
                .or(() -> matrices.size() == 1 ? Optional.of(matrices.getFirst()) : Optional.empty())
                .orElseThrow(() -> expected(file));
    }

    /** Only the smallest arrays can be read in several ways. {@code named} says that the file calls them edges. */
    private static String layout(Path file, double[] values, int rows, int columns, boolean named) {
        IntPredicate node = k -> values[k] >= 0 && values[k] == Math.rint(values[k]);
        List<String> possible = new ArrayList<>();
        if ((columns == 2 || columns == 3)
                && IntStream.range(0, values.length)
                        .filter(k -> k % columns < 2)
                        .allMatch(node)) {
            possible.add(BY_ROWS);
        }
        if (rows == 2 && IntStream.range(0, values.length).allMatch(node) && (columns != 2 || values[1] != values[2])) {
            possible.add(BY_COLUMNS);
        }
        if (rows == columns && (rows > 3 || IntStream.range(0, rows).allMatch(k -> values[k * (rows + 1)] == 0))) {
            possible.add(MATRIX);
        }
        boolean symmetric = rows == columns
                && IntStream.range(0, values.length).allMatch(k -> values[k] == values[k % rows * rows + k / rows]);
        if (possible.size() > 1 && !named && !(symmetric && possible.contains(MATRIX))) {
            throw new InputException(
                    file + ": a " + rows + " x " + columns + " array can be read in several ways; give the format: "
                            + possible.stream().map(GraphArrays::meaning).collect(Collectors.joining(", or ")));
        }
        return possible.isEmpty()
                ? (rows == 3 && columns > 3 ? BY_COLUMNS : BY_ROWS)
                : named ? possible.getFirst() : possible.getLast();
    }

    private static String meaning(String layout) {
        return layout
                + (layout.equals(BY_ROWS)
                        ? " if each row is an edge"
                        : layout.equals(BY_COLUMNS) ? " if each column is an edge" : " if it is an adjacency matrix");
    }

    private static void requireSquare(Path file, int rows, int columns) {
        if (rows != columns) {
            throw new InputException(file + ": an adjacency matrix must be square, not " + rows + " x " + columns);
        }
    }

    private static InputException expected(Path file) {
        return new InputException(
                file
                        + ": expected one array with a row 'from, to' or 'from, to, weight' for each edge, its transpose, or an adjacency matrix");
    }
}
