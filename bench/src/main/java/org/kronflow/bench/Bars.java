package org.kronflow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.awt.Color;
import java.awt.Font;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jfree.chart.ChartFactory;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.plot.CategoryPlot;
import org.jfree.chart.renderer.category.BarRenderer;
import org.jfree.chart.renderer.category.StandardBarPainter;
import org.jfree.data.category.DefaultCategoryDataset;
import org.kronflow.AtomicFile;
import org.kronflow.report.Chart;
import org.kronflow.report.Svg;

/** The README's chart. */
final class Bars {
    private static final List<String> SERIES = List.of("Kronflow", "C, CSR loop", "C, stencil");

    private Bars() {}

    static void write(Path file, Map<String, Map<String, Double>> speeds) {
        DefaultCategoryDataset data = new DefaultCategoryDataset();
        speeds.forEach((graph, row) -> SERIES.stream()
                .filter(name -> Double.isFinite(row.getOrDefault(name, Double.NaN)))
                .forEach(name -> data.addValue(row.get(name), name, graph)));
        JFreeChart chart = ChartFactory.createBarChart(
                "Euler steps of allocation-flow, one thread", null, "speed relative to SciPy", data);
        CategoryPlot plot = chart.getCategoryPlot();
        BarRenderer bars = (BarRenderer) plot.getRenderer();
        bars.setBarPainter(new StandardBarPainter());
        bars.setItemMargin(0.05);
        for (int k = 0; k < SERIES.size(); k++) {
            bars.setSeriesPaint(k, Chart.colour(k));
        }
        plot.setBackgroundPaint(Color.WHITE);
        plot.setRangeGridlinePaint(Color.LIGHT_GRAY);
        Font font = new Font(Font.SANS_SERIF, Font.PLAIN, 13);
        chart.getTitle().setFont(font.deriveFont(Font.BOLD));
        plot.getRangeAxis().setLabelFont(font);
        AtomicFile.write(file, out -> out.write(Svg.of(chart, "speed", 860, 340).getBytes(UTF_8)));
    }
}
