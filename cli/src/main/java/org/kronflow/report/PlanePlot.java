package org.kronflow.report;

import java.awt.Graphics2D;
import java.awt.geom.Point2D;
import java.awt.geom.Rectangle2D;
import org.jfree.chart.plot.PlotRenderingInfo;
import org.jfree.chart.plot.PlotState;
import org.jfree.chart.plot.XYPlot;
import org.jfree.data.Range;

/** A plot in which a unit is equally long on both axes, whatever the figure's size. One axis shows more than it was asked to. */
final class PlanePlot extends XYPlot {
    private static final long serialVersionUID = 1L;

    @Override
    public void draw(Graphics2D graphics, Rectangle2D area, Point2D anchor, PlotState parent, PlotRenderingInfo info) {
        Range x = getDomainAxis().getRange();
        Range y = getRangeAxis().getRange();
        // The room for the labels depends on the ranges, so a second pass corrects the first.
        for (int pass = 0; pass < 2; pass++) {
            Rectangle2D inner = getInsets().createInsetRectangle(area);
            Rectangle2D data = calculateAxisSpace(graphics, inner).shrink(inner, null);
            double unit = Math.max(x.getLength() / data.getWidth(), y.getLength() / data.getHeight());
            if (unit > 0 && data.getWidth() > 0 && data.getHeight() > 0) {
                getDomainAxis().setRangeAboutValue(x.getCentralValue(), unit * data.getWidth());
                getRangeAxis().setRangeAboutValue(y.getCentralValue(), unit * data.getHeight());
            }
        }
        super.draw(graphics, area, anchor, parent, info);
        getDomainAxis().setRange(x);
        getRangeAxis().setRange(y);
    }
}
