package org.kronflow.report;

import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.image.BufferedImage;
import java.util.ArrayList;
import java.util.List;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.block.RectangleConstraint;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.title.LegendTitle;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.Range;

/** Fits a chart's lettering to the size at which it is drawn. Every size is set afresh, so a chart can be drawn at several. */
final class Fitting {
    /** About six points in print, the least that journals accept. */
    private static final float SMALLEST = 9.5f;

    /** The share of the height that a legend may take. */
    private static final double LEGEND_SHARE = 0.2;

    /** The room that the other axis, its ticks and the padding take from the length of an axis label. */
    private static final int OTHER_AXIS = 70;

    private Fitting() {}

    /** Returns what puts the labels back as they were. */
    static Runnable fit(JFreeChart chart, Rectangle area) {
        Graphics2D graphics = new BufferedImage(1, 1, BufferedImage.TYPE_INT_RGB).createGraphics();
        graphics.setRenderingHint(RenderingHints.KEY_FRACTIONALMETRICS, RenderingHints.VALUE_FRACTIONALMETRICS_ON);
        double legend = chart.getLegend() == null ? 0 : fitLegend(chart.getLegend(), area, graphics);
        List<Runnable> undo = new ArrayList<>();
        if (chart.getPlot() instanceof XYPlot plot) {
            undo.add(fitLabel(plot.getDomainAxis(), area.width - OTHER_AXIS, graphics));
            undo.add(fitLabel(plot.getRangeAxis(), area.height - legend - OTHER_AXIS / 2.0, graphics));
        }
        graphics.dispose();
        return () -> undo.forEach(Runnable::run);
    }

    private static double fitLegend(LegendTitle legend, Rectangle area, Graphics2D graphics) {
        for (float size = Chart.FONT.getSize2D(); ; size -= 0.5f) {
            legend.setItemFont(Chart.FONT.deriveFont(size));
            legend.setItemLabelPadding(new RectangleInsets(0, 1, 0, size / 2));
            legend.setLegendItemGraphicPadding(new RectangleInsets(0, 1, 0, 1));
            double height = legend.arrange(
                            graphics, new RectangleConstraint(new Range(0, area.width - 18), new Range(0, area.height)))
                    .height;
            if (height <= LEGEND_SHARE * area.height || size <= SMALLEST) {
                return height;
            }
        }
    }

    /** Smaller letters first, and then fewer words. */
    private static Runnable fitLabel(ValueAxis axis, double room, Graphics2D graphics) {
        String whole = axis.getLabel();
        if (whole == null) {
            return () -> {};
        }
        String label = whole;
        Font font = Chart.FONT;
        while (font.getStringBounds(label, graphics.getFontRenderContext()).getWidth() > room && label.length() > 2) {
            if (font.getSize2D() > SMALLEST) {
                font = font.deriveFont(font.getSize2D() - 0.5f);
            } else {
                label = label.matches(".+ (to|from|of) .+")
                        ? label.replaceFirst("(.+) (to|from|of) .+", "$1")
                        : label.substring(0, label.length() - 2) + "…";
            }
        }
        axis.setLabel(label);
        axis.setLabelFont(font);
        return () -> axis.setLabel(whole);
    }
}
