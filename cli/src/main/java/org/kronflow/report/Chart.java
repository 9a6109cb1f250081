package org.kronflow.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Stroke;
import java.awt.font.FontRenderContext;
import java.awt.geom.Ellipse2D;
import java.awt.geom.Line2D;
import java.text.FieldPosition;
import java.text.NumberFormat;
import java.text.ParsePosition;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.annotations.XYPolygonAnnotation;
import org.jfree.chart.annotations.XYTextAnnotation;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYLineAndShapeRenderer;
import org.jfree.chart.ui.Layer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.xy.XYSeries;
import org.jfree.data.xy.XYSeriesCollection;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.output.Grid;

/** A line chart in the reports' style. Series differ in dashes as well as in colours that colour-blind readers can tell apart. */
public final class Chart {
    /** The palette of Okabe and Ito, without its yellow, which is faint on white. */
    private static final int[] COLOURS = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0x000000, 0xE69F00, 0x56B4E9};

    private static final float[][] DASHES = {{1, 0}, {8, 3}, {2, 3}, {8, 3, 2, 3}};
    static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 13);

    /** Residuals below this are rounding, and above its inverse a blow-up. */
    private static final double FLOOR = 1e-16;

    private final XYSeriesCollection data = new XYSeriesCollection();
    private final XYLineAndShapeRenderer renderer = new XYLineAndShapeRenderer(true, false);
    private final boolean logX;
    private final boolean logY;
    final XYPlot plot;

    public Chart(String xLabel, boolean logX, String yLabel, boolean logY) {
        this(new XYPlot(), xLabel, logX, yLabel, logY);
    }

    /** With equal axes. */
    static Chart ofPlane(String xLabel, String yLabel) {
        return new Chart(new PlanePlot(), xLabel, false, yLabel, false);
    }

    private Chart(XYPlot empty, String xLabel, boolean logX, String yLabel, boolean logY) {
        this.logX = logX;
        this.logY = logY;
        renderer.setDrawSeriesLineAsPath(true);
        renderer.setLegendLine(new Line2D.Double(-14, 0, 14, 0));
        plot = empty;
        plot.setDomainAxis(axis(xLabel, logX));
        plot.setRangeAxis(axis(yLabel, logY));
        plot.setDataset(data);
        plot.setRenderer(renderer);
        plot.setBackgroundPaint(Color.WHITE);
        plot.setDomainGridlinePaint(new Color(0xDDDDDD));
        plot.setRangeGridlinePaint(new Color(0xDDDDDD));
        plot.setNoDataMessage("zero throughout, or not defined");
    }

    /** Fails before a run, rather than after it, on a machine that cannot draw letters. */
    public static void requireFonts() {
        try {
            FONT.getStringBounds("0", new FontRenderContext(null, true, true));
        } catch (RuntimeException | LinkageError | InternalError e) {
            throw new InputException(
                    "figures need fonts, and Java finds none here; install some, on Debian with 'apt-get install fontconfig fonts-dejavu-core'",
                    e);
        }
    }

    /** The median of several runs at the first one's places, in a band from the least to the greatest. */
    Chart band(String name, int style, List<double[]> xs, List<double[]> ys) {
        double[] x = xs.getFirst();
        List<Grid.Spread> spreads = Arrays.stream(x)
                .mapToObj(place -> Grid.Spread.of(IntStream.range(0, xs.size())
                        .mapToDouble(run -> {
                            int found = Arrays.binarySearch(xs.get(run), place);
                            return ys.get(run)[found >= 0 ? found : Math.max(0, -found - 2)];
                        })
                        .toArray()))
                .toList();
        int[] shown = IntStream.range(0, x.length)
                .filter(k -> shows(x[k], logX)
                        && shows(spreads.get(k).least(), logY)
                        && shows(spreads.get(k).most(), logY))
                .toArray();
        if (xs.size() > 1 && shown.length > 1) {
            shade(
                    style,
                    false,
                    IntStream.range(0, 2 * shown.length)
                            .boxed()
                            .flatMapToDouble(k -> {
                                int at = shown[k < shown.length ? k : 2 * shown.length - 1 - k];
                                return DoubleStream.of(
                                        x[at],
                                        k < shown.length
                                                ? spreads.get(at).most()
                                                : spreads.get(at).least());
                            })
                            .toArray());
        }
        return line(
                name,
                style,
                x,
                spreads.stream().mapToDouble(Grid.Spread::median).toArray());
    }

    /** Keeps a run that blows up from taking the axis: it ends a little above the highest start. */
    Chart belowHighestStart() {
        double start = IntStream.range(0, data.getSeriesCount())
                .mapToDouble(series -> data.getYValue(series, 0))
                .max()
                .orElse(0);
        if (logY && start > 0 && plot.getRangeAxis().getUpperBound() > 100 * start) {
            plot.getRangeAxis().setUpperBound(9 * start);
        }
        return this;
    }

    /** Dots that no line joins. */
    Chart dots(String name, int style, double[] x, double[] y) {
        int index = data.getSeriesCount();
        line(name, style, x, y);
        // Values that differ by the solver's tolerance alone are drawn level.
        double size =
                Arrays.stream(y).filter(Double::isFinite).map(Math::abs).max().orElse(0);
        if (!logY) {
            plot.getRangeAxis().setAutoRangeMinimumSize(size > 0 ? 1e-2 * size : 1);
        }
        if (!logX && Arrays.stream(x).allMatch(place -> place == Math.rint(place))) {
            plot.getDomainAxis().setStandardTickUnits(NumberAxis.createIntegerTickUnits());
        }
        renderer.setSeriesLinesVisible(index, false);
        renderer.setSeriesShapesVisible(index, true);
        renderer.setSeriesShape(index, new Ellipse2D.Double(-2.5, -2.5, 5, 5));
        return this;
    }

    static ValueAxis axis(String label, boolean log) {
        ValueAxis axis;
        if (log) {
            LogAxis logarithmic = new LogAxis(label);
            logarithmic.setNumberFormatOverride(new Labels(true));
            logarithmic.setMinorTickMarksVisible(false);
            logarithmic.setLowerMargin(0);
            logarithmic.setUpperMargin(0);
            axis = logarithmic;
        } else {
            NumberAxis linear = new NumberAxis(label);
            linear.setAutoRangeIncludesZero(false);
            linear.setNumberFormatOverride(new Labels(false));
            axis = linear;
        }
        axis.setLabelFont(FONT);
        axis.setTickLabelFont(FONT.deriveFont(12f));
        return axis;
    }

    public static Color colour(int index) {
        return new Color(COLOURS[index % COLOURS.length]);
    }

    private static Stroke stroke(int index) {
        return index == 0
                ? new BasicStroke(1.8f)
                : new BasicStroke(
                        1.8f, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND, 1, DASHES[index % DASHES.length], 0);
    }

    /** An empty name keeps the line out of the legend. A line with nothing to show is left out altogether. */
    public Chart line(String name, int style, double[] x, double[] y) {
        XYSeries series = new XYSeries(name.isEmpty() ? Integer.toString(data.getSeriesCount()) : name, false);
        for (int k = 0; k < x.length; k++) {
            if (shows(x[k], logX) && shows(y[k], logY)) {
                series.add(x[k], logY ? Math.max(y[k], FLOOR) : y[k], false);
            }
        }
        if (series.isEmpty()) {
            return this;
        }
        int index = data.getSeriesCount();
        data.addSeries(series);
        renderer.setSeriesPaint(index, colour(style));
        renderer.setSeriesStroke(index, stroke(style % DASHES.length));
        renderer.setSeriesVisibleInLegend(index, !name.isEmpty());
        renderer.setSeriesShape(index, new Ellipse2D.Double(-4, -4, 8, 8));
        renderer.setSeriesShapesVisible(index, series.getItemCount() == 1);
        return this;
    }

    private static boolean shows(double value, boolean log) {
        return Math.abs(value) < 1 / FLOOR && (!log || value > 0);
    }

    /** Hides the axes of a drawing that reaches this far from the origin. */
    Chart asCanvas(double reach) {
        for (ValueAxis axis : List.of(plot.getDomainAxis(), plot.getRangeAxis())) {
            axis.setRange(-reach, reach);
            axis.setVisible(false);
        }
        plot.setDomainGridlinesVisible(false);
        plot.setRangeGridlinesVisible(false);
        plot.setNoDataMessage("");
        return this;
    }

    void label(String text, double x, double y, float size) {
        XYTextAnnotation label = new XYTextAnnotation(text, x, y);
        label.setFont(FONT.deriveFont(size));
        plot.addAnnotation(label);
    }

    /** A translucent region with an outline, from x and y in turn. */
    void region(int style, double[] corners) {
        shade(style, true, corners);
    }

    private void shade(int style, boolean outlined, double[] corners) {
        Color colour = colour(style);
        if (Arrays.stream(corners).allMatch(value -> shows(value, false))) {
            renderer.addAnnotation(
                    new XYPolygonAnnotation(
                            corners,
                            outlined ? new BasicStroke(0.5f) : null,
                            outlined ? colour : null,
                            new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), 36)),
                    Layer.BACKGROUND);
        }
    }

    public Figure draw(String name, String caption) {
        wholeDecades(plot.getDomainAxis(), 6);
        wholeDecades(plot.getRangeAxis(), 8);
        JFreeChart chart = new JFreeChart(
                caption, FONT.deriveFont(Font.BOLD), plot, plot.getLegendItems().getItemCount() > 0);
        chart.setBackgroundPaint(Color.WHITE);
        chart.setPadding(new RectangleInsets(6, 0, 0, 18));
        if (chart.getLegend() != null) {
            chart.getLegend().setItemFont(FONT);
            chart.getLegend().setItemLabelPadding(new RectangleInsets(2, 2, 2, 12));
        }
        return new Figure(name, caption, chart);
    }

    private static void wholeDecades(ValueAxis axis, int ticks) {
        if (!(axis instanceof LogAxis log)) {
            return;
        }
        double low = Math.floor(Math.log10(log.getLowerBound()));
        double high = Math.max(low + 1, Math.ceil(Math.log10(log.getUpperBound())));
        log.setRange(0.95 * Math.pow(10, low), 1.05 * Math.pow(10, high));
        log.setTickUnit(new NumberTickUnit(Math.ceil((high - low) / ticks)));
    }

    /** Short tick labels that do not depend on the locale. */
    private static final class Labels extends NumberFormat {
        private static final long serialVersionUID = 1L;

        /** Whether every label is a power of ten, so that an axis has one notation. */
        private final boolean powers;

        Labels(boolean powers) {
            this.powers = powers;
        }

        @Override
        public StringBuffer format(double value, StringBuffer out, FieldPosition position) {
            double size = Math.abs(value);
            return out.append(
                    powers || size >= 1e5 || (size > 0 && size < 0.99e-3)
                            ? String.format(Locale.ROOT, "%.5e", value).replaceAll("\\.?0*e\\+?(-?)0*(?=\\d)", "e$1")
                            : Text.number(value, 8));
        }

        @Override
        public StringBuffer format(long value, StringBuffer out, FieldPosition position) {
            return format((double) value, out, position);
        }

        @Override
        public Number parse(String text, ParsePosition position) {
            throw new UnsupportedOperationException();
        }
    }
}
