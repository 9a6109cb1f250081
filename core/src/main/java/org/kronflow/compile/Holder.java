package org.kronflow.compile;

import org.kronflow.network.Network;
import org.kronflow.tile.Tile;

/** Who holds a value. Of two holders, the finer one holds what is made of both. */
public final class Holder {
    /** It is the same for every agent, and is worked out once per step. */
    public static final Holder ALL = new Holder(0, "all agents", new int[0], false);

    public static final Holder AGENT = new Holder(1, "the agents", new int[0], false);

    private final int fineness;
    private final String name;
    private final int[] starts;
    private final boolean inBlocks;

    private Holder(int fineness, String name, int[] starts, boolean inBlocks) {
        this.fineness = fineness;
        this.name = name;
        this.starts = starts;
        this.inBlocks = inBlocks;
    }

    /** Each end of each edge holds one block, whose components lie together. */
    public static Holder edges(Network network) {
        return new Holder(3, "the edges", network.starts(), true);
    }

    /** Agent i holds the numbers from {@code starts[i]} up to the next agent's, whatever the value's width. */
    public static Holder ragged(String name, int[] starts, boolean onEdges) {
        return new Holder(onEdges ? 3 : 2, name, starts, false);
    }

    int fineness() {
        return fineness;
    }

    String name() {
        return name;
    }

    public Holder finer(Holder other) {
        return other.fineness > fineness ? other : this;
    }

    /** Whether the agents' numbers lie end to end, so that only elementwise work can be done on them. */
    public boolean isRagged() {
        return fineness > 1;
    }

    public boolean isOnEdges() {
        return fineness == 3;
    }

    /** How many numbers of a ragged value lie before this agent's. */
    public int before(int agent, int width) {
        return starts[agent] * (inBlocks ? width : 1);
    }

    double total(int width) {
        return (double) starts[starts.length - 1] * (inBlocks ? width : 1);
    }

    int count(Tile tile, int width) {
        return before(tile.to(), width) - before(tile.from(), width);
    }
}
