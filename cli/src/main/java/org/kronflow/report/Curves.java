package org.kronflow.report;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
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
        return AXES.stream()
                .map(axis -> {
                    Chart chart = new Chart(label(axis), false, "relative residual", true);
                    for (String name : RESIDUALS) {
                        chart.line(name, RESIDUALS.indexOf(name), trace.column(axis), trace.column(name));
                    }
                    return chart.draw("residuals-" + label(axis), "Residuals and gap against " + label(axis));
                })
                .toList();
    }

    /** The methods' counts differ by orders of magnitude, so both axes are logarithmic. */
    public static List<Figure> compare(Map<String, Trace> traces, Reference reference) {
        List<Figure> figures = new ArrayList<>();
        for (boolean gap : new boolean[] {true, false}) {
            for (String axis : AXES) {
                Chart chart = new Chart(
                        label(axis), true, gap ? "relative gap to the reference" : "largest relative residual", true);
                int style = 0;
                for (Map.Entry<String, Trace> entry : traces.entrySet()) {
                    Trace trace = entry.getValue();
                    chart.line(
                            entry.getKey(),
                            style++,
                            trace.column(axis),
                            gap
                                    ? Arrays.stream(trace.column("objective"))
                                            .map(reference::gap)
                                            .toArray()
                                    : worst(trace));
                }
                figures.add(chart.draw(
                        (gap ? "gap-" : "residuals-") + label(axis),
                        (gap ? "Gap" : "Residuals") + " against " + label(axis)));
            }
        }
        return figures;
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
