package org.kronflow.prox;

import java.util.Arrays;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Planes;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;
import org.kronflow.kernel.Proximal;
import org.kronflow.tile.Tile;

/** The prox of an isotropic quadratic plus {@code weight |x - centre|}: the quadratic's prox, shrunk to the centre. */
public final class NormProx implements BatchProx {
    private final int dimension;
    private final Separable quadratic;
    private final Planes weight;
    private final Planes centre;
    private final int room;
    private final double[][] scratch;

    public NormProx(int dimension, int count, int workers, Separable quadratic, Column weight, Column centre) {
        this.dimension = dimension;
        this.quadratic = quadratic;
        this.weight = new Planes(weight, count);
        this.centre = new Planes(centre, count);
        room = Math.min(count, Tile.MAX_AGENTS);
        scratch = new double[workers][2 * room];
    }

    @Override
    public void apply(Lanes out, Lanes v, Lanes steps, Span span) {
        int n = span.count();
        int first = span.first();
        double[] work = scratch[span.worker()];
        double[] x = out.data();
        quadratic.prox(out, v, steps, span);
        Pointwise.multiply(
                work,
                0,
                steps.data(),
                steps.at(0),
                quadratic.square().data(),
                quadratic.square().at(0, first),
                n);
        Linear.affine(work, 0, 2, work, 0, 1, n);
        Pointwise.divide(work, room, steps.data(), steps.at(0), work, 0, n);
        Pointwise.multiply(work, room, work, room, weight.data(), weight.at(0, first), n);
        Arrays.fill(work, 0, n, 0);
        for (int k = 0; k < dimension; k++) {
            Linear.combine(x, out.at(k), 1, x, out.at(k), -1, centre.data(), centre.at(k, first), n);
            Pointwise.multiplyAdd(work, 0, work, 0, 1, x, out.at(k), x, out.at(k), n);
        }
        Proximal.ballFactor(work, 0, work, room, n);
        Linear.affine(work, 0, -1, work, 0, 1, n);
        for (int k = 0; k < dimension; k++) {
            Pointwise.multiplyAdd(x, out.at(k), centre.data(), centre.at(k, first), 1, x, out.at(k), work, 0, n);
        }
    }
}
