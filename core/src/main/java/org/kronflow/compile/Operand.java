package org.kronflow.compile;

import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/** Where one value lies for the tile in hand. It is bound anew before each use. */
public final class Operand {
    private Store store;
    private int buffer;

    Operand(Store store) {
        this.store = store;
    }

    Operand bind(Store to, int which) {
        store = to;
        buffer = which;
        return this;
    }

    /** For a value that agents hold. */
    public Field field() {
        return store.field(buffer);
    }

    public double[] data() {
        return store.data(buffer);
    }

    /** Where a component of the tile's first agent lies; or for edges, the tile's first block. */
    public int at(Tile tile, int component) {
        return store.at(buffer, tile) + component * store.stride();
    }

    public int width() {
        return store.width();
    }

    /** From one component to the next. */
    public int stride() {
        return store.stride();
    }

    /** How many agents, or arcs, the tile has. */
    public int count(Tile tile) {
        return store.holder().count(tile);
    }
}
