package org.kronflow.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.NumberFormat;
import java.util.List;
import java.util.stream.Stream;
import javax.imageio.ImageIO;
import org.jfree.chart.axis.LogAxis;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Cli;
import org.kronflow.output.Grid;

/** Figures and tables as they go into a paper. */
class PrintTest {
    private static Figure crowded() {
        Chart chart = new Chart("rounds", true, "relative gap to the reference objective", true);
        for (int k = 0; k < 5; k++) {
            chart.line("gradient-tracking " + k, k, new double[] {1, 1e4}, new double[] {1, Math.pow(10, -k)});
        }
        return chart.draw("gap", "Gap");
    }

    @ParameterizedTest
    @ValueSource(strings = {"3.5x2.5", "2.5x2", "7x3"})
    void noTextLeavesThePage(String inches) throws IOException {
        ByteArrayOutputStream png = new ByteArrayOutputStream();
        crowded().write(png, Figure.Format.PNG, Figure.Size.parse(inches));
        BufferedImage image = ImageIO.read(new ByteArrayInputStream(png.toByteArray()));
        for (int x = 0; x < image.getWidth(); x++) {
            for (int y = 0; y < image.getHeight(); y++) {
                // Nothing is drawn in the top margin, where a long label would run out, nor on any edge.
                if (y < 6 || x == 0 || x == image.getWidth() - 1 || y == image.getHeight() - 1) {
                    assertEquals(-1, image.getRGB(x, y), "ink at " + x + ", " + y);
                }
            }
        }
        String bytes = png.toString(StandardCharsets.ISO_8859_1);
        assertEquals(11_811, ByteBuffer.wrap(png.toByteArray()).getInt(bytes.indexOf("pHYs") + 4), "dots per metre");
    }

    @Test
    void aLogAxisHasOneNotation() {
        NumberFormat labels = ((LogAxis) crowded().chart().getXYPlot().getRangeAxis()).getNumberFormatOverride();
        assertEquals(
                List.of("1e0", "1e-2", "1e-3"),
                Stream.of(1, 0.01, 0.001).map(labels::format).toList());
    }

    @Test
    void theTableCompiles(@TempDir Path folder) throws IOException {
        String table = new Grid(
                        List.of("name", "unused", "rounds"),
                        List.of(List.of("[a] <b>", Double.NaN, 1.0), List.of("*c_1 & 5%", Double.NaN, 2.0)))
                .latex();
        assertFalse(table.contains("unused") || table.contains("<") || table.contains("\n*"), table);
        Cli.needProgram("pdflatex");
        Files.writeString(
                folder.resolve("t.tex"),
                "\\documentclass{article}\\begin{document}\n" + table.replace("\\hline\n", "") + "\\end{document}\n");
        Cli run = Cli.await(new ProcessBuilder("pdflatex", "-halt-on-error", "t.tex")
                .directory(folder.toFile())
                .start());
        assertEquals(0, run.code(), run.out());
    }
}
