package org.kronflow.io.matpower;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.kronflow.InputException;
import org.kronflow.Text;

/**
 * An in-service generator, or nothing at all at a bus without one. Its cost is a polynomial, lowest power first, or the
 * largest of some lines.
 */
record Generator(double lower, double upper, List<Double> coefficients, List<Double> slopes, List<Double> offsets) {
    static final Generator NONE = new Generator(0, 0, List.of(), List.of(), List.of());

    /** The most by which the lines' envelope may pass above the given points, relative to the cost, as mere rounding. */
    private static final double ROUNDING = 1e-4;

    static Generator read(Matrix gen, Matrix costs, int row) {
        double lower = gen.get(row, 9);
        double upper = gen.get(row, 8);
        if (!(lower <= upper) || lower == Double.POSITIVE_INFINITY || upper == Double.NEGATIVE_INFINITY) {
            throw gen.error(
                    row,
                    "gen",
                    "no output lies between Pmin = " + Text.number(lower) + " and Pmax = " + Text.number(upper));
        }
        return costed(lower, upper, costs, "gencost", row);
    }

    static Generator costed(double lower, double upper, Matrix costs, String table, int row) {
        double model = costs.get(row, 0);
        double n = costs.get(row, 3);
        if (model != 1 && model != 2) {
            throw costs.error(row, table, "the cost model must be 1 or 2, not " + Text.number(model));
        }
        double needed = model == 1 ? 2 * n : n;
        if (n != Math.rint(n) || n < (model == 1 ? 2 : 0) || 4 + needed > costs.columns) {
            throw costs.error(
                    row,
                    table,
                    "n = " + Text.number(n) + " does not fit the " + (costs.columns - 4) + " values after it");
        }
        double[] values = IntStream.range(0, (int) needed)
                .mapToDouble(k -> costs.get(row, 4 + k))
                .toArray();
        if (!Arrays.stream(values).allMatch(Double::isFinite)) {
            throw costs.error(row, table, "a cost value is missing or not finite");
        }
        if (model == 1) {
            return piecewise(lower, upper, values, cause -> costs.error(row, table, cause));
        }
        return new Generator(
                lower,
                upper,
                Arrays.stream(values)
                        .dropWhile(value -> value == 0)
                        .boxed()
                        .toList()
                        .reversed(),
                List.of(),
                List.of());
    }

    private static Generator piecewise(
            double lower, double upper, double[] points, Function<String, InputException> error) {
        List<Double> slopes = new ArrayList<>();
        List<Double> offsets = new ArrayList<>();
        double scale = 0;
        for (int k = 2; k < points.length; k += 2) {
            scale = Math.max(scale, Math.max(Math.abs(points[k - 1]), Math.abs(points[k + 1])));
            if (points[k] == points[k - 2] && points[k + 1] == points[k - 1]) {
                continue;
            }
            if (points[k] <= points[k - 2]) {
                throw error.apply("the outputs of a piecewise-linear cost must increase");
            }
            slopes.add((points[k + 1] - points[k - 1]) / (points[k] - points[k - 2]));
            offsets.add(points[k + 1] - slopes.getLast() * points[k]);
        }
        for (int k = 0; k < points.length; k += 2) {
            for (int line = 0; line < slopes.size(); line++) {
                if (slopes.get(line) * points[k] + offsets.get(line) > points[k + 1] + ROUNDING * scale) {
                    throw error.apply("the piecewise-linear cost is not convex, by more than rounding, near "
                            + Text.number(points[k]) + " MW");
                }
            }
        }
        return new Generator(lower, upper, slopes.isEmpty() ? List.of(points[1]) : List.of(), slopes, offsets);
    }

    /** Generators of one kind share a formula: 0 for quadratics, 1 for higher powers, and from 2 by number of lines. */
    int kind() {
        return slopes.isEmpty() ? coefficients.size() <= 3 ? 0 : 1 : 2 + slopes.size() / 8;
    }

    double coefficient(int power) {
        return power < coefficients.size() ? coefficients.get(power) : 0;
    }
}
