package org.kronflow.cli;

import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.kronflow.Text;
import org.kronflow.output.Outcome;
import org.kronflow.solve.Result;
import org.kronflow.solve.Status;

/** {@code --tune}: a search for the best value of a setting, on a logarithmic grid about the method's own. */
final class Tuning {
    /** Doublings that are tried on either side of the default. */
    private static final int REACH = 6;

    private static final int MOST = 30;

    /** A run that converges beats one that does not. Those that do are ranked by their rounds, and the others by their error. */
    record Trial(boolean converged, double merit) implements Comparable<Trial> {
        static Trial of(Outcome outcome) {
            Result result = outcome.result();
            double error = outcome.scores().getOrDefault("suboptimality", Double.NaN);
            // In allocation, a point that misses the demand can have any cost.
            double merit = Double.isNaN(error)
                    ? Math.max(Math.max(result.stationarity(), result.feasibility()), result.consensus())
                    : result.price().length > 0 ? Math.max(Math.abs(error), result.feasibility()) : Math.abs(error);
            return result.status() == Status.CONVERGED
                    ? new Trial(true, (double) result.steps())
                    : new Trial(
                            false,
                            result.status() == Status.LIMIT && !Double.isNaN(merit) ? merit : Double.POSITIVE_INFINITY);
        }

        @Override
        public int compareTo(Trial other) {
            return converged != other.converged
                    ? Boolean.compare(other.converged, converged)
                    : Double.compare(merit, other.merit);
        }
    }

    private Tuning() {}

    /** {@code run} takes the value as text, and a limit of steps beyond which the run cannot win. */
    static String best(double usual, BiFunction<String, Long, Trial> run) {
        Map<Double, Trial> tried =
                new TreeMap<>(Comparator.<Double>comparingDouble(Math::abs).thenComparing(Comparator.naturalOrder()));
        DoubleSupplier leader = () ->
                Collections.min(tried.entrySet(), Map.Entry.comparingByValue()).getKey();
        DoubleConsumer attempt = doublings -> {
            Trial best = tried.isEmpty() ? null : Collections.min(tried.values());
            if (!tried.containsKey(doublings)) {
                tried.put(
                        doublings,
                        run.apply(
                                value(usual, doublings),
                                best != null && best.converged ? (long) best.merit : Long.MAX_VALUE));
            }
        };
        IntStream.rangeClosed(0, 2 * REACH).forEach(k -> attempt.accept(k <= REACH ? k : REACH - k));
        for (int edge = REACH; edge < MOST && Math.abs(leader.getAsDouble()) == edge; edge++) {
            attempt.accept(Math.signum(leader.getAsDouble()) * (edge + 1));
        }
        for (double width = 0.5; width > 0.1; width /= 2) {
            double centre = leader.getAsDouble();
            attempt.accept(centre + width);
            attempt.accept(centre - width);
        }
        return value(usual, leader.getAsDouble());
    }

    private static String value(double usual, double doublings) {
        return Text.number(usual * Math.pow(2, doublings), 3);
    }
}
