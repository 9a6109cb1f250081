package org.kronflow.tile;

/** A function that each agent applies to its own block. */
@FunctionalInterface
public interface TileMap {
    /** {@code out} and {@code x} must be different fields. */
    void apply(Tile tile, Field out, Field x);
}
