package org.kronflow.graph;

import java.util.Arrays;
import org.agrona.collections.IntHashSet;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;

/**
 * A random regular graph by the pairing model. A keyed permutation pairs the nodes' stubs, and the few loops and double
 * edges are switched away, so only those repairs are ever stored.
 */
final class RegularEdges implements EdgeSource {
    private final int nodes;
    private final int degree;
    private final boolean complement;
    private final long seed;
    private final long stubs;
    private final int halfBits;
    private @Nullable Long2LongHashMap repairs;

    RegularEdges(int nodes, int degree, long seed) {
        this.nodes = nodes;
        this.seed = seed;
        // Switching stalls in a dense graph, which is therefore drawn as the complement of a sparse one.
        complement = 2L * degree >= nodes;
        this.degree = complement ? nodes - 1 - degree : degree;
        stubs = (long) nodes * this.degree;
        halfBits = (65 - Long.numberOfLeadingZeros(stubs)) / 2;
    }

    @Override
    public void emit(Sink sink) {
        Long2LongHashMap repaired = repaired();
        int[] row = new int[degree];
        for (int node = 0; node < nodes; node++) {
            for (int k = 0; k < degree; k++) {
                row[k] = owner(partner(repaired, (long) node * degree + k));
            }
            if (complement) {
                Arrays.sort(row);
                for (int other = 0; other < node; other++) {
                    if (Arrays.binarySearch(row, other) < 0) {
                        sink.edge(other, node, 1);
                    }
                }
            } else {
                for (int other : row) {
                    if (other < node) {
                        sink.edge(other, node, 1);
                    }
                }
            }
        }
    }

    private synchronized Long2LongHashMap repaired() {
        if (repairs != null) {
            return repairs;
        }
        Long2LongHashMap changed = new Long2LongHashMap(-1);
        IntHashSet met = new IntHashSet();
        long draws = 0;
        for (int node = 0; node < nodes; node++) {
            met.clear();
            met.add(node);
            for (long stub = (long) node * degree; stub < (node + 1L) * degree; stub++) {
                while (!met.add(owner(partner(changed, stub)))) {
                    trySwitch(changed, stub, (long) (Hashing.uniform(~seed, draws++) * stubs));
                }
            }
        }
        repairs = changed;
        return changed;
    }

    /** Crosses the pairs of two stubs if that spoils no node before the first stub's, whose rows are already clean. */
    private void trySwitch(Long2LongHashMap changed, long stub, long other) {
        long mate = partner(changed, stub);
        long otherMate = partner(changed, other);
        int node = owner(stub);
        if (owner(other) == node || owner(otherMate) == node || linked(changed, node, owner(other))) {
            return;
        }
        boolean cleanEnd = Math.min(owner(mate), owner(otherMate)) <= node;
        if (cleanEnd && (owner(mate) == owner(otherMate) || linked(changed, owner(mate), owner(otherMate)))) {
            return;
        }
        changed.put(stub, other);
        changed.put(other, stub);
        changed.put(mate, otherMate);
        changed.put(otherMate, mate);
    }

    private boolean linked(Long2LongHashMap changed, int node, int other) {
        for (int k = 0; k < degree; k++) {
            if (owner(partner(changed, (long) node * degree + k)) == other) {
                return true;
            }
        }
        return false;
    }

    private int owner(long stub) {
        return (int) (stub / degree);
    }

    private long partner(Long2LongHashMap changed, long stub) {
        long repaired = changed.get(stub);
        return repaired >= 0 ? repaired : permute(permute(stub, false) ^ 1, true);
    }

    /** A Feistel permutation of the stubs, walked until it lands inside their range. */
    private long permute(long value, boolean inverse) {
        long mask = (1L << halfBits) - 1;
        long at = value;
        do {
            long high = at >>> halfBits;
            long low = at & mask;
            for (int pass = 0; pass < 4; pass++) {
                int round = inverse ? 3 - pass : pass;
                if (round % 2 == 0) {
                    high ^= Hashing.mix(4 * seed + round, low) & mask;
                } else {
                    low ^= Hashing.mix(4 * seed + round, high) & mask;
                }
            }
            at = (high << halfBits) | low;
        } while (at >= stubs);
        return at;
    }
}
