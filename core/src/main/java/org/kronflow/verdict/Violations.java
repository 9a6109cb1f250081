package org.kronflow.verdict;

import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Layout;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Totals;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;

/** Each agent's distance from its own set and constraints. */
public final class Violations {
    private final Domain domain;
    private final Totals totals;
    private final Sweep add;
    private Field point;
    private final @Nullable Batched projection;
    private final @Nullable Batched conditions;
    private final @Nullable Batched pullback;
    private final Field block;
    private final Field excess;
    private final Field squares;
    private final Field slopes;
    private final Field zero;

    public Violations(Layout layout) {
        domain = layout.domain();
        projection = layout.traits().hasSets() ? layout.operators().projection() : null;
        conditions = layout.conditions() > 0 ? layout.operators().conditions() : null;
        pullback = layout.conditions() > 0 ? layout.operators().pullback() : null;
        block = domain.scratch(layout.width());
        excess = domain.scratch(Math.max(1, layout.conditions()));
        squares = domain.scratch(1);
        slopes = domain.scratch(1);
        zero = domain.constant(0);
        point = zero;
        totals = new Totals(domain, 1, 0);
        Batched violation = layout.operators().violation(true);
        add = tile -> {
            violation.apply(tile, squares, point);
            totals.add(tile, 0, tile.sum(squares, 0));
        };
    }

    /** What is positive in the constraints, plus the distances from the sets, over all agents. */
    public double total(Field x) {
        point = x;
        domain.sweep(add);
        totals.collect();
        return totals.sum(0);
    }

    /** The largest in the tile. A constraint's excess over its slope is a distance, so its units do not matter. */
    double largest(Tile tile, Field x) {
        double most = 0;
        if (projection != null) {
            projection.apply(tile, block, x);
            tile.combine(block, 1, block, -1, x);
            most = tile.maxAbs(block);
        }
        if (conditions == null || pullback == null) {
            return most;
        }
        conditions.apply(tile, excess, x);
        tile.max(excess, excess, zero);
        tile.dotEach(squares, excess, excess);
        pullback.apply(tile, block, x, excess);
        tile.dotEach(slopes, block, block);
        for (int lane = 0; lane < tile.count(); lane++) {
            most = Math.max(
                    most,
                    Assessment.share(
                            squares.data()[squares.offset(tile, 0) + lane],
                            Math.sqrt(slopes.data()[slopes.offset(tile, 0) + lane])));
        }
        return most;
    }
}
