package org.kronflow.prox;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.BatchSet;
import org.kronflow.formula.Column;
import org.kronflow.kernel.Dense;

/** The intersection of those parts that are present, for a batch of agents. */
public record Region(
        int dimension,
        int count,
        @Nullable Column lower,
        @Nullable Column upper,
        @Nullable Round ball,
        @Nullable Faces inequalities,
        @Nullable Faces equalities,
        @Nullable Column simplex,
        @Nullable Round l1Ball) {
    /** The work per component of a search for one multiplier. */
    private static final double SEARCH_WORK = 40;

    /** A ball in some norm. */
    public record Round(Column centre, Column radius) {}

    /** The rows of a matrix, and their right-hand sides. */
    public record Faces(Column matrix, Column bounds) {}

    public Column lowerBounds() {
        return lower == null ? Column.of(Double.NEGATIVE_INFINITY) : lower;
    }

    public Column upperBounds() {
        return upper == null ? Column.of(Double.POSITIVE_INFINITY) : upper;
    }

    public boolean isBox() {
        return otherParts() == 0;
    }

    public boolean isSimplex() {
        return simplex != null && !bounded() && otherParts() == 1;
    }

    boolean bounded() {
        return lower != null || upper != null;
    }

    int rows(@Nullable Faces faces) {
        return faces == null ? 0 : faces.matrix().size() / dimension;
    }

    private long otherParts() {
        return Stream.of(ball, inequalities, equalities, simplex, l1Ball)
                .filter(Objects::nonNull)
                .count();
    }

    /** The same set, as a box where it is one. It must not be empty. */
    public Region simplified() {
        return dimension == 1 && !isBox() ? Intervals.of(this) : this;
    }

    /** The quickest exact projection for this shape, or null if the region is the whole space. A long one stops when overdue. */
    public @Nullable BatchSet projection(int workers, BooleanSupplier overdue) {
        if (isBox()) {
            return bounded() ? new Box(dimension, count, lowerBounds(), upperBounds()) : null;
        }
        if (!bounded() && otherParts() == 1) {
            if (ball != null) {
                return new Ball(dimension, count, workers, ball.centre(), ball.radius());
            }
            if (equalities != null) {
                return new Flats(dimension, count, workers, equalities.matrix(), equalities.bounds(), true);
            }
            if (inequalities != null && rows(inequalities) == 1) {
                return new Flats(dimension, count, workers, inequalities.matrix(), inequalities.bounds(), false);
            }
        }
        return new Intersection(this, workers, overdue);
    }

    /** About how many operations a projection takes for one agent. */
    public double projectionWork() {
        double rows = rows(inequalities) + rows(equalities) + (simplex == null ? 0 : 1);
        if (isBox() || (!bounded() && otherParts() == 1 && (ball != null || equalities != null))) {
            return dimension * (1 + 2 * rows);
        }
        // Each face that the active-set method adds takes a search of all faces, and a pass over those that it holds.
        double faces = bounded() || simplex != null || l1Ball != null ? dimension : Math.min(dimension, rows);
        return dimension
                * (rows <= 1 && (l1Ball == null || !bounded())
                        ? SEARCH_WORK
                        : SEARCH_WORK + 2 * faces * (rows + faces));
    }

    /** The place in the batch of the first agent whose set is empty, or -1. */
    public int firstEmpty(BooleanSupplier overdue) {
        List<Column> columns = new ArrayList<>(List.of(lowerBounds(), upperBounds()));
        Stream.of(ball, l1Ball)
                .filter(Objects::nonNull)
                .forEach(round -> columns.addAll(List.of(round.centre(), round.radius())));
        Stream.of(inequalities, equalities)
                .filter(Objects::nonNull)
                .forEach(faces -> columns.addAll(List.of(faces.matrix(), faces.bounds())));
        if (simplex != null) {
            columns.add(simplex);
        }
        Column low = lowerBounds();
        Column high = upperBounds();
        AgentSet set = isBox() ? null : new AgentSet(this, overdue);
        int distinct = Column.distinct(count, columns.toArray(Column[]::new));
        for (int agent = 0; agent < distinct; agent++) {
            for (int k = 0; k < dimension; k++) {
                if (!(low.get(agent, k) <= high.get(agent, k))
                        || low.get(agent, k) == Double.POSITIVE_INFINITY
                        || high.get(agent, k) == Double.NEGATIVE_INFINITY) {
                    return agent;
                }
            }
            if (set != null && set.isEmpty(agent) && !fitsInOtherUnits(agent)) {
                return agent;
            }
        }
        return -1;
    }

    /** Columns of very different sizes can make a polyhedron look empty, so it is tried again with them balanced. */
    private boolean fitsInOtherUnits(int agent) {
        if (ball != null || l1Ball != null || simplex != null) {
            return false;
        }
        double[] units = new double[dimension];
        Arrays.fill(units, 1);
        List<Faces> all =
                Stream.of(inequalities, equalities).filter(Objects::nonNull).toList();
        for (int pass = 0; pass < 20; pass++) {
            double[] largest = new double[dimension];
            for (Faces faces : all) {
                double[] matrix = scaled(faces.matrix(), agent, faces.matrix().size(), k -> units[k])
                        .data();
                for (int at = 0; at < matrix.length; at++) {
                    double row = Dense.maxAbs(matrix, at - at % dimension, dimension);
                    largest[at % dimension] =
                            Math.max(largest[at % dimension], row == 0 ? 0 : Math.abs(matrix[at]) / row);
                }
            }
            Arrays.setAll(units, k -> largest[k] > 0 ? units[k] / largest[k] : units[k]);
        }
        Function<@Nullable Faces, @Nullable Faces> inUnits = faces -> faces == null
                ? null
                : new Faces(
                        scaled(faces.matrix(), agent, faces.matrix().size(), k -> units[k]),
                        scaled(faces.bounds(), agent, rows(faces), _ -> 1));
        return !new AgentSet(
                        new Region(
                                dimension,
                                1,
                                scaled(lowerBounds(), agent, dimension, k -> 1 / units[k]),
                                scaled(upperBounds(), agent, dimension, k -> 1 / units[k]),
                                null,
                                inUnits.apply(inequalities),
                                inUnits.apply(equalities),
                                null,
                                null),
                        () -> false)
                .isEmpty(0);
    }

    private Column scaled(Column column, int agent, int length, IntToDoubleFunction factor) {
        return Column.of(IntStream.range(0, length)
                .mapToDouble(k -> column.get(agent, k) * factor.applyAsDouble(k % dimension))
                .toArray());
    }
}
