package org.kronflow.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.geom.Ellipse2D;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;
import org.jfree.chart.annotations.XYLineAnnotation;
import org.jfree.chart.annotations.XYShapeAnnotation;
import org.jfree.chart.axis.AxisLocation;
import org.jfree.chart.renderer.LookupPaintScale;
import org.jfree.chart.renderer.PaintScale;
import org.jfree.chart.title.PaintScaleLegend;
import org.jfree.chart.ui.RectangleEdge;
import org.kronflow.problem.PowerLines;

/** A small grid, with its buses coloured by their prices and its lines by their loading. */
final class GridMap {
    static final int MAX_BUSES = 120;

    /** From light to dark, so that they read in grey too. */
    private static final Color CHEAP = new Color(0xDEEBF7);

    private static final Color DEAR = new Color(0x08306B);
    private static final Color IDLE = new Color(0xCCCCCC);
    private static final Color FULL = new Color(0xA63603);

    private GridMap() {}

    /** The loadings are percentages, and NaN stands for what is out of service. */
    static Figure of(PowerLines grid, double[] prices, double[] loadings) {
        List<PowerLines.Line> lines = grid.lines().stream()
                .<PowerLines.Line>flatMap(Stream::ofNullable)
                .toList();
        double[][] places = Springs.place(
                prices.length,
                lines.stream().map(line -> new int[] {line.from(), line.to()}).toList());
        DoubleSummaryStatistics range =
                Arrays.stream(prices).filter(Double::isFinite).summaryStatistics();
        double pad = Math.max(1e-3 * Math.abs(range.getAverage()) - (range.getMax() - range.getMin()), 1e-9);
        PaintScale byPrice = ramp(range.getMin() - pad, range.getMax() + pad, CHEAP, DEAR);
        PaintScale byLoading = ramp(0, 100, IDLE, FULL);
        Chart chart = Chart.ofPlane("", "").asCanvas(1.2);
        for (int k = 0; k < loadings.length; k++) {
            PowerLines.Line line = grid.lines().get(k);
            if (line != null) {
                double loading = Double.isFinite(loadings[k]) ? loadings[k] : 0;
                double[] from = places[line.from()];
                double[] to = places[line.to()];
                chart.plot.addAnnotation(new XYLineAnnotation(
                        from[0],
                        from[1],
                        to[0],
                        to[1],
                        new BasicStroke(loading > 99.99 ? 4.5f : 1.8f),
                        byLoading.getPaint(loading)));
            }
        }
        double radius = Math.min(0.07, 0.3 / Math.sqrt(prices.length));
        for (int bus = 0; bus < prices.length; bus++) {
            if (Double.isFinite(prices[bus])) {
                double x = places[bus][0];
                double y = places[bus][1];
                chart.plot.addAnnotation(new XYShapeAnnotation(
                        new Ellipse2D.Double(x - radius, y - radius, 2 * radius, 2 * radius),
                        new BasicStroke(0.6f),
                        Color.BLACK,
                        byPrice.getPaint(prices[bus])));
                if (prices.length <= 40) {
                    chart.label(Integer.toString(bus + 1), x + 1.9 * radius, y + 1.5 * radius, 11);
                }
            }
        }
        Figure figure = chart.draw("grid", "Prices and loading; thick lines are at a limit");
        figure.chart().addSubtitle(legend(byPrice, "bus price per MWh", RectangleEdge.RIGHT));
        figure.chart().addSubtitle(legend(byLoading, "line loading, %", RectangleEdge.LEFT));
        return figure;
    }

    private static PaintScale ramp(double least, double most, Color light, Color dark) {
        LookupPaintScale scale = new LookupPaintScale(least, most + 1e-3 * (most - least), light);
        int shades = 32;
        for (int k = 0; k < shades; k++) {
            int step = k;
            ToIntFunction<ToIntFunction<Color>> mix = channel ->
                    (channel.applyAsInt(light) * (shades - 1 - step) + channel.applyAsInt(dark) * step) / (shades - 1);
            scale.add(
                    least + (most - least) * k / shades,
                    new Color(
                            mix.applyAsInt(Color::getRed),
                            mix.applyAsInt(Color::getGreen),
                            mix.applyAsInt(Color::getBlue)));
        }
        return scale;
    }

    private static PaintScaleLegend legend(PaintScale scale, String label, RectangleEdge side) {
        PaintScaleLegend legend = new PaintScaleLegend(scale, Chart.axis(label, false));
        legend.setPosition(side);
        legend.setStripWidth(9);
        legend.setSubdivisionCount(32);
        legend.setMargin(10, 4, 10, 4);
        legend.setAxisLocation(
                side.equals(RectangleEdge.LEFT) ? AxisLocation.BOTTOM_OR_LEFT : AxisLocation.BOTTOM_OR_RIGHT);
        return legend;
    }
}
