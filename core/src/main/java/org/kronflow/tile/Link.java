package org.kronflow.tile;

/** The one way in which agents hear their neighbours: send between sweeps, then read inside the next one. */
public interface Link {
    /** Offers x to the neighbours. It must not change until the sweep that reads it has ended. */
    void send(Field x);

    /** out = L x for what was last sent. Components that the link does not carry get zero. */
    void laplacian(Tile tile, Field out);
}
