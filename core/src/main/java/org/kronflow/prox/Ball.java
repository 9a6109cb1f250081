package org.kronflow.prox;

import java.util.Arrays;
import org.kronflow.batch.BatchSet;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Planes;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;
import org.kronflow.kernel.Proximal;
import org.kronflow.tile.Tile;

/** |x - centre| &lt;= radius. */
public final class Ball implements BatchSet {
    private final int dimension;
    private final Planes centre;
    private final Planes radius;
    private final double[][] scratch;

    Ball(int dimension, int count, int workers, Column centre, Column radius) {
        this.dimension = dimension;
        this.centre = new Planes(centre, count);
        this.radius = new Planes(radius, count);
        scratch = new double[workers][Math.min(count, Tile.MAX_AGENTS)];
    }

    public Planes centre() {
        return centre;
    }

    public Planes radius() {
        return radius;
    }

    @Override
    public void project(Lanes out, Lanes x, Span span) {
        int n = span.count();
        double[] factor = scratch[span.worker()];
        double[] y = out.data();
        Arrays.fill(factor, 0, n, 0);
        for (int k = 0; k < dimension; k++) {
            Linear.combine(y, out.at(k), 1, x.data(), x.at(k), -1, centre.data(), centre.at(k, span.first()), n);
            Pointwise.multiplyAdd(factor, 0, factor, 0, 1, y, out.at(k), y, out.at(k), n);
        }
        Proximal.ballFactor(factor, 0, radius.data(), radius.at(0, span.first()), n);
        // Stepping back from x, not out from the centre, leaves a point inside exactly where it is.
        Linear.affine(factor, 0, -1, factor, 0, 1, n);
        for (int k = 0; k < dimension; k++) {
            Pointwise.multiplyAdd(y, out.at(k), x.data(), x.at(k), -1, y, out.at(k), factor, 0, n);
        }
    }
}
