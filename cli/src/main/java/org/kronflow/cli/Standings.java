package org.kronflow.cli;

import static java.util.Objects.requireNonNull;

import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.kronflow.compare.Entry;
import org.kronflow.output.Grid;
import org.kronflow.output.Json;
import org.kronflow.output.Outcome;
import org.kronflow.output.Trace;
import org.kronflow.report.Chart;
import org.kronflow.report.Figure;
import org.kronflow.solve.Result;

/** The finished runs of a comparison, entrant by entrant, as tables, results and figures. */
record Standings(List<List<Standings.Heat>> rows, int repeats) {
    /** One run. The trace is empty unless there are figures or a trace file. */
    record Heat(Entry entrant, long seed, Outcome outcome, double gap, Trace trace) {}

    /** A CSV file has the errors last, where they move no column that a script may count on. */
    private static final List<String> COLUMNS = List.of(
            "algorithm",
            "status",
            "gap",
            "disagreement",
            "violation",
            "rounds",
            "messages",
            "gradients",
            "solves",
            "seconds",
            "suboptimality",
            "distance",
            "bits",
            "accuracy");

    Grid grid() {
        Grid all = new Grid(COLUMNS, rows.stream().map(this::row).toList());
        return rows.stream().anyMatch(row -> row.getFirst().outcome().scores().containsKey("accuracy"))
                ? all
                : all.select(COLUMNS.subList(0, COLUMNS.size() - 1));
    }

    /** For people, with the errors first. */
    Grid table() {
        return grid().select(Stream.concat(
                        Stream.of("algorithm", "status", "suboptimality", "distance"), grid().header().stream())
                .distinct()
                .toList());
    }

    private static double measure(Standings.Heat heat, String column) {
        Result result = heat.outcome().result();
        return switch (column) {
            case "gap" -> heat.gap();
            case "disagreement" -> result.consensus();
            case "violation" -> result.feasibility();
            case "rounds" -> (double) result.steps();
            case "messages" -> (double) result.messages();
            case "gradients" -> (double) result.gradientEvaluations();
            case "solves" -> (double) result.localSolves();
            case "seconds" -> result.seconds();
            case "bits" -> (double) result.bits();
            default -> heat.outcome().scores().getOrDefault(column, Double.NaN);
        };
    }

    private static Grid.Spread spread(List<Standings.Heat> heats, String column) {
        return Grid.Spread.of(
                heats.stream().mapToDouble(heat -> measure(heat, column)).toArray());
    }

    private List<Object> row(List<Standings.Heat> heats) {
        Map<String, Long> statuses = heats.stream()
                .collect(Collectors.groupingBy(
                        heat -> heat.outcome().result().status().key(), TreeMap::new, Collectors.counting()));
        String status = statuses.entrySet().stream()
                .map(entry -> (statuses.size() == 1 ? "" : entry.getValue() + " ") + entry.getKey())
                .collect(Collectors.joining(", "));
        return Stream.<Object>concat(
                        Stream.of(heats.getFirst().entrant().label(), status),
                        COLUMNS.stream()
                                .skip(2)
                                .map(column -> repeats == 1
                                        ? (Object) measure(heats.getFirst(), column)
                                        : spread(heats, column)))
                .toList();
    }

    List<Map<String, Object>> results() {
        return rows.stream()
                .flatMap(List::stream)
                .map(heat -> {
                    Map<String, Object> json = heat.outcome().json();
                    json.putAll(Json.object(
                            "label",
                            heat.entrant().label(),
                            "seed",
                            heat.seed(),
                            "sweep",
                            heat.entrant().sweptValues(),
                            "referenceGap",
                            heat.gap()));
                    return json;
                })
                .toList();
    }

    Map<String, List<Trace>> traces() {
        Map<String, List<Trace>> traces = new LinkedHashMap<>();
        rows.forEach(row -> traces.put(
                row.getFirst().entrant().label(),
                row.stream().map(Standings.Heat::trace).toList()));
        return traces;
    }

    /** The last error and the rounds against a swept number, with a line for each choice of the other settings. */
    List<Figure> sweepFigures(String name) {
        Map<String, List<List<Standings.Heat>>> lines = rows.stream()
                .filter(row -> row.getFirst().entrant().sweptValues().get(name) instanceof Double)
                .sorted(Comparator.comparingDouble(row -> swept(row, name)))
                .collect(Collectors.groupingBy(
                        row -> row.getFirst().entrant().label().replaceFirst(" " + Pattern.quote(name) + "=\\S+", ""),
                        LinkedHashMap::new,
                        Collectors.toList()));
        DoubleSummaryStatistics range = lines.values().stream()
                .flatMap(List::stream)
                .mapToDouble(row -> swept(row, name))
                .summaryStatistics();
        return Stream.of("suboptimality", "rounds")
                .filter(_ -> !lines.isEmpty())
                .map(column -> {
                    Chart chart =
                            new Chart(name, range.getMin() > 0 && range.getMax() >= 10 * range.getMin(), column, true);
                    int style = 0;
                    for (Map.Entry<String, List<List<Standings.Heat>>> line : lines.entrySet()) {
                        chart.line(
                                line.getKey(),
                                style++,
                                line.getValue().stream()
                                        .mapToDouble(row -> swept(row, name))
                                        .toArray(),
                                line.getValue().stream()
                                        .mapToDouble(row ->
                                                Math.abs(spread(row, column).median()))
                                        .toArray());
                    }
                    return chart.draw(
                            "sweep-" + name.replaceAll("\\W", "-") + "-" + column,
                            "The final " + column + " against " + name);
                })
                .toList();
    }

    private static double swept(List<Standings.Heat> row, String name) {
        return (Double) requireNonNull(row.getFirst().entrant().sweptValues().get(name));
    }
}
