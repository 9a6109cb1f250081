package org.kronflow.prox;

import java.util.List;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Planes;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;
import org.kronflow.kernel.Proximal;
import org.kronflow.tile.Tile;

/** Costs that are, in each component, {@code square x^2 + slope x} plus terms {@code weight |x - position|}. */
public final class Separable {
    /** One kink per component. {@code tie} is the slope taken exactly at it. */
    public record Kink(Planes position, Planes weight, Planes tie) {}

    private final int dimension;
    private final Column squares;
    private final Planes square;
    private final Planes slope;
    private final Kink[] kinks;
    private final boolean isotropic;
    private final int room;
    private final double[][] scratch;

    /** The kinks are in ascending order of position, and no weight or square is negative. */
    public Separable(int dimension, int count, int workers, Column squares, Column slopes, List<Kink> kinks) {
        this.dimension = dimension;
        this.squares = squares;
        Column narrow = squares.narrowed();
        isotropic = narrow.size() == 1 && kinks.isEmpty();
        square = new Planes(narrow, count);
        slope = new Planes(slopes, count);
        this.kinks = kinks.toArray(Kink[]::new);
        room = Math.min(count, Tile.MAX_AGENTS);
        scratch = new double[workers][2 * room];
    }

    public Column squares() {
        return squares;
    }

    public Planes square() {
        return square;
    }

    public Planes slope() {
        return slope;
    }

    public List<Kink> kinks() {
        return List.of(kinks);
    }

    /** Whether each agent's cost is a multiple of the squared distance from a point, or linear. */
    public boolean isotropic() {
        return isotropic;
    }

    public void gradient(Lanes out, Lanes x, Span span) {
        int first = span.first();
        int n = span.count();
        for (int k = 0; k < dimension; k++) {
            Pointwise.multiplyAdd(
                    out.data(),
                    out.at(k),
                    slope.data(),
                    slope.at(k, first),
                    2,
                    square.data(),
                    square.at(k, first),
                    x.data(),
                    x.at(k),
                    n);
            for (Kink kink : kinks) {
                Proximal.addKinkSlope(
                        out.data(),
                        out.at(k),
                        x.data(),
                        x.at(k),
                        kink.position.data(),
                        kink.position.at(k, first),
                        kink.weight.data(),
                        kink.weight.at(k, first),
                        kink.tie.data(),
                        kink.tie.at(k, first),
                        n);
            }
        }
    }

    /** The prox is the median of the kinks and of the pieces' own prox points, built up from the steepest piece. */
    public void prox(Lanes out, Lanes v, Lanes steps, Span span) {
        int first = span.first();
        int n = span.count();
        double[] work = scratch[span.worker()];
        for (int k = 0; k < dimension; k++) {
            int squareAt = square.at(k, first);
            System.arraycopy(slope.data(), slope.at(k, first), work, 0, n);
            for (Kink kink : kinks) {
                Linear.combine(work, 0, 1, work, 0, 1, kink.weight.data(), kink.weight.at(k, first), n);
            }
            Proximal.quadraticProx(
                    out.data(),
                    out.at(k),
                    v.data(),
                    v.at(k),
                    steps.data(),
                    steps.at(0),
                    square.data(),
                    squareAt,
                    work,
                    0,
                    n);
            for (int j = kinks.length - 1; j >= 0; j--) {
                Kink kink = kinks[j];
                Linear.combine(work, 0, 1, work, 0, -2, kink.weight.data(), kink.weight.at(k, first), n);
                Proximal.quadraticProx(
                        work, room, v.data(), v.at(k), steps.data(), steps.at(0), square.data(), squareAt, work, 0, n);
                Proximal.raiseToKink(
                        out.data(), out.at(k), work, room, kink.position.data(), kink.position.at(k, first), n);
            }
        }
    }
}
