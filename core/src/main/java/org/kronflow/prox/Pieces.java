package org.kronflow.prox;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.formula.Column;
import org.kronflow.formula.Planes;

/** Adds up quadratics and upper envelopes of lines, component by component, into a {@link Separable}. */
final class Pieces {
    /** Beyond this many kinks in a component, the general solver is the better tool. */
    private static final int MAX_KINKS = 1000;

    /** A weight times the largest of some lines, which are one element of several columns or all elements of one. */
    record Envelope(
            Column weight, List<Column> slopes, List<Column> offsets, int element, boolean alongElements, int lines) {
        boolean hasCommonLines() {
            return Stream.concat(slopes.stream(), offsets.stream()).allMatch(Column::uniform);
        }

        double read(List<Column> columns, int agent, int line) {
            return alongElements
                    ? columns.getFirst().get(agent, line)
                    : columns.get(line).get(agent, element);
        }
    }

    private record Quadratic(List<Integer> components, Column square, Column slope) {}

    private final int dimension;
    private final int count;
    private final List<Quadratic> quadratics = new ArrayList<>();
    private final List<List<Envelope>> envelopes;
    private boolean uniform = true;

    Pieces(int dimension, int count) {
        this.dimension = dimension;
        this.count = count;
        envelopes =
                Stream.<List<Envelope>>generate(ArrayList::new).limit(dimension).toList();
    }

    void addQuadratic(int[] components, Column square, Column slope) {
        quadratics.add(new Quadratic(Arrays.stream(components).boxed().toList(), square, slope));
        uniform &= square.uniform() && slope.uniform();
    }

    void addEnvelope(int component, Envelope envelope) {
        if (component < 0) {
            return;
        }
        envelopes.get(component).add(envelope);
        uniform &= envelope.weight.uniform() && envelope.hasCommonLines();
    }

    /** Null if the sum is not convex. */
    @Nullable
    Separable build(int workers) {
        int agents = uniform ? 1 : count;
        int length = Heap.length((double) agents * dimension, "a cost");
        double[] squares = new double[length];
        double[] slopes = new double[length];
        for (Quadratic term : quadratics) {
            for (int k = 0; k < term.components.size(); k++) {
                int component = term.components.get(k);
                for (int agent = 0; agent < agents && component >= 0; agent++) {
                    squares[agent * dimension + component] += term.square.get(agent, k);
                    slopes[agent * dimension + component] += term.slope.get(agent, k);
                }
            }
        }
        Column squareColumn = new Column(squares, dimension);
        int most = envelopes.stream()
                .mapToInt(list ->
                        list.stream().mapToInt(envelope -> envelope.lines - 1).sum())
                .max()
                .orElse(0);
        if (!(squareColumn.min() >= 0) || most > MAX_KINKS) {
            return null;
        }
        Corners corners = new Corners(most, length);
        for (int component = 0; component < dimension && most > 0; component++) {
            trace(corners, slopes, component, agents);
        }
        List<Separable.Kink> kinks = IntStream.range(0, most)
                .mapToObj(j -> new Separable.Kink(
                        planes(corners.positions[j]), planes(corners.weights[j]), planes(corners.ties[j])))
                .toList();
        return new Separable(dimension, count, workers, squareColumn, new Column(slopes, dimension), kinks);
    }

    private void trace(Corners corners, double[] slopes, int component, int agents) {
        List<Envelope> here = envelopes.get(component);
        if (here.size() == 1 && here.getFirst().hasCommonLines()) {
            // The usual case: only the weight differs between agents, so the lines are walked once.
            Envelope only = here.getFirst();
            Corners unit = new Corners(corners.positions.length, 1);
            double slope = unit.trace(only, 1, 0, 0);
            unit.finish(0);
            for (int agent = 0, at = component; agent < agents; agent++, at += dimension) {
                double weight = only.weight.get(agent, only.element);
                slopes[at] += weight * slope;
                corners.scale(at, unit, weight);
            }
            return;
        }
        for (int agent = 0, at = component; agent < agents; agent++, at += dimension) {
            for (int i = 0; i < here.size(); i++) {
                slopes[at] += corners.trace(here.get(i), here.get(i).weight.get(agent, here.get(i).element), agent, at);
            }
            corners.finish(at);
        }
    }

    private Planes planes(double[] values) {
        return new Planes(new Column(values, dimension), count);
    }

    /** The kinks of every agent and component, in ascending order. */
    private static final class Corners {
        final double[][] positions;
        final double[][] weights;
        final double[][] ties;
        private int found;

        Corners(int most, int length) {
            positions = new double[most][length];
            weights = new double[most][length];
            ties = new double[most][length];
        }

        /** Walks an envelope from left to right, recording its kinks. Returns the mean of its two outer slopes. */
        double trace(Envelope envelope, double weight, int agent, int at) {
            double slope = Double.POSITIVE_INFINITY;
            double offset = 0;
            for (int line = 0; line < envelope.lines; line++) {
                double s = envelope.read(envelope.slopes, agent, line);
                double o = envelope.read(envelope.offsets, agent, line);
                if (s < slope || (s == slope && o > offset)) {
                    slope = s;
                    offset = o;
                }
            }
            double leftmost = slope;
            while (true) {
                int next = -1;
                double crossing = Double.POSITIVE_INFINITY;
                for (int line = 0; line < envelope.lines; line++) {
                    double s = envelope.read(envelope.slopes, agent, line);
                    double x = (offset - envelope.read(envelope.offsets, agent, line)) / (s - slope);
                    if (s > slope && x < crossing) {
                        crossing = x;
                        next = line;
                    }
                }
                if (next < 0) {
                    return 0.5 * weight * (leftmost + slope);
                }
                double steeper = envelope.read(envelope.slopes, agent, next);
                insert(
                        at,
                        crossing,
                        0.5 * weight * (steeper - slope),
                        weight * (Math.max(slope, Math.min(steeper, 0)) - 0.5 * (slope + steeper)));
                slope = steeper;
                offset = envelope.read(envelope.offsets, agent, next);
            }
        }

        void scale(int at, Corners unit, double weight) {
            for (int j = 0; j < positions.length; j++) {
                positions[j][at] = unit.positions[j][0];
                weights[j][at] = weight * unit.weights[j][0];
                ties[j][at] = weight * unit.ties[j][0];
            }
        }

        private void insert(int at, double position, double weight, double tie) {
            int j = found++;
            for (; j > 0 && positions[j - 1][at] > position; j--) {
                positions[j][at] = positions[j - 1][at];
                weights[j][at] = weights[j - 1][at];
                ties[j][at] = ties[j - 1][at];
            }
            positions[j][at] = position;
            weights[j][at] = weight;
            ties[j][at] = tie;
        }

        /** Pads with weightless kinks that keep the order. */
        void finish(int at) {
            for (int j = Math.max(found, 1); j < positions.length; j++) {
                positions[j][at] = positions[j - 1][at];
            }
            found = 0;
        }
    }
}
