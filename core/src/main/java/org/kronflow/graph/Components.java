package org.kronflow.graph;

import java.util.Arrays;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.kronflow.Heap;

/** The connected components of a graph, numbered by their least node. */
public final class Components {
    private final int count;
    private final int[] labels;

    private Components(int count, int[] labels) {
        this.count = count;
        this.labels = labels;
    }

    static Components single() {
        return new Components(1, new int[0]);
    }

    static Components of(int nodes, EdgeSource source) {
        Heap.require(4.0 * nodes, "a graph of " + nodes + " nodes");
        int[] parent = new int[nodes];
        Arrays.setAll(parent, node -> node);
        source.emit((from, to, _) -> {
            int a = root(parent, from);
            int b = root(parent, to);
            parent[Math.max(a, b)] = Math.min(a, b);
        });
        // A parent is never greater than its child, so it already holds its label when the child is reached.
        int count = 0;
        for (int node = 0; node < nodes; node++) {
            parent[node] = parent[node] == node ? count++ : parent[parent[node]];
        }
        return count == 1 ? single() : new Components(count, parent);
    }

    private static int root(int[] parent, int node) {
        int at = node;
        while (parent[at] != at) {
            parent[at] = parent[parent[at]];
            at = parent[at];
        }
        return at;
    }

    public int count() {
        return count;
    }

    public int label(int node) {
        return count == 1 ? 0 : labels[node];
    }

    /** The first few components and their first few nodes, for a message. */
    public String describe() {
        StringJoiner all = new StringJoiner(", ");
        for (int label = 0; label < Math.min(count, 5); label++) {
            int wanted = label;
            int[] members = IntStream.range(0, labels.length)
                    .filter(node -> labels[node] == wanted)
                    .toArray();
            String shown =
                    Arrays.stream(members).limit(6).mapToObj(Integer::toString).collect(Collectors.joining(", "));
            all.add("{" + shown + (members.length > 6 ? ", ... " + members.length + " in all}" : "}"));
        }
        return count + " components: " + all + (count > 5 ? ", ..." : "");
    }
}
