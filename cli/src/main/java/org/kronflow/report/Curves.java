package org.kronflow.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.output.Trace;
import org.kronflow.solve.Reference;

/** How runs converge. */
public final class Curves {
    private static final List<String> AXES = List.of("step", "messages", "seconds");
    private static final List<String> RESIDUALS = List.of("stationarity", "feasibility", "consensus", "gap");

    private Curves() {}

    private static String label(String axis) {
        return axis.equals("step") ? "rounds" : axis;
    }

    public static List<Figure> of(Trace trace) {
        Stream<Figure> residuals = AXES.stream().map(axis -> {
            Chart chart = new Chart(label(axis), false, "relative residual", true);
            for (String name : RESIDUALS) {
                chart.line(name, RESIDUALS.indexOf(name), trace.column(axis), trace.column(name));
            }
            return chart.draw("residuals-" + label(axis), "Residuals and gap against " + label(axis));
        });
        Stream<Figure> extras = trace.extras().stream()
                .map(column -> column.replaceFirst("_(mean|max)$", ""))
                .distinct()
                .map(name -> {
                    Chart chart = new Chart(label("step"), false, name, false);
                    List<String> columns = trace.extras().stream()
                            .filter(column -> column.matches(Pattern.quote(name) + "(_mean|_max)?"))
                            .toList();
                    columns.forEach(column ->
                            chart.line(column, columns.indexOf(column), trace.column("step"), trace.column(column)));
                    return chart.draw(name.equals("regret") ? name : "record-" + name, name + " against rounds");
                });
        return Stream.concat(residuals, extras).toList();
    }

    /** The errors lead. Work differs between methods by orders of magnitude, so only rounds get a linear axis. */
    public static List<Figure> compare(Map<String, List<Trace>> runs, @Nullable Reference reference) {
        List<Figure> figures = new ArrayList<>();
        for (String measure : List.of("suboptimality", "distance", "accuracy")) {
            boolean known = runs.values().stream()
                    .anyMatch(traces ->
                            Arrays.stream(traces.getFirst().column(measure)).anyMatch(Double::isFinite));
            for (String axis : known ? List.of("step", "bits", "messages") : List.<String>of()) {
                figures.add(figure(
                        runs,
                        measure,
                        measure,
                        axis,
                        trace -> Arrays.stream(trace.column(measure))
                                .map(Math::abs)
                                .toArray()));
            }
        }
        for (String column : runs.values().stream()
                .flatMap(traces -> traces.getFirst().extras().stream())
                .distinct()
                .toList()) {
            figures.add(figure(runs, column, column, "step", trace -> trace.column(column)));
        }
        if (reference != null) {
            AXES.forEach(axis -> figures.add(figure(
                    runs,
                    "gap",
                    "relative gap",
                    axis,
                    trace -> Arrays.stream(trace.column("objective"))
                            .map(reference::gap)
                            .toArray())));
        }
        AXES.forEach(axis -> figures.add(figure(runs, "residuals", "largest relative residual", axis, Curves::worst)));
        return figures;
    }

    private static Figure figure(
            Map<String, List<Trace>> runs, String name, String yLabel, String axis, Function<Trace, double[]> values) {
        Chart chart =
                new Chart(label(axis), !axis.equals("step"), yLabel, !name.matches("accuracy|regret|.*_(mean|max)"));
        int style = 0;
        for (Map.Entry<String, List<Trace>> entry : runs.entrySet()) {
            chart.band(
                    entry.getKey(),
                    style++,
                    entry.getValue().stream().map(trace -> trace.column(axis)).toList(),
                    entry.getValue().stream().map(values).toList());
        }
        return chart.belowHighestStart()
                .draw(
                        name + "-" + label(axis),
                        name.substring(0, 1).toUpperCase(Locale.ROOT) + name.substring(1) + " against " + label(axis));
    }

    private static double[] worst(Trace trace) {
        double[] worst = new double[trace.size()];
        for (String name : RESIDUALS) {
            double[] column = trace.column(name);
            Arrays.setAll(worst, k -> Math.max(worst[k], column[k]));
        }
        return worst;
    }
}
