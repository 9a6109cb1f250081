package org.kronflow.verdict;

import java.util.Arrays;
import org.kronflow.Hashing;
import org.kronflow.kernel.Pointwise;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;

/** Estimates how fast a gradient changes near a point, by a power iteration on differences that each agent runs alone. */
public final class Curvature {
    private static final int ITERATIONS = 12;

    private final Field base;
    private final Field direction;
    private final Field point;
    private final Field length;
    private final Field reach;
    private final Field tiny;

    public Curvature(Domain domain, int width) {
        base = domain.scratch(width);
        direction = domain.scratch(width);
        point = domain.scratch(width);
        length = domain.scratch(1);
        reach = domain.scratch(1);
        tiny = domain.constant(1e-300);
    }

    /** The largest rate among the tile's agents, leaving out any at which the map is undefined. */
    public double largest(Tile tile, TileMap map, Field x) {
        map.apply(tile, base, x);
        norm(tile, reach, x);
        tile.affine(reach, 1e-6, reach, 1e-7);
        for (int c = 0; c < direction.width(); c++) {
            Arrays.fill(
                    direction.data(),
                    direction.offset(tile, c),
                    direction.offset(tile, c) + tile.count(),
                    0.2 + Hashing.uniform(7, c));
        }
        norm(tile, length, direction);
        for (int pass = 0; pass < (x.width() == 1 ? 1 : ITERATIONS); pass++) {
            tile.divide(direction, direction, length);
            tile.multiplyAdd(point, x, 1, direction, reach);
            map.apply(tile, direction, point);
            tile.combine(direction, 1, direction, -1, base);
            norm(tile, length, direction);
        }
        tile.divide(length, length, reach);
        double most = 0;
        for (int lane = 0; lane < tile.count(); lane++) {
            double rate = length.data()[length.offset(tile, 0) + lane];
            if (rate > most && Double.isFinite(rate)) {
                most = rate;
            }
        }
        return most < 1e-100 ? 0 : most;
    }

    private void norm(Tile tile, Field out, Field x) {
        tile.dotEach(out, x, x);
        tile.max(out, out, tiny);
        Pointwise.sqrt(out.data(), out.offset(tile, 0), out.data(), out.offset(tile, 0), tile.count());
    }
}
