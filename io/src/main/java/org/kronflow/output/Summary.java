package org.kronflow.output;

import static java.util.Objects.requireNonNull;

import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.kronflow.Text;
import org.kronflow.solve.Result;

/** A result for people to read. */
public final class Summary {
    private static final int SHOWN = 10;

    private Summary() {}

    public static String of(Outcome outcome) {
        Result result = outcome.result();
        boolean grid = outcome.loaded().reported().isPresent();
        StringBuilder text = new StringBuilder(result.status().key() + ": " + result.message() + "\n");
        BiConsumer<String, String> row = (name, value) -> text.append("  ")
                .append(name)
                .append(" ".repeat(Math.max(1, 14 - name.length())))
                .append(value)
                .append('\n');
        Optional.ofNullable(result.evidence()).ifPresent(evidence -> row.accept("evidence", evidence.key()));
        row.accept("algorithm", result.algorithm());
        row.accept("objective", Text.number(result.objective(), 10) + (grid ? " per hour" : ""));
        if (result.price().length > 0) {
            row.accept("price", vector(result.price(), 0, result.price().length) + (grid ? " per MWh" : ""));
        }
        row.accept(
                "residuals",
                "stationarity " + Text.number(result.stationarity(), 2) + ", feasibility "
                        + Text.number(result.feasibility(), 2) + ", consensus " + Text.number(result.consensus(), 2)
                        + ", gap " + Text.number(result.gap(), 2));
        row.accept(
                "steps",
                result.steps()
                        + (result.time().isPresent()
                                ? ", to time " + Text.number(result.time().getAsDouble())
                                : ""));
        outcome.scores().forEach((name, value) -> row.accept(name, Text.number(value, 4)));
        result.details().forEach((name, value) -> {
            if (name.equals("busPrices")) {
                DoubleSummaryStatistics range = ((List<?>) value)
                        .stream()
                                .mapToDouble(price -> (Double) requireNonNull(price))
                                .filter(Double::isFinite)
                                .summaryStatistics();
                row.accept(
                        "bus prices",
                        "from " + Text.number(range.getMin()) + " to " + Text.number(range.getMax()) + " per MWh");
            } else if (name.equals("congested")) {
                row.accept(name, ((List<?>) value).size() + " at a limit, by row of mpc.branch: " + describe(value));
            } else if (!name.equals("angles") && !name.equals("flows")) {
                row.accept(name, describe(value));
            }
        });
        if (grid
                && !result.details().containsKey("flows")
                && outcome.loaded().problem().lines().stream()
                        .flatMap(lines -> lines.lines().stream())
                        .allMatch(line -> line == null || line.isFree())) {
            row.accept("lines", "their limits were ignored; --model dc-opf respects them");
        }
        row.accept(
                "seconds",
                Text.number(outcome.loadSeconds(), 2) + " to load, " + Text.number(result.seconds(), 2) + " to solve, "
                        + Text.number(outcome.judgeSeconds(), 2) + " to judge ("
                        + result.kernel() + ", " + result.threads() + (result.threads() == 1 ? " thread" : " threads")
                        + (outcome.ranks() > 1 ? " on each of " + outcome.ranks() + " ranks)" : ")"));
        outcome.forEachAnswer((agent, values, at, length) -> {
            if (agent < SHOWN) {
                row.accept(
                        (grid ? "generator " : "agent ")
                                + outcome.loaded().name(agent).replaceAll("\\p{Cntrl}", "?"),
                        vector(values, at, length) + (grid ? " MW" : ""));
            }
            if (agent == SHOWN) {
                row.accept("...", "--json or --out gives the rest");
            }
        });
        return text.toString();
    }

    public static String describe(Object value) {
        if (value instanceof List<?> list) {
            return list.stream()
                    .limit(SHOWN)
                    .map(item -> describe(requireNonNull(item)))
                    .collect(Collectors.joining(", ", "[", list.size() > SHOWN ? ", ...]" : "]"));
        }
        return value instanceof Double number ? Text.number(number, 8) : value.toString();
    }

    private static String vector(double[] values, int at, int length) {
        StringJoiner text = new StringJoiner(", ");
        for (int k = 0; k < Math.min(length, 6); k++) {
            text.add(Text.number(values[at + k], 7));
        }
        return text + (length > 6 ? ", ... (" + length + " in all)" : "");
    }
}
