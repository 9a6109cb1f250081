package org.kronflow.tile;

/** Each agent's minimiser of {@code step f(x) + |x - v|^2 / 2}. {@code out} and {@code v} must be different fields. */
public interface TileProx {
    void apply(Tile tile, Field out, Field v, double step);

    /** With a step for each agent, in a field of width 1. */
    void apply(Tile tile, Field out, Field v, Field steps);
}
