package org.kronflow.report;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.output.Outcome;
import org.kronflow.problem.PowerLines;

/** The prices and the loading of an optimal power flow. */
public final class PowerFigures {
    private PowerFigures() {}

    public static List<Figure> of(Outcome outcome) {
        Map<String, Object> details = outcome.result().details();
        if (!(details.get("busPrices") instanceof List<?> prices) || !(details.get("flows") instanceof List<?> flows)) {
            return List.of();
        }
        PowerLines grid = outcome.loaded().problem().lines().orElseThrow();
        double[] loading = IntStream.range(0, flows.size())
                .mapToDouble(k -> loading(grid.lines().get(k), (Double) requireNonNull(flows.get(k))))
                .toArray();
        double[] busPrices = prices.stream()
                .mapToDouble(price -> (Double) requireNonNull(price))
                .toArray();
        List<Figure> figures = new ArrayList<>(List.of(
                new Chart("row of mpc.bus", false, "price per MWh", false)
                        .dots("", 0, rows(prices), busPrices)
                        .draw("bus-prices", "The price at each bus"),
                new Chart("row of mpc.branch", false, "flow, % of its limit in MW", false)
                        .dots("", 1, rows(flows), loading)
                        .draw("line-loading", "The loading of each line")));
        if (busPrices.length <= GridMap.MAX_BUSES && Arrays.stream(busPrices).anyMatch(Double::isFinite)) {
            figures.add(GridMap.of(grid, busPrices, loading));
        }
        return figures;
    }

    private static double[] rows(List<?> values) {
        return IntStream.rangeClosed(1, values.size()).asDoubleStream().toArray();
    }

    private static double loading(PowerLines.@Nullable Line line, double flow) {
        return line == null ? Double.NaN : 100 * flow / (flow > 0 ? line.upper() : line.lower());
    }
}
