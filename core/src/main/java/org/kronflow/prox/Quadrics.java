package org.kronflow.prox;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Planes;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

/** Constraints whose rows are {@code offset + the sum of (slope d + square d^2)}, where {@code d = x - centre}. */
public final class Quadrics {
    private static final double[] ZEROS = new double[Tile.MAX_AGENTS];

    /** A part that is zero for every agent is null, and costs nothing. */
    public record Row(
            Planes offset,
            @Nullable Planes centre,
            @Nullable Planes slope,
            @Nullable Planes square) {}

    private final int dimension;
    private final Row[] rows;
    private final Lanes[] sums;
    private final Lanes[] differences;
    private final Lanes[] active;

    /** Every row has a slope or a square. */
    public Quadrics(int dimension, int count, int workers, List<Row> rows) {
        this.dimension = dimension;
        this.rows = rows.toArray(Row[]::new);
        int room = (Math.min(count, Tile.MAX_AGENTS) + 7) & ~7;
        sums = scratch(workers, 0, 0);
        differences = scratch(workers, room, 0);
        active = scratch(workers, room * rows.size(), room);
    }

    private static Lanes[] scratch(int workers, int length, int stride) {
        return Stream.generate(() -> new Lanes().view(new double[Field.ALIGN + length], Field.ALIGN, stride))
                .limit(workers)
                .toArray(Lanes[]::new);
    }

    public void value(Lanes out, Lanes x, Span span) {
        for (int r = 0; r < rows.length; r++) {
            Row row = rows[r];
            Lanes sum = sums[span.worker()].view(row.offset.data(), row.offset.at(0, span.first()), 0);
            for (int k = 0; k < dimension; k++) {
                Lanes d = centred(row, x, k, span);
                add(out, r, sum, row, k, 1, d, d, k, span);
            }
        }
    }

    /** The rows' gradients, weighted and added up. */
    public void pullback(Lanes out, Lanes x, Lanes weights, Span span) {
        for (int k = 0; k < dimension; k++) {
            Lanes sum = sums[span.worker()].view(ZEROS, 0, 0);
            for (int r = 0; r < rows.length; r++) {
                add(out, k, sum, rows[r], k, 2, centred(rows[r], x, k, span), weights, r, span);
            }
        }
    }

    /** out[to] = sum + (slope[k] + factor square[k] d[k]) y[by]. The sum then looks at that result. */
    private static void add(
            Lanes out, int to, Lanes sum, Row row, int k, double factor, Lanes d, Lanes y, int by, Span span) {
        double[] result = out.data();
        int at = out.at(to);
        int first = span.first();
        int n = span.count();
        if (row.slope != null) {
            int slopeAt = row.slope.at(k, first);
            Pointwise.multiplyAdd(
                    result, at, sum.data(), sum.at(0), 1, row.slope.data(), slopeAt, y.data(), y.at(by), n);
            sum.view(result, at, 0);
        }
        if (row.square != null) {
            Pointwise.tripleAdd(
                    result,
                    at,
                    sum.data(),
                    sum.at(0),
                    factor,
                    row.square.data(),
                    row.square.at(k, first),
                    d.data(),
                    d.at(k),
                    y.data(),
                    y.at(by),
                    n);
            sum.view(result, at, 0);
        }
    }

    /** The gradient of the sum of the rows that are positive. */
    public void excessGradient(Lanes out, Lanes x, Span span) {
        Lanes flags = active[span.worker()];
        value(flags, x, span);
        for (int r = 0; r < rows.length; r++) {
            Pointwise.above(flags.data(), flags.at(r), flags.data(), flags.at(r), ZEROS, 0, 0, span.count());
        }
        pullback(out, x, flags, span);
    }

    /** Only component k of the result holds. */
    private Lanes centred(Row row, Lanes x, int k, Span span) {
        if (row.centre == null) {
            return x;
        }
        Lanes d = differences[span.worker()];
        Linear.combine(
                d.data(),
                d.at(k),
                1,
                x.data(),
                x.at(k),
                -1,
                row.centre.data(),
                row.centre.at(k, span.first()),
                span.count());
        return d;
    }
}
