package org.kronflow.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jfree.data.Range;
import org.kronflow.io.Loaded;
import org.kronflow.output.Trace;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Solver;

/** What the agents did. */
public final class Trajectories {
    private static final int MAX_LINES = 12;
    private static final int OUTLINE_POINTS = 180;

    private final Problem problem;
    private final Loaded loaded;
    private final Trace trace;
    private final int[] agents;
    private final String axis;
    private final double[] times;
    private final boolean logTime;

    private Trajectories(Loaded loaded, Trace trace) {
        this.loaded = loaded;
        problem = loaded.problem();
        this.trace = trace;
        agents = trace.agents();
        boolean flow = !Double.isNaN(trace.column("time")[0]);
        axis = flow ? "model time" : "rounds";
        times = trace.column(flow ? "time" : "step");
        // Coupled minimizers move in a thousandth of the time that they take to settle.
        logTime = problem.family() == Family.GLOBAL || times[times.length - 1] > 2000;
    }

    /** Under MPI every rank must call it. */
    public static List<Figure> of(Loaded loaded, Trace trace, Solver solver) {
        Problem problem = loaded.problem();
        if (trace.size() == 0 || trace.components() == 0) {
            return List.of();
        }
        Trajectories all = new Trajectories(loaded, trace);
        List<Figure> figures = new ArrayList<>();
        for (int c = 0; c < trace.components(); c++) {
            figures.add(all.component(c));
        }
        String cost = problem.family() == Family.FEASIBILITY
                ? "total violation"
                : loaded.reported().isPresent() ? "cost per hour" : "objective";
        figures.add(new Chart(all.axis, all.logTime, cost, false)
                .line("", 0, all.times, trace.column("objective"))
                .draw("objective", "The " + cost));
        boolean plain =
                problem.groups().stream().allMatch(group -> group.shared().size() == group.dimension());
        if (plain
                && problem.family() != Family.ALLOCATION
                && problem.family() != Family.PARTITIONED
                && all.agents.length <= MAX_LINES) {
            figures.add(all.disagreement());
        }
        if (trace.components() == 2 && problem.family() != Family.PARTITIONED && problem.agents() <= MAX_LINES) {
            figures.add(all.plane(solver));
        }
        return figures;
    }

    private String name(int recorded) {
        return loaded.reported()
                .map(generators -> "generator " + generators.indexOf(agents[recorded]))
                .orElseGet(
                        () -> (problem.family() == Family.GLOBAL ? "copy " : "agent ") + loaded.name(agents[recorded]));
    }

    private Figure component(int c) {
        String quantity = loaded.reported().isPresent() ? "output" : "x[" + c + "]";
        Chart chart =
                new Chart(axis, logTime, quantity + (problem.unit().isEmpty() ? "" : ", " + problem.unit()), false);
        int[] having = IntStream.range(0, agents.length)
                .filter(k -> c < problem.dimension(agents[k]))
                .toArray();
        if (having.length <= MAX_LINES) {
            for (int k : having) {
                chart.line(name(k), k, times, trace.path(k, c));
            }
            return chart.draw("trajectories-" + c, "Trajectories of " + quantity);
        }
        double[] shares = {0.95, 0.75, 0.5, 0.25, 0.05};
        double[][] levels = new double[shares.length][trace.size()];
        for (int s = 0; s < trace.size(); s++) {
            double[] point = trace.point(s, c);
            double[] sorted =
                    Arrays.stream(having).mapToDouble(k -> point[k]).sorted().toArray();
            for (int q = 0; q < shares.length; q++) {
                levels[q][s] = sorted[(int) Math.round(shares[q] * (sorted.length - 1))];
            }
        }
        chart.region(0, band(levels[0], levels[4]));
        chart.region(0, band(levels[1], levels[3]));
        chart.line("median", 0, times, levels[2])
                .line("25% and 75%", 1, times, levels[1])
                .line("", 1, times, levels[3])
                .line("5% and 95%", 2, times, levels[0])
                .line("", 2, times, levels[4]);
        return chart.draw("trajectories-" + c, "Quantiles of " + quantity + " over " + having.length + " agents");
    }

    private double[] band(double[] upper, double[] lower) {
        int n = times.length;
        return IntStream.range(0, 2 * n)
                .filter(k -> !logTime || times[k < n ? k : 2 * n - 1 - k] > 0)
                .boxed()
                .flatMapToDouble(k -> k < n
                        ? DoubleStream.of(times[k], upper[k])
                        : DoubleStream.of(times[2 * n - 1 - k], lower[2 * n - 1 - k]))
                .toArray();
    }

    private Figure disagreement() {
        double[][] squares = new double[agents.length][trace.size()];
        for (int s = 0; s < trace.size(); s++) {
            for (int c = 0; c < trace.components(); c++) {
                double[] point = trace.point(s, c);
                double mean = Arrays.stream(point).average().orElse(0);
                for (int k = 0; k < agents.length; k++) {
                    squares[k][s] += (point[k] - mean) * (point[k] - mean);
                }
            }
        }
        Chart chart = new Chart(axis, logTime, "distance from the mean", true);
        for (int k = 0; k < agents.length; k++) {
            chart.line(
                    name(k), k, times, Arrays.stream(squares[k]).map(Math::sqrt).toArray());
        }
        return chart.draw(
                "disagreement",
                "Disagreement"
                        + (problem.dimension(0) > trace.components()
                                ? " in the first " + trace.components() + " components"
                                : ""));
    }

    /** A wide circle, projected onto a convex set, traces its outline. */
    private Figure plane(Solver solver) {
        Chart chart = Chart.ofPlane("x[0]", "x[1]");
        double reach = 1;
        for (int k = 0; k < agents.length; k++) {
            if (problem.dimension(agents[k]) < 2) {
                continue;
            }
            double[] x = trace.path(k, 0);
            double[] y = trace.path(k, 1);
            chart.line(name(k), k, x, y).line("", k, new double[] {x[x.length - 1]}, new double[] {y[y.length - 1]});
            reach = Math.max(
                    reach,
                    Math.min(
                            1e12,
                            DoubleStream.concat(Arrays.stream(x), Arrays.stream(y))
                                    .map(Math::abs)
                                    .filter(Double::isFinite)
                                    .max()
                                    .orElse(0)));
        }
        double[][] outlines = new double[agents.length][2 * OUTLINE_POINTS];
        for (int p = 0; p < OUTLINE_POINTS; p++) {
            double angle = 2 * Math.PI * p / OUTLINE_POINTS;
            double[][] nearest = solver.nearestFeasible(
                    new double[] {20 * reach * Math.cos(angle), 20 * reach * Math.sin(angle)}, agents);
            for (int k = 0; k < agents.length; k++) {
                outlines[k][2 * p] = nearest[0][k];
                outlines[k][2 * p + 1] = nearest[1][k];
            }
        }
        for (int k = 0; k < agents.length; k++) {
            if (problem.dimension(agents[k]) == 2
                    && problem.groups().get(problem.groupOf(agents[k])).isRestricted()) {
                chart.region(k, outlines[k]);
            }
        }
        chart.plot
                .getDomainAxis()
                .setRange(Range.expand(chart.plot.getDomainAxis().getRange(), 0.25, 0.25));
        chart.plot
                .getRangeAxis()
                .setRange(Range.expand(chart.plot.getRangeAxis().getRange(), 0.25, 0.25));
        return chart.draw("paths", "Paths over the feasible sets; dots mark the ends");
    }
}
