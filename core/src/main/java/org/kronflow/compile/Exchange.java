package org.kronflow.compile;

import org.jspecify.annotations.Nullable;
import org.kronflow.network.Lattice;
import org.kronflow.tile.Tile;

/** A message: sent between stages, and read tile by tile in the next. */
public interface Exchange {
    /** Offers a value for all agents. It stays as it is until the next stage has ended. */
    void post(Operand sent, double time);

    void read(Tile tile, Operand out, Operand sent);

    /** Whether a tile can read as soon as its neighbours have written, so that several steps fit in one pass. */
    boolean direct();

    /** What does the work of this and another exchange of the same stage, if that is quicker. */
    default @Nullable Twin twinWith(Exchange other) {
        return null;
    }

    /** Not null if a fused loop can read the message itself, from the sent field's first so many components. */
    default @Nullable Lattice lattice(int components) {
        return null;
    }

    String describe();

    /** Two messages of one component that travel together. */
    interface Twin {
        void post(Operand first, double firstTime, Operand second, double secondTime);

        void read(Tile tile, Operand first, Operand second);
    }
}
