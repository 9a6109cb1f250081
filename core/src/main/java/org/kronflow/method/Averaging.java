package org.kronflow.method;

import org.kronflow.algorithm.Method;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Operators;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileProx;

/** x = W x, with Metropolis weights. */
final class Averaging implements Method {
    private final Setup setup;
    private final Field x;
    private final Field next;
    private final Link link;
    private final Sweep update = this::update;

    Averaging(Setup setup) {
        this.setup = setup;
        setup.theory.undirected().connected();
        x = values(setup);
        next = setup.buffer();
        link = setup.mixing();
    }

    /** What the averaging methods average: the starts, or if none are given, each agent's own minimiser. */
    static Field values(Setup setup) {
        Field x = setup.start();
        if (setup.layout.problem().isAveraging()) {
            return x;
        }
        setup.theory.notes.add(
                "this method only averages the agents' " + (setup.traits.hasStart() ? "starts" : "own minimisers")
                        + ", which is the optimum only for equal quadratic costs");
        if (setup.traits.hasStart()) {
            return x;
        }
        TileProx prox = setup.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.COLD);
        double step = 1e6 / Mixing.typicalCurvature(setup);
        Field nearer = setup.scratch();
        setup.sweep(tile -> {
            prox.apply(tile, nearer, x, step);
            prox.apply(tile, x, nearer, step);
        });
        return x;
    }

    @Override
    public void step() {
        link.send(x);
        setup.sweep(update);
        x.swap(next);
    }

    private void update(Tile tile) {
        link.laplacian(tile, next);
        tile.combine(next, 1, x, -1, next);
    }

    @Override
    public Field answer() {
        return x;
    }
}
