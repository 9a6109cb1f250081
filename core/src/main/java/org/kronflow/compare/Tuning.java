package org.kronflow.compare;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.kronflow.Text;
import org.kronflow.solve.Result;
import org.kronflow.solve.Status;

/** A search for the best value of a setting, on a logarithmic grid about the method's own. */
final class Tuning {
    /** Doublings that are tried on either side of the default, and the most if the best lies at the edge. */
    private static final int REACH = 6;

    private static final int MOST = 30;

    /** The grid is then halved about the best value, down to this many doublings. */
    private static final double FINEST = 0.125;

    /** A run that converges beats one that does not. Those that do are ranked by their rounds, and the others by their error. */
    record Trial(boolean converged, double merit) implements Comparable<Trial> {
        static Trial of(Finish run) {
            Result result = run.result();
            double error = run.scores().getOrDefault("suboptimality", Double.NaN);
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

    private final double usual;
    private final BiFunction<List<String>, Long, List<Finish>> run;
    private final Map<Double, Trial> tried =
            new TreeMap<>(Comparator.<Double>comparingDouble(Math::abs).thenComparing(Comparator.naturalOrder()));

    /** {@code run} takes values as text, and a limit of steps beyond which no run can win. */
    Tuning(double usual, BiFunction<List<String>, Long, List<Finish>> run) {
        this.usual = usual;
        this.run = run;
    }

    String best() {
        attempt(0);
        attempt(IntStream.rangeClosed(-REACH, REACH).asDoubleStream().toArray());
        for (int edge = REACH; edge < MOST && Math.abs(leader()) == edge; edge++) {
            attempt(Math.signum(leader()) * (edge + 1));
        }
        for (double width = 0.5; width >= FINEST; width /= 2) {
            attempt(leader() + width, leader() - width);
        }
        return value(leader());
    }

    private double leader() {
        return tried.entrySet().stream()
                .min(Map.Entry.comparingByValue())
                .map(Map.Entry::getKey)
                .orElse(0.0);
    }

    private void attempt(double... doublings) {
        List<Double> fresh = Arrays.stream(doublings)
                .boxed()
                .filter(each -> !tried.containsKey(each))
                .toList();
        Trial best = tried.get(leader());
        List<Finish> runs = run.apply(
                fresh.stream().map(this::value).toList(),
                best != null && best.converged ? (long) best.merit : Long.MAX_VALUE);
        // An interruption leaves runs out.
        for (int k = 0; k < fresh.size() && runs.size() == fresh.size(); k++) {
            tried.put(fresh.get(k), Trial.of(runs.get(k)));
        }
    }

    private String value(double doublings) {
        return Text.number(usual * Math.pow(2, doublings), 3);
    }
}
