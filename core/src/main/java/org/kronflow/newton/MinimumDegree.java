package org.kronflow.newton;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.parallel.Budget;

/**
 * An elimination order with little fill: approximate minimum degree on the quotient graph (Amestoy, Davis and Duff,
 * 1996), without supervariables. An eliminated node becomes an element, which stands for the clique of its neighbours.
 */
final class MinimumDegree {
    /** A node with so many times the usual neighbours goes last unseen, since each update would scan them all. */
    private static final int DENSE = 10;
    /** No node with fewer neighbours counts as dense. */
    private static final int LEAST_DENSE = 32;

    private final int n;
    /** For a node: its neighbours that are nodes. For an element: its clique, or nothing once it is absorbed. */
    private final int[][] nodes;

    private final int[] lengths;
    private final int[][] elements;
    private final boolean[] gone;
    private final int[] marks;
    /** For an element, how much of its clique lies outside the newest one. */
    private final int[] outside;

    private final int[] degrees;
    private final int[] heads;
    private final int[] next;
    private final int[] previous;
    private int least;

    private MinimumDegree(int[][] neighbours) {
        n = neighbours.length;
        nodes = neighbours;
        lengths = Stream.of(neighbours).mapToInt(list -> list.length).toArray();
        elements = new int[n][];
        Arrays.fill(elements, new int[0]);
        gone = new boolean[n];
        marks = new int[n];
        outside = new int[n];
        degrees = new int[n];
        heads = new int[n + 1];
        next = new int[n];
        previous = new int[n];
        Arrays.fill(heads, -1);
    }

    /** The nodes in order. The lists, which hold no node twice, are used up. */
    static int[] order(int[][] neighbours, Budget budget) {
        return new MinimumDegree(neighbours).run(budget);
    }

    private int[] run(Budget budget) {
        double dense = Math.max(
                LEAST_DENSE,
                DENSE * Math.min(Math.sqrt(n), Arrays.stream(lengths).average().orElse(0)));
        int[] last = IntStream.range(0, n)
                .filter(i -> lengths[i] > dense)
                .boxed()
                .sorted(Comparator.comparingInt(i -> lengths[i]))
                .mapToInt(i -> i)
                .toArray();
        Arrays.stream(last).forEach(i -> gone[i] = true);
        for (int i = n - 1; i >= 0; i--) {
            if (!gone[i]) {
                link(i, prune(i, -1));
            }
        }
        int[] order = new int[n];
        int sparse = n - last.length;
        System.arraycopy(last, 0, order, sparse, last.length);
        int[] clique = new int[n];
        for (int k = 0; k < sparse; k++) {
            while (heads[least] < 0) {
                least++;
            }
            int pivot = heads[least];
            order[k] = pivot;
            int size = eliminate(pivot, k + 1, clique);
            if (size == sparse - k - 1) {
                // What is left is one clique, which any order fills alike.
                System.arraycopy(clique, 0, order, k + 1, size);
                Arrays.sort(order, k + 1, sparse);
                break;
            }
            budget.spend(update(pivot, k + 1, sparse - k - 1));
        }
        return order;
    }

    /** Makes the pivot an element, marks its clique, and returns the clique's size. */
    private int eliminate(int pivot, int mark, int[] clique) {
        unlink(pivot);
        gone[pivot] = true;
        int size = collect(pivot, mark, clique, 0);
        for (int element : elements[pivot]) {
            size = collect(element, mark, clique, size);
            lengths[element] = 0;
        }
        nodes[pivot] = Arrays.copyOf(clique, size);
        lengths[pivot] = size;
        return size;
    }

    private int collect(int owner, int mark, int[] clique, int from) {
        int size = from;
        for (int p = 0; p < lengths[owner]; p++) {
            int node = nodes[owner][p];
            if (!gone[node] && marks[node] != mark) {
                marks[node] = mark;
                clique[size++] = node;
            }
        }
        return size;
    }

    /** Bounds the degrees in the pivot's clique anew, and returns the work that took. */
    private double update(int pivot, int mark, int remaining) {
        double work = 0;
        for (int node : nodes[pivot]) {
            for (int element : elements[node]) {
                outside[element] = (marks[element] == mark ? outside[element] : lengths[element]) - 1;
                marks[element] = mark;
            }
        }
        for (int node : nodes[pivot]) {
            work += 20 + 2 * lengths[node] + 4 * elements[node].length;
            long degree = prune(node, mark) + lengths[pivot] - 1L;
            int[] kept = elements[node];
            int count = 0;
            for (int element : kept) {
                if (outside[element] > 0) {
                    degree += outside[element];
                    kept[count++] = element;
                }
            }
            elements[node] = count + 1 == kept.length ? kept : Arrays.copyOf(kept, count + 1);
            elements[node][count] = pivot;
            unlink(node);
            link(node, (int) Math.min(degree, remaining));
        }
        return work;
    }

    /** Drops the neighbours that are gone or bear this mark, and returns how many are left. */
    private int prune(int node, int mark) {
        int count = 0;
        for (int p = 0; p < lengths[node]; p++) {
            int other = nodes[node][p];
            if (!gone[other] && marks[other] != mark) {
                nodes[node][count++] = other;
            }
        }
        lengths[node] = count;
        return count;
    }

    private void link(int node, int degree) {
        degrees[node] = degree;
        next[node] = heads[degree];
        previous[node] = -1;
        if (heads[degree] >= 0) {
            previous[heads[degree]] = node;
        }
        heads[degree] = node;
        least = Math.min(least, degree);
    }

    private void unlink(int node) {
        if (next[node] >= 0) {
            previous[next[node]] = previous[node];
        }
        if (previous[node] >= 0) {
            next[previous[node]] = next[node];
        } else {
            heads[degrees[node]] = next[node];
        }
    }
}
