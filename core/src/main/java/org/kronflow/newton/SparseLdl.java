package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.kronflow.Heap;
import org.kronflow.kernel.DoubleDoubles;
import org.kronflow.parallel.Budget;

/**
 * The factorisation L D L' of a sparse symmetric matrix, row by row along its elimination tree (Davis, 2005), in
 * double-double arithmetic. It does not pivot, which a quasi-definite matrix does not need (Vanderbei, 1995).
 */
final class SparseLdl {
    /** The work of one multiplication and addition: in a long column, which is nearly always dense, and in a short one. */
    private static final double LONG_COLUMN_WORK = 1.2;

    private static final double SHORT_COLUMN_WORK = 5;
    private static final int SHORT_COLUMN = 32;
    /** What any entry or row costs beyond its arithmetic. */
    private static final double OVERHEAD = 25;

    private final int n;
    private final int[] order;
    private final int[] places;
    /** The entries left of the diagonal, row by row in the new order: their columns, and their numbers as given. */
    private final int[] entryStarts;

    private final int[] entryColumns;
    private final int[] entryNumbers;
    private final int[] parents;
    private final int[] starts;
    private final double work;
    private int[] rows = new int[0];
    private DoubleDoubles factor = new DoubleDoubles(0);
    private final DoubleDoubles pivots;
    private final DoubleDoubles row;

    /** Orders and analyses the pattern in which entry k, off the diagonal, joins two nodes. Entries may repeat. */
    SparseLdl(int n, int[] first, int[] second, Budget budget) {
        this.n = n;
        budget.spend(2 * OVERHEAD * (n + (double) first.length));
        order = MinimumDegree.order(neighbours(n, first, second), budget);
        places = new int[n];
        IntStream.range(0, n).forEach(k -> places[order[k]] = k);
        entryStarts = new int[n + 2];
        for (int k = 0; k < first.length; k++) {
            entryStarts[Math.max(places[first[k]], places[second[k]]) + 2]++;
        }
        for (int k = 1; k < entryStarts.length; k++) {
            entryStarts[k] += entryStarts[k - 1];
        }
        entryColumns = new int[first.length];
        entryNumbers = new int[first.length];
        for (int k = 0; k < first.length; k++) {
            int at = entryStarts[Math.max(places[first[k]], places[second[k]]) + 1]++;
            entryColumns[at] = Math.min(places[first[k]], places[second[k]]);
            entryNumbers[at] = k;
        }
        parents = new int[n];
        starts = new int[n + 1];
        work = countColumns(budget);
        pivots = new DoubleDoubles(n);
        row = new DoubleDoubles(n);
    }

    private static int[][] neighbours(int n, int[] first, int[] second) {
        int[] counts = new int[n];
        for (int k = 0; k < first.length; k++) {
            counts[first[k]]++;
            counts[second[k]]++;
        }
        int[][] lists = new int[n][];
        Arrays.setAll(lists, node -> new int[counts[node]]);
        for (int k = 0; k < first.length; k++) {
            lists[first[k]][--counts[first[k]]] = second[k];
            lists[second[k]][--counts[second[k]]] = first[k];
        }
        int[] seenBy = new int[n];
        for (int node = 0; node < n; node++) {
            int distinct = 0;
            for (int other : lists[node]) {
                if (seenBy[other] != node + 1) {
                    seenBy[other] = node + 1;
                    lists[node][distinct++] = other;
                }
            }
            lists[node] = distinct == lists[node].length ? lists[node] : Arrays.copyOf(lists[node], distinct);
        }
        return lists;
    }

    /** Builds the tree and the columns' starts. Returns the work of a factorisation, or infinity if it would not fit. */
    private double countColumns(Budget budget) {
        int[] visitedBy = new int[n];
        double room = Math.min(Heap.MAX_ARRAY, Model.MOST_ENTRIES);
        for (int k = 0; k < n; k++) {
            parents[k] = -1;
            visitedBy[k] = k;
            int found = 0;
            for (int p = entryStarts[k]; p < entryStarts[k + 1]; p++) {
                for (int j = entryColumns[p]; visitedBy[j] != k; j = parents[j]) {
                    parents[j] = parents[j] < 0 ? k : parents[j];
                    visitedBy[j] = k;
                    starts[j + 1]++;
                    found++;
                }
            }
            budget.spend(4.0 * found);
            room -= found;
            if (room < 0) {
                return Double.POSITIVE_INFINITY;
            }
        }
        double total = 0;
        for (int j = 0; j < n; j++) {
            total += OVERHEAD + starts[j + 1] * updateWork(starts[j + 1] / 2);
            starts[j + 1] += starts[j];
        }
        return total;
    }

