package org.kronflow.network;

import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;

/** Breadth-first orders, in which neighbours end up close together. */
final class Traversal {
    private final Rows rows;
    private final IntUnaryOperator nodeOf;
    private final IntUnaryOperator itemOf;
    private final int[] stamps;
    private final int[] queue;
    private int stamp;

    /** Over items that stand for nodes. {@code itemOf} gives -1 for a node that is not an item. */
    Traversal(Rows rows, int items, IntUnaryOperator nodeOf, IntUnaryOperator itemOf) {
        this.rows = rows;
        this.nodeOf = nodeOf;
        this.itemOf = itemOf;
        stamps = new int[items];
        queue = new int[items];
    }

    /** Each node's rank, by halving the graph again and again along its levels. */
    static int[] halve(Graph graph, int ranks) {
        int[] owners = new int[graph.nodes()];
        new Traversal(graph.rows(0, owners.length), owners.length, node -> node, node -> node)
                .halve(IntStream.range(0, owners.length).toArray(), owners, 0, ranks, ranks);
        return owners;
    }

    private void halve(int[] order, int[] owners, int low, int high, int ranks) {
        int from = Share.Range.start(order.length, low, ranks);
        int to = Share.Range.start(order.length, high, ranks);
        if (high - low == 1) {
            Arrays.stream(order, from, to).forEach(node -> owners[node] = low);
            return;
        }
        sort(order, from, to);
        halve(order, owners, low, (low + high) / 2, ranks);
        halve(order, owners, (low + high) / 2, high, ranks);
    }

    /** Sorts a stretch of items by level. The second pass starts where the first ended, at the graph's rim. */
    void sort(int[] items, int from, int to) {
        for (int pass = 0; pass < 2; pass++) {
            stamp++;
            for (int k = from; k < to; k++) {
                stamps[items[k]] = stamp;
            }
            int tail = 0;
            for (int k = to - 1; k >= from; k--) {
                if (stamps[items[k]] == stamp) {
                    tail = flood(items[k], tail);
                }
            }
            System.arraycopy(queue, 0, items, from, to - from);
        }
    }

    private int flood(int root, int start) {
        int tail = start;
        stamps[root] = 0;
        queue[tail++] = root;
        for (int head = start; head < tail; head++) {
            int node = nodeOf.applyAsInt(queue[head]);
            for (int arc = rows.start(node); arc < rows.end(node); arc++) {
                int item = itemOf.applyAsInt(rows.heard(arc));
                if (item >= 0 && stamps[item] == stamp) {
                    stamps[item] = 0;
                    queue[tail++] = item;
                }
            }
        }
        return tail;
    }
}
