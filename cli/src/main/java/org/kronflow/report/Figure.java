package org.kronflow.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import de.rototor.pdfbox.graphics2d.PdfBoxGraphics2D;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;
import javax.imageio.IIOImage;
import javax.imageio.ImageIO;
import javax.imageio.ImageTypeSpecifier;
import javax.imageio.ImageWriter;
import javax.imageio.metadata.IIOMetadata;
import javax.imageio.metadata.IIOMetadataNode;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;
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
    private static final double METRES_PER_INCH = 0.0254;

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
        Rectangle area = Size.SCREEN.area();
        Runnable undo = Fitting.fit(chart, area);
        String svg = Svg.of(chart, name, area.width, area.height);
        undo.run();
        return svg;
    }

    public void write(OutputStream out, Format format, Size size) throws IOException {
        chart.getTitle().setVisible(!size.forPrint);
        Rectangle area = size.area();
        Runnable undo = Fitting.fit(chart, area);
        switch (format) {
            case SVG ->
                out.write(inInches(Svg.of(chart, name, area.width, area.height), size)
                        .getBytes(UTF_8));
            case PNG -> png(out, size);
            case PDF -> pdf(out, size);
        }
        undo.run();
        chart.getTitle().setVisible(true);
    }

    private void png(OutputStream out, Size size) throws IOException {
        BufferedImage image = chart.createBufferedImage(
                (int) Math.round(size.width * DOTS_PER_INCH),
                (int) Math.round(size.height * DOTS_PER_INCH),
                size.area().width,
                size.area().height,
                null);
        IIOMetadataNode resolution = new IIOMetadataNode("pHYs");
        String dotsPerMetre = Long.toString(Math.round(DOTS_PER_INCH / METRES_PER_INCH));
        resolution.setAttribute("pixelsPerUnitXAxis", dotsPerMetre);
        resolution.setAttribute("pixelsPerUnitYAxis", dotsPerMetre);
        resolution.setAttribute("unitSpecifier", "meter");
        IIOMetadataNode root = new IIOMetadataNode("javax_imageio_png_1.0");
        root.appendChild(resolution);
        ImageWriter writer = ImageIO.getImageWritersByFormatName("png").next();
        IIOMetadata metadata = writer.getDefaultImageMetadata(new ImageTypeSpecifier(image), null);
        metadata.mergeTree(root.getNodeName(), root);
        try (ImageOutputStream stream = new MemoryCacheImageOutputStream(out)) {
            writer.setOutput(stream);
            writer.write(new IIOImage(image, null, metadata));
        } finally {
            writer.dispose();
        }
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
