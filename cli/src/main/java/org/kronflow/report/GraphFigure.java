package org.kronflow.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.util.List;
import java.util.stream.IntStream;
import org.jfree.chart.annotations.XYLineAnnotation;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Topology;
import org.kronflow.io.Loaded;

/** Small graphs, with their nodes on a circle. */
public final class GraphFigure {
    private static final int MAX_NODES = 60;
    private static final int MAX_PHASES = 4;

    private GraphFigure() {}

    public static List<Figure> of(Loaded loaded) {
        Topology topology = loaded.problem().topology();
        List<Graph> phases = topology.phases();
        if (topology.nodes() > MAX_NODES || loaded.problem().lines().isPresent()) {
            return List.of();
        }
        return IntStream.range(0, Math.min(phases.size(), MAX_PHASES))
                .mapToObj(p -> draw(
                        phases.get(p),
                        loaded,
                        phases.size() == 1 ? "graph" : "graph-" + p,
                        phases.size() == 1 ? "The graph" : "The graph in phase " + p))
                .toList();
    }

    private static Figure draw(Graph graph, Loaded loaded, String name, String caption) {
        Chart chart = Chart.ofPlane("", "");
        int n = graph.nodes();
        double[] x = IntStream.range(0, n)
                .mapToDouble(node -> Math.sin(2 * Math.PI * node / n))
                .toArray();
        double[] y = IntStream.range(0, n)
                .mapToDouble(node -> Math.cos(2 * Math.PI * node / n))
                .toArray();
        Rows rows = graph.rows();
        for (int node = 0; node < n; node++) {
            for (int arc = rows.start(node); arc < rows.start(node + 1); arc++) {
                int from = rows.heard(arc);
                if (graph.isDirected() || from < node) {
                    segment(chart, x[from], y[from], x[node], y[node]);
                }
                if (!graph.isDirected()) {
                    continue;
                }
                double angle = Math.atan2(y[node] - y[from], x[node] - x[from]);
                double tipX = 0.3 * x[from] + 0.7 * x[node];
                double tipY = 0.3 * y[from] + 0.7 * y[node];
                for (double turn : new double[] {-0.4, 0.4}) {
                    segment(
                            chart,
                            tipX,
                            tipY,
                            tipX - 0.09 * Math.cos(angle + turn),
                            tipY - 0.09 * Math.sin(angle + turn));
                }
            }
            chart.line("", 0, new double[] {x[node]}, new double[] {y[node]});
            chart.label(loaded.name(node), 1.15 * x[node], 1.13 * y[node], n > 30 ? 10 : 13);
        }
        return chart.asCanvas(1.25).draw(name, caption + (graph.isDirected() ? "; arrows point at the listener" : ""));
    }

    private static void segment(Chart chart, double x1, double y1, double x2, double y2) {
        chart.plot.addAnnotation(new XYLineAnnotation(x1, y1, x2, y2, new BasicStroke(1), Color.GRAY));
    }
}
