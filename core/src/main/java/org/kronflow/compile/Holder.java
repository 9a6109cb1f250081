package org.kronflow.compile;

import org.jspecify.annotations.Nullable;
import org.kronflow.network.ArcOrder;
import org.kronflow.network.Network;
import org.kronflow.tile.Tile;

/** Who holds a value. Of two holders, the finer one holds what is made of both. */
public final class Holder {
    /** It is the same for every agent, and is worked out once per step. */
    public static final Holder ALL = new Holder(0, "all agents", new int[0], null);

    public static final Holder AGENT = new Holder(1, "the agents", new int[0], null);
    private final int fineness;
    private final String name;
    private final int[] starts;
    final @Nullable Network arcsOf;

    private Holder(int fineness, String name, int[] starts, @Nullable Network arcsOf) {
        this.fineness = fineness;
        this.name = name;
        this.starts = starts;
        this.arcsOf = arcsOf;
    }

    /** Each arc holds a value, stored component by component in the network's {@link ArcOrder}. */
    public static Holder arcs(Network network) {
        return new Holder(3, "the arcs", network.starts(), network);
    }

    /** Agent i holds the numbers from {@code starts[i]} up to the next agent's, whatever the value's width. */
    public static Holder ragged(String name, int[] starts, boolean onEdges) {
        return new Holder(onEdges ? 3 : 2, name, starts, null);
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
        return isListed() && arcsOf == null;
    }

    /** Whether each agent has a list of such values. */
    public boolean isListed() {
        return fineness > 1;
    }

    public boolean isOnEdges() {
        return fineness == 3;
    }

    /** How many of a listed value's entries lie before this agent's. */
    public int before(int agent) {
        return starts[agent];
    }

    int total() {
        return starts[starts.length - 1];
    }

    /** The lanes of a loop over the tile. */
    int count(Tile tile) {
        return isListed() ? before(tile.to()) - before(tile.from()) : tile.count();
    }
}
