package org.kronflow.parallel;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.kernel.Reductions;
import org.kronflow.mpi.Communicator;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** This rank's agents, cut into tiles, and the team that sweeps them. The tiles never depend on the thread count. */
public final class Domain implements AutoCloseable {
    private static final int ALIGN = Field.ALIGN;

    private final int owned;
    private final int ghosts;
    private final int tileSize;
    private final int workers;
    private final Communicator ranks;
    private final Tile[][] tiles;
    private final int[] allTiles;
    private final @Nullable Team team;
    private final List<Halo> pending = new ArrayList<>();
    private final double[] one = new double[1];
    private final AtomicLong localWork = new AtomicLong();
    private final Interruption interruption = new Interruption();
    private int[] interior;
    private int[] boundary = new int[0];
    private int[] current;
    private Sweep sweep = _ -> {};
    private int @Nullable [][] plans;
    private int fields;
    private boolean sweeping;
    private long sweeps;

    public Domain(int owned, int ghosts, int tileSize, int threads, Communicator ranks) {
        this.owned = owned;
        this.ghosts = ghosts;
        this.tileSize = tileSize;
        this.ranks = ranks;
        int count = Math.ceilDiv(owned, tileSize);
        workers = Math.max(1, Math.min(threads, count));
        tiles = new Tile[workers][count];
        for (int worker = 0; worker < workers; worker++) {
            double[] spill = new double[Reductions.SPILL];
            for (int t = 0; t < count; t++) {
                tiles[worker][t] = new Tile(worker, t, t * tileSize, Math.min(tileSize, owned - t * tileSize), spill);
            }
        }
        allTiles = IntStream.range(0, count).toArray();
        interior = allTiles;
        current = allTiles;
        team = workers > 1 ? new Team(workers, this::runShare) : null;
    }

    /** How many agents this rank owns. Ghosts, the neighbours that other ranks own, are numbered after them. */
    public int owned() {
        return owned;
    }

    public int workers() {
        return workers;
    }

    public int tileCount() {
        return allTiles.length;
    }

    public Tile tile(int index) {
        return tiles[0][index];
    }

    public int tileOf(int agent) {
        return agent / tileSize;
    }

    public Communicator ranks() {
        return ranks;
    }

    /** Names the tiles that read ghosts, which must wait for an exchange to end. */
    public void markBoundary(IntPredicate readsGhosts) {
        boundary = Arrays.stream(allTiles).filter(readsGhosts).toArray();
        interior = Arrays.stream(allTiles).filter(readsGhosts.negate()).toArray();
    }

    /** A zeroed field over all owned agents and ghosts. */
    public Field field(int width) {
        int stride = padded(owned + ghosts);
        // Staggered starts keep the same agent of many fields out of the same cache set.
        int base = ALIGN + margin() + (stride > 512 ? 8 * (fields++ * 9 % 64) : 0);
        return new Field(
                new double[Heap.length(base + (double) width * stride + margin(), "the state")],
                base,
                width,
                stride,
                true,
                0);
    }

    /** How far beyond its agents a field can be read. It leaves room for a layer of a cubic lattice. */
    public int margin() {
        return (int) Math.min(1 << 20, 2 * Math.pow(owned, 2 / 3.0)) & ~7;
    }

    /** A field whose contents last only while one tile is worked on. */
    public Field scratch(int width) {
        int stride = padded(Math.min(tileSize, owned));
        int span = width * stride + 16;
        return new Field(new double[ALIGN + span * workers], ALIGN, width, stride, false, span);
    }

    /** A field that is the same for every agent. */
    public Field constant(double... components) {
        int stride = padded(Math.min(tileSize, owned));
        Field field =
                new Field(new double[ALIGN + components.length * stride], ALIGN, components.length, stride, false, 0);
        setConstant(field, components);
        return field;
    }

    public void setConstant(Field constant, double[] components) {
        for (int c = 0; c < constant.width(); c++) {
            Arrays.fill(constant.data(), constant.index(0, c), constant.index(0, c) + constant.stride(), components[c]);
        }
    }

    private static int padded(int agents) {
        return agents < 16 ? Math.max(agents, 1) : ((agents + 7) & ~7) | 8;
    }

    /** Runs over every tile: first those that need no ghosts, then, once pending exchanges have ended, the rest. */
    public void sweep(Sweep work) {
        if (pending.isEmpty()) {
            sweep(work, allTiles);
            return;
        }
        sweep(work, interior);
        finishExchanges();
        sweep(work, boundary);
    }

    /** Runs over the listed tiles only. */
    public void sweep(Sweep work, int[] chosen) {
        sweeps++;
        sweeping = true;
        try {
            run(work, chosen);
        } finally {
            sweeping = false;
        }
    }

    public boolean isSweeping() {
        return sweeping;
    }

    /** How many sweeps have begun. */
    public long sweeps() {
        return sweeps;
    }

    private void run(Sweep work, int[] chosen) {
        if (team == null || chosen.length < 2) {
            for (int t : chosen) {
                work.run(tiles[0][t]);
            }
        } else {
            sweep = work;
            current = chosen;
            plans = null;
            team.run();
        }
    }

    /** Gives each worker its own list of tiles, to be run in order. */
    public void sweepInOrder(Sweep work, int[][] lists) {
        sweep = work;
        plans = lists;
        if (team == null) {
            runShare(0, 0);
        } else {
            team.run();
        }
    }

    private void runShare(int share, int worker) {
        int[][] lists = plans;
        int[] list = lists == null ? current : lists[share];
        int from = lists == null ? shareStart(share, list.length) : 0;
        int to = lists == null ? shareStart(share + 1, list.length) : list.length;
        for (int k = from; k < to; k++) {
            sweep.run(tiles[worker][list[k]]);
        }
    }

    /** Where a worker's share of a list begins. */
    public int shareStart(int share, int length) {
        return (int) ((long) length * share / workers);
    }

    void await(Halo halo) {
        pending.add(halo);
    }

    public void finishExchanges() {
        for (int i = 0; i < pending.size(); i++) {
            pending.get(i).end();
        }
        pending.clear();
    }

    /** The largest of the ranks' values, with NaN counted as infinity. */
    public double maxOverRanks(double value) {
        one[0] = Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
        ranks.max(one, 1);
        return one[0];
    }

    public double sumOverRanks(double value) {
        one[0] = value;
        ranks.sum(one, 1);
        return one[0];
    }

    @Override
    public void close() {
        if (team != null) {
            team.close();
        }
    }

    public Interruption interruption() {
        return interruption;
    }

    /** Whether any rank has been asked to stop. Every rank must ask. */
    public boolean isInterrupted() {
        return maxOverRanks(interruption.isRequested() ? 1 : 0) > 0;
    }

    /** Counts the work of iterative local solves, from any thread. */
    public void addLocalWork(long work) {
        localWork.addAndGet(work);
    }

    /** That work on all ranks since the last call. Every rank must ask. */
    public double takeLocalWork() {
        return sumOverRanks((double) localWork.getAndSet(0));
    }
}
