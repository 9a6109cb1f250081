package org.kronflow.network;

import java.util.function.IntUnaryOperator;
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
            for (int arc = rows.start(node); arc < rows.start(node + 1); arc++) {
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
