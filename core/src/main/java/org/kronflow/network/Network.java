package org.kronflow.network;

import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.collections.Int2IntHashMap;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.kronflow.graph.Rows;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Halo;
import org.kronflow.parallel.Wavefront;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/**
 * One rank's part of the undirected union of a topology, in local numbers: owned agents first, then ghosts. A row keeps
 * its arcs in the order of the neighbours' own numbers, so no sum depends on the layout.
 */
public final class Network {
    private final Partition partition;
    private final int @Nullable [] order;
    private final int @Nullable [] localOfPlace;
    private final int[] ghosts;
    private final int[] starts;
    private final int[] neighbours;
    private final Domain domain;
    private final int[] peers;
    private final Halo.Plan plan;
    private final int copies;
    private @Nullable Band band;
    private @Nullable ArcOrder arcOrder;

    /** Copies of a network that lies on one rank. Copy r of agent i is number {@code i * copies + r}, and has i's id. */
    public Network(Network one, int copies, int tileSize) {
        this.copies = copies;
        partition = one.partition;
        order = one.order;
        localOfPlace = null;
        ghosts = one.ghosts;
        peers = one.peers;
        plan = one.plan;
        starts = new int[one.owned() * copies + 1];
        neighbours = new int[one.arcs() * copies];
        for (int i = 0, arc = 0; i < owned(); i++) {
            for (int original = one.start(i / copies); original < one.start(i / copies + 1); original++) {
                neighbours[arc++] = one.neighbour(original) * copies + i % copies;
            }
            starts[i + 1] = arc;
        }
        domain = new Domain(owned(), 0, tileSize, 1, partition.ranks());
    }

    /** {@code batches} gives the batch of each agent of the partition, or is null if there is one batch. */
    public Network(Partition partition, Rows rows, int @Nullable [] batches, int tileSize, int threads) {
        this.partition = partition;
        copies = 1;
        int owned = partition.count();
        order = Ordering.of(partition, rows, batches);
        localOfPlace = order == null ? null : inverse(order);
        ghosts = findGhosts(partition, rows);
        Int2IntHashMap ghostNumbers = new Int2IntHashMap(-1);
        for (int g = 0; g < ghosts.length; g++) {
            ghostNumbers.put(ghosts[g], owned + g);
        }
        starts = new int[owned + 1];
        for (int i = 0; i < owned; i++) {
            starts[i + 1] = starts[i] + rows.degree(id(i));
        }
        neighbours = new int[starts[owned]];
        for (int i = 0; i < owned; i++) {
            int shift = rows.start(id(i)) - starts[i];
            for (int arc = starts[i]; arc < starts[i + 1]; arc++) {
                int place = partition.place(rows.heard(shift + arc));
                neighbours[arc] = place >= 0 ? local(place) : ghostNumbers.get(rows.heard(shift + arc));
            }
        }
        peers = Arrays.stream(ghosts).map(partition::owner).distinct().toArray();
        plan = plan();
        domain = new Domain(owned, ghosts.length, tileSize, threads, partition.ranks());
        if (ghosts.length > 0) {
            domain.markBoundary(t -> Arrays.stream(
                            neighbours, starts[t * tileSize], starts[Math.min(owned, (t + 1) * tileSize)])
                    .anyMatch(j -> j >= owned));
        }
    }

    private static int[] inverse(int[] permutation) {
        int[] inverse = new int[permutation.length];
        for (int i = 0; i < inverse.length; i++) {
            inverse[permutation[i]] = i;
        }
        return inverse;
    }

    /** Sorted by owner, then by number. */
    private static int[] findGhosts(Partition partition, Rows rows) {
        if (partition.ranks().size() == 1) {
            return new int[0];
        }
        return IntStream.range(0, partition.count())
                .map(partition::agent)
                .flatMap(node -> IntStream.range(rows.start(node), rows.end(node)))
                .map(rows::heard)
                .filter(node -> partition.place(node) < 0)
                .mapToLong(node -> ((long) partition.owner(node) << 32) | node)
                .sorted()
                .distinct()
                .mapToInt(key -> (int) key)
                .toArray();
    }

    /** The union is symmetric, so each rank can tell what its peers need without asking. */
    private Halo.Plan plan() {
        IntArrayList[] sent = listPerPeer();
        IntArrayList[] received = listPerPeer();
        for (int g = 0; g < ghosts.length; g++) {
            received[peerOf(owned() + g)].addInt(owned() + g);
        }
        for (int k = 0; k < owned() && ghosts.length > 0; k++) {
            int i = local(k);
            for (int arc = starts[i]; arc < starts[i + 1]; arc++) {
                if (neighbours[arc] < owned()) {
                    continue;
                }
                IntArrayList list = sent[peerOf(neighbours[arc])];
                if (list.isEmpty() || list.getInt(list.size() - 1) != i) {
                    list.addInt(i);
                }
            }
        }
        return plan(sent, received);
    }

    IntArrayList[] listPerPeer() {
        return Stream.generate(IntArrayList::new).limit(peers.length).toArray(IntArrayList[]::new);
    }

