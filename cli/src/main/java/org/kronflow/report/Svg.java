package org.kronflow.report;

import java.awt.Dimension;
import java.awt.geom.Rectangle2D;
import java.io.StringWriter;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.batik.svggen.SVGGeneratorContext;
import org.apache.batik.svggen.SVGGraphics2D;
import org.apache.batik.svggen.SVGGraphics2DIOException;
import org.jfree.chart.JFreeChart;

/** Turns a chart into SVG text that stands alone or inside a page. */
public final class Svg {
    private Svg() {}

    public static String of(JFreeChart chart, String name, int width, int height) {
        try {
            SVGGeneratorContext context = SVGGeneratorContext.createDefault(DocumentBuilderFactory.newDefaultInstance()
                    .newDocumentBuilder()
                    .newDocument());
            context.setComment(null);
            context.setPrecision(2);
            SVGGraphics2D graphics = new SVGGraphics2D(context, false);
            graphics.setSVGCanvasSize(new Dimension(width, height));
            chart.draw(graphics, new Rectangle2D.Double(0, 0, width, height));
            StringWriter out = new StringWriter();
            graphics.stream(out, false);
            String text = out.toString();
            // Ids must differ between the figures of one page.
            return text.substring(text.indexOf("<svg"))
                            .replaceFirst("<svg", "<svg viewBox=\"0 0 " + width + " " + height + "\"")
                            .replaceAll("(id=\"|url\\(#)", "$1" + name + "-")
                            .replaceAll("\\s*\\R\\s*", " ")
                            .replace(" >", ">")
                            .replaceAll("font-family=\"[^\"]*\"", "font-family=\"'DejaVu Sans', Verdana, sans-serif\"")
                    + "\n";
        } catch (ParserConfigurationException | SVGGraphics2DIOException e) {
            throw new IllegalStateException("cannot draw " + name, e);
        }
    }
}