    private static double updateWork(int length) {
        return OVERHEAD + length * (length < SHORT_COLUMN ? SHORT_COLUMN_WORK : LONG_COLUMN_WORK);
    }

    /** Of one factorisation. */
    double work() {
        return work;
    }

    /** Returns how many pivots are negative, or -1 if one is zero or not finite. */
    int factorise(double[] diagonal, double[] entries, Budget budget) {
        if (rows.length < starts[n]) {
            rows = new int[starts[n]];
            factor = new DoubleDoubles(starts[n]);
        }
        int[] ends = Arrays.copyOf(starts, n);
        int[] visitedBy = new int[n];
        int[] pattern = new int[n];
        int negative = 0;
        row.clear();
        for (int k = 0; k < n; k++) {
            pivots.set(k, diagonal[order[k]], 0);
            double spent = OVERHEAD;
            for (int top = scatter(k, entries, visitedBy, pattern); top < n; top++) {
                int j = pattern[top];
                double value = row.normalise(j);
                double rest = row.low[j];
                row.set(j, 0, 0);
                subtractColumn(j, ends[j], value, rest);
                spent += updateWork(ends[j] - starts[j]);
                int at = ends[j]++;
                rows[at] = k;
                factor.setQuotient(at, value, rest, pivots.high[j], pivots.low[j]);
                pivots.addProduct(k, -value, -rest, factor.high[at], factor.low[at]);
            }
            double pivot = pivots.normalise(k);
            if (pivot == 0 || !Double.isFinite(pivot)) {
                return -1;
            }
            negative += pivot < 0 ? 1 : 0;
            budget.spend(spent);
        }
        return negative;
    }

    /** Loads row k, and lists its nonzeros in L at the end of the pattern, children first. Returns where they begin. */
    private int scatter(int k, double[] entries, int[] visitedBy, int[] pattern) {
        int top = n;
        visitedBy[k] = k;
        for (int p = entryStarts[k]; p < entryStarts[k + 1]; p++) {
            row.add(entryColumns[p], entries[entryNumbers[p]], 0);
            int length = 0;
            for (int j = entryColumns[p]; visitedBy[j] != k; j = parents[j]) {
                visitedBy[j] = k;
                pattern[length++] = j;
            }
            while (length > 0) {
                pattern[--top] = pattern[--length];
            }
        }
        return top;
    }

    private void subtractColumn(int j, int end, double value, double rest) {
        int p = starts[j];
        // Fill makes the end of a column consecutive, and that part runs in vector lanes.
        for (; p < end && rows[end - 1] - rows[p] != end - 1 - p; p++) {
            row.addProduct(rows[p], -value, -rest, factor.high[p], factor.low[p]);
        }
        if (p < end) {
            row.addMultiple(rows[p], -value, -rest, factor, p, end - p);
        }
    }

    /** The right-hand side may be shorter than the matrix, and is then zero beyond; the solution is as long as it. */
    double[] solve(DoubleDoubles right, Budget budget) {
        budget.spend(2 * SHORT_COLUMN_WORK * starts[n] + OVERHEAD * n);
        row.clear();
        for (int k = 0; k < right.high.length; k++) {
            row.set(places[k], right.high[k], right.low[k]);
        }
        for (int j = 0; j < n; j++) {
            double value = row.normalise(j);
            subtractColumn(j, starts[j + 1], value, row.low[j]);
            row.setQuotient(j, value, row.low[j], pivots.high[j], pivots.low[j]);
        }
        for (int j = n - 1; j >= 0; j--) {
            for (int p = starts[j]; p < starts[j + 1]; p++) {
                row.addProduct(j, -row.high[rows[p]], -row.low[rows[p]], factor.high[p], factor.low[p]);
            }
            row.normalise(j);
        }
        return IntStream.range(0, right.high.length)
                .mapToDouble(k -> row.high[places[k]])
                .toArray();
    }
}
