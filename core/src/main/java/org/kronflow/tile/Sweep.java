package org.kronflow.tile;

/** Work on one tile. Tiles run in any order and on any thread, so a sweep writes to its own tile's agents only. */
@FunctionalInterface
public interface Sweep {
    void run(Tile tile);
}
