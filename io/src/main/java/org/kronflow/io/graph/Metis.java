package org.kronflow.io.graph;

import java.io.IOException;
import java.util.function.Consumer;
import org.kronflow.InputException;
import org.kronflow.graph.Graph;
import org.kronflow.io.text.Lines;

/** A METIS graph: a header, then one line of neighbours per node. A blank line is a node without any. */
public final class Metis {
    private Metis() {}

    /** With {@code exact}, the file must list each edge at both ends and match its header, as no edge list does by chance. */
    public static Graph read(Lines lines, boolean directed, boolean exact, Consumer<String> warn) throws IOException {
        do {
            if (!lines.next()) {
                throw new InputException("the file is empty");
            }
        } while (lines.count() == 0 || lines.isTitle());
        if (lines.count() < 2 || lines.count() > 4) {
            throw lines.error("a METIS header gives the numbers of nodes and edges, and perhaps a format");
        }
        int n = lines.within(lines.token(0), "the number of nodes", 1, Graph.MAX_NODES);
        long declared = lines.whole(lines.token(1), "the number of edges");
        int format = lines.count() > 2 ? lines.within(lines.token(2), "the format", 0, 111) : 0;
        if (format % 10 > 1 || format / 10 % 10 > 1) {
            throw lines.error("the format must be made of the digits 0 and 1, not " + format);
        }
        int stride = 1 + format % 10;
        int skipped = format / 100
                + format
                        / 10
                        % 10
                        * (lines.count() > 3 ? lines.within(lines.token(3), "the number of node weights", 0, 1000) : 1);
        Edges edges = new Edges();
        long entries = 0;
        for (int node = 0; lines.next(); node++) {
            if (lines.count() == 0) {
                continue;
            }
            if (node >= n) {
                throw lines.error("more lines than the header's " + n
                        + " nodes; in METIS a blank line is a node with no neighbours");
            }
            if (lines.count() < skipped || (lines.count() - skipped) % stride != 0) {
                throw lines.error("the values do not fit the header's format " + format);
            }
            for (int k = skipped; k < lines.count(); k += stride, entries++) {
                double weight = stride == 1 ? 1 : lines.finite(lines.token(k + 1), "a weight");
                if (weight < 0) {
                    throw lines.error("a weight cannot be negative");
                }
                edges.add(node, lines.within(lines.token(k), "a neighbour", 1, n) - 1, weight);
            }
        }
        if (exact && (entries != 2 * declared || entries == 0 || n > 2 * entries)) {
            throw new InputException("the header does not match the lines");
        }
        Graph graph = edges.graph(n, directed, node -> node, node -> Integer.toString(node + 1), warn);
        long distinct = graph.edges();
        // Writers differ on whether loops and repeats count, but a cut or shifted file lists some edge at one end only.
        boolean consistent = directed
                ? entries == declared || entries == 2 * declared
                : (entries >= 2 * distinct && declared >= distinct && declared <= entries)
                        || (entries == declared && distinct == declared);
        if (!consistent || (exact && graph.union().edges() != declared)) {
            throw new InputException("the header declares " + declared + " edges, but the lines hold " + entries
                    + " entries for " + distinct
                    + "; the file may be cut short, or a stray blank line may have shifted the nodes");
        }
        return graph;
    }
}
