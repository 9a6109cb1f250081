package org.kronflow.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import java.awt.Rectangle;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.jfree.chart.JFreeChart;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.Numbers;

/** A drawing. The name serves as its file name. */
public record Figure(String name, String caption, JFreeChart chart) {
    private static final int DOTS_PER_INCH = 300;

    /** The kinds of file. */
    public enum Format {
        SVG,
        PDF,
        PNG;

        public String extension() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    /** In inches. A figure for print has no title, which its caption in the paper replaces. */
    public record Size(double width, double height, boolean forPrint) {
        /** Units of a drawing to the inch. At this scale its letters print at about eight points. */
        private static final int UNITS = 112;

        public static final Size SCREEN = new Size(560.0 / UNITS, 400.0 / UNITS, false);

        public static Size parse(String text) {
            double[] sides = Stream.of(text.split("[xX×]", -1))
                    .mapToDouble(Numbers::parse)
                    .toArray();
            if (sides.length != 2 || !Arrays.stream(sides).allMatch(side -> side >= 1 && side <= 30)) {
                throw new InputException(
                        "--figure-size takes a width and a height from 1 to 30 inches, such as 3.5x2.5, not "
                                + Text.quote(text));
            }
            return new Size(sides[0], sides[1], true);
        }

        Rectangle area() {
            return new Rectangle((int) Math.round(width * UNITS), (int) Math.round(height * UNITS));
        }
    }

    public String svg() {
        return Svg.of(chart, name, Size.SCREEN.area().width, Size.SCREEN.area().height);
    }

    public void write(OutputStream out, Format format, Size size) throws IOException {
        chart.getTitle().setVisible(!size.forPrint);
        Rectangle area = size.area();
        switch (format) {
            case SVG ->
                out.write(inInches(Svg.of(chart, name, area.width, area.height), size)
                        .getBytes(UTF_8));
            case PNG ->
                ImageIO.write(
                        chart.createBufferedImage(
                                (int) Math.round(size.width * DOTS_PER_INCH),
                                (int) Math.round(size.height * DOTS_PER_INCH),
                                area.width,
                                area.height,
                                null),
                        "png",
                        out);
            case PDF -> pdf(out, size);
        }
        chart.getTitle().setVisible(true);
    }

    private static String inInches(String svg, Size size) {
        return !size.forPrint
                ? svg
                : svg.replaceFirst(" width=\"\\d+\"", " width=\"" + Text.number(size.width) + "in\"")
                        .replaceFirst(" height=\"\\d+\"", " height=\"" + Text.number(size.height) + "in\"");
    }

    /** Letters are drawn as outlines, so there is no font for a publisher to miss. */
    private void pdf(OutputStream out, Size size) throws IOException {
        try (PDDocument document = new PDDocument()) {
            PDPage page = new PDPage(new PDRectangle((float) (72 * size.width), (float) (72 * size.height)));
            document.addPage(page);
            PdfBoxGraphics2D graphics = new PdfBoxGraphics2D(document, page.getMediaBox());
            graphics.scale(72.0 / Size.UNITS, 72.0 / Size.UNITS);
            chart.draw(graphics, size.area());
            graphics.dispose();
            try (PDPageContentStream content = new PDPageContentStream(document, page)) {
                content.drawForm(graphics.getXFormObject());
            }
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            document.save(bytes);
            bytes.writeTo(out);
        }
    }
}
