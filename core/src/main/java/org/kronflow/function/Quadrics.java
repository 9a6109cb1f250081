package org.kronflow.function;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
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
    private final double[][] work;
    private final Lanes[] active;

    /** Every row has a slope or a square. */
    public Quadrics(int dimension, int count, int workers, List<Row> rows) {
        this.dimension = dimension;
        this.rows = rows.toArray(Row[]::new);
        int room = (Math.min(count, Tile.MAX_AGENTS) + 7) & ~7;
        work = new double[workers][Field.ALIGN + room];
        active = Stream.generate(() ->
                        new Lanes().view(new double[Field.ALIGN + room * rows.size()], Field.ALIGN, room))
                .limit(workers)
                .toArray(Lanes[]::new);
    }

    public void value(Lanes out, Lanes x, Span span) {
        int n = span.count();
        for (int r = 0; r < rows.length; r++) {
            Row row = rows[r];
            double[] sum = row.offset.data();
            int sumAt = row.offset.at(0, span.first());
            for (int k = 0; k < dimension; k++) {
                double[] d = centred(row, x, k, span);
                int dAt = row.centre == null ? x.at(k) : Field.ALIGN;
                if (row.slope != null) {
                    Pointwise.multiplyAdd(
                            out.data(),
                            out.at(r),
                            sum,
                            sumAt,
                            1,
                            row.slope.data(),
                            row.slope.at(k, span.first()),
                            d,
                            dAt,
                            n);
                    sum = out.data();
                    sumAt = out.at(r);
                }
                if (row.square != null) {
                    Pointwise.tripleAdd(
                            out.data(),
                            out.at(r),
                            sum,
                            sumAt,
                            1,
                            row.square.data(),
                            row.square.at(k, span.first()),
                            d,
                            dAt,
                            d,
                            dAt,
                            n);
                    sum = out.data();
                    sumAt = out.at(r);
                }
            }
        }
    }

    /** The rows' gradients, weighted and added up. */
    public void pullback(Lanes out, Lanes x, Lanes weights, Span span) {
        int n = span.count();
        double[] z = weights.data();
        for (int k = 0; k < dimension; k++) {
            double[] sum = ZEROS;
            int sumAt = 0;
            for (int r = 0; r < rows.length; r++) {
                Row row = rows[r];
                if (row.slope != null) {
                    Pointwise.multiplyAdd(
                            out.data(),
                            out.at(k),
                            sum,
                            sumAt,
                            1,
                            row.slope.data(),
                            row.slope.at(k, span.first()),
                            z,
                            weights.at(r),
                            n);
                    sum = out.data();
                    sumAt = out.at(k);
                }
                if (row.square != null) {
                    double[] d = centred(row, x, k, span);
                    int dAt = row.centre == null ? x.at(k) : Field.ALIGN;
                    Pointwise.tripleAdd(
                            out.data(),
                            out.at(k),
                            sum,
                            sumAt,
                            2,
                            row.square.data(),
                            row.square.at(k, span.first()),
                            d,
                            dAt,
                            z,
                            weights.at(r),
                            n);
                    sum = out.data();
                    sumAt = out.at(k);
                }
            }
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

    private double[] centred(Row row, Lanes x, int k, Span span) {
        if (row.centre == null) {
            return x.data();
        }
        double[] d = work[span.worker()];
        Linear.combine(
                d,
                Field.ALIGN,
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
