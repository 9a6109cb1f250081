package org.kronflow.io.graph;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.ObjDoubleConsumer;
import org.kronflow.InputException;
import org.kronflow.graph.Graph;
import org.kronflow.io.text.Lines;

/** An adjacency matrix in Matrix Market form. Entry (i, j) is the weight with which i hears j. */
public final class MatrixMarket {
    private MatrixMarket() {}

    public static Graph read(
            Lines lines, String banner, boolean directed, Consumer<String> warn, ObjDoubleConsumer<Integer> diagonal)
            throws IOException {
        List<String> words = List.of(banner.strip().toLowerCase(Locale.ROOT).split("[\\h,;\"]+", -1));
        boolean array = words.contains("array");
        if (!array && !words.contains("coordinate")) {
            throw new InputException(
                    "line 1: expected a banner such as '%%MatrixMarket matrix coordinate real symmetric'");
        }
        if (words.contains("complex") || words.contains("skew-symmetric")) {
            throw new InputException("line 1: a complex or skew-symmetric matrix is not an adjacency matrix");
        }
        boolean pattern = words.contains("pattern");
        boolean symmetric = words.contains("symmetric") || words.contains("hermitian");
        do {
            if (!lines.next()) {
                throw new InputException("the line with the matrix's size is missing");
            }
        } while (lines.count() == 0 || lines.isTitle());
        if (lines.count() != (array ? 2 : 3)) {
            throw lines.error("expected the numbers of rows, columns" + (array ? "" : " and entries"));
        }
        int n = lines.within(lines.token(0), "the number of rows", 1, Graph.MAX_NODES);
        if (lines.whole(lines.token(1), "the number of columns") != n) {
            throw lines.error("an adjacency matrix is square, but this is " + n + " x " + lines.token(1));
        }
        long declared = !array
                ? lines.whole(lines.token(2), "the number of entries")
                : symmetric ? n * (n + 1L) / 2 : (long) n * n;
        Edges edges = new Edges();
        long entries = 0;
        int row = 0;
        int column = 0;
        while (lines.next()) {
            if (lines.count() == 0) {
                continue;
            }
            if (++entries > declared) {
                throw lines.error("more entries than the " + declared + " that the size line declares");
            }
            if (array ? lines.count() != 1 : lines.count() < (pattern ? 2 : 3) || lines.count() > 3) {
                throw lines.error(
                        array ? "expected one value" : "expected a row, a column" + (pattern ? "" : " and a value"));
            }
            if (!array) {
                row = lines.within(lines.token(0), "a row", 1, n) - 1;
                column = lines.within(lines.token(1), "a column", 1, n) - 1;
            }
            double weight = pattern ? 1 : lines.finite(lines.token(array ? 0 : 2), "a value");
            if (row == column) {
                diagonal.accept(row, weight);
            } else {
                if (weight < 0) {
                    throw lines.error(
                            "an off-diagonal entry is negative, so this looks like a Laplacian or stiffness matrix; give the adjacency matrix, or say 'pattern' in the banner to use the structure alone");
                }
                edges.add(column, row, weight);
                if (symmetric && directed) {
                    edges.add(row, column, weight);
                }
            }
            if (array && ++row == n) {
                column++;
                row = symmetric ? column : 0;
            }
        }
        if (entries < declared) {
            throw new InputException(
                    "ends after " + entries + " of the " + declared + " entries that the size line declares");
        }
        return edges.graph(n, directed, node -> node, node -> Integer.toString(node + 1), warn);
    }
}