    Halo.Plan plan(IntArrayList[] sent, IntArrayList[] received) {
        return new Halo.Plan(
                peers,
                Arrays.stream(sent).map(IntArrayList::toIntArray).toArray(int[][]::new),
                Arrays.stream(received).map(IntArrayList::toIntArray).toArray(int[][]::new));
    }

    int peerOf(int ghost) {
        return Arrays.binarySearch(peers, partition.owner(id(ghost)));
    }

    public Partition partition() {
        return partition;
    }

    public Domain domain() {
        return domain;
    }

    public int owned() {
        return partition.count() * copies;
    }

    /** How many runs lie side by side in it. What is counted is counted for one. */
    public int copies() {
        return copies;
    }

    public int ghosts() {
        return ghosts.length;
    }

    /** The problem's number for a local agent or ghost. */
    public int id(int local) {
        return local >= owned()
                ? ghosts[local - owned()]
                : partition.agent(order == null ? original(local) : order[original(local)]);
    }

    /** The local number of the agent at this place in the partition. */
    public int local(int place) {
        return localOfPlace == null ? place : localOfPlace[place];
    }

    /** The agent's first arc. Its arcs end where the next agent's start. */
    public int start(int agent) {
        return starts[agent];
    }

    /** All of {@link #start}, for kernels. Do not change it. */
    public int[] starts() {
        return starts;
    }

    public int degree(int agent) {
        return starts[agent + 1] - starts[agent];
    }

    public int neighbour(int arc) {
        return neighbours[arc];
    }

    /** An arc's two agents as the problem numbers them, the receiver in the upper half. */
    public long ends(int agent, int arc) {
        return ((long) id(agent) << 32) | id(neighbours[arc]);
    }

    public int arcs() {
        return neighbours.length;
    }

    /** A schedule of several steps per pass whose front holds about so many agents, or null where it would not pay. */
    public @Nullable Wavefront wavefront(double agentsInCache, Wavefront.Work work) {
        if (copies > 1 || owned() < agentsInCache / 2 * domain.workers()) {
            return null;
        }
        if (band == null) {
            band = Band.of(this);
        }
        int depth = (int) Math.min(16, agentsInCache / band.reach);
        return depth < 2 ? null : new Wavefront(domain, band.reads, depth, work);
    }

    /** The tiles that each tile reads, and how many agents ahead they usually lie; infinitely many on a scattered graph. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Band(int[][] reads, double reach) {
        static Band of(Network network) {
            Domain domain = network.domain;
            int[][] reads = new int[domain.tileCount()][];
            int[] reaches = new int[reads.length];
            BitSet found = new BitSet();
            for (int t = 0; t < reads.length; t++) {
                Tile tile = domain.tile(t);
                found.clear();
                for (int arc = network.starts[tile.from()]; arc < network.starts[tile.to()]; arc++) {
                    int other = network.neighbours[arc];
                    if (other < tile.from() || other >= tile.to()) {
                        found.set(other < domain.owned() ? 1 + domain.tileOf(other) : 0);
                    }
                }
                found.set(1 + t);
                if (found.cardinality() > 64) {
                    return new Band(new int[0][], Double.POSITIVE_INFINITY);
                }
                reads[t] = found.stream()
                        .map(bit -> bit == 0 ? Wavefront.REMOTE : bit - 1)
                        .toArray();
                reaches[t] = (found.length() - 2 - t) * tile.count();
            }
            // The median leaves out the few long links of a torus's seam.
            Arrays.sort(reaches);
            return new Band(reads, Math.max(1, reaches[reaches.length / 2]));
        }
    }

    /** How many edges join two ranks. Every rank must ask. */
    public long cut() {
        return (long) domain.sumOverRanks((double) Arrays.stream(neighbours)
                        .filter(other -> other >= owned())
                        .count())
                / 2;
    }

    /** Ask once outside any sweep. */
    public ArcOrder arcOrder() {
        if (arcOrder == null) {
            arcOrder = new ArcOrder(this);
        }
        return arcOrder;
    }

    public int mostArcsPerTile() {
        return IntStream.range(0, domain.tileCount())
                .mapToObj(domain::tile)
                .mapToInt(tile -> starts[tile.to()] - starts[tile.from()])
                .max()
                .orElse(0);
    }

    public Halo halo(int width) {
        return new Halo(domain, plan, width);
    }

    /** Brings a field's ghosts up to date at once. For set-up. */
    public Field shared(Field field) {
        halo(field.width()).begin(field);
        domain.finishExchanges();
        return field;
    }

    /** A field of width 1, from a function of the local number. */
    public Field field(IntToDoubleFunction value) {
        Field field = domain.field(1);
        for (int i = 0; i < owned(); i++) {
            field.set(i, 0, value.applyAsDouble(i));
        }
        return field;
    }

    /** The arc of an owned neighbour that leads back to the agent. */
    public int reverse(int agent, int arc) {
        int wanted = id(agent);
        int low = starts[neighbours[arc]];
        int high = starts[neighbours[arc] + 1] - 1;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (id(neighbours[middle]) < wanted) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    private int original(int local) {
        return copies == 1 ? local : local / copies;
    }
}
