package org.kronflow.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.output.Grid;
import org.kronflow.output.Summary;
import org.kronflow.report.Chart;
import org.kronflow.report.Figure;
import org.kronflow.report.Page;
import picocli.CommandLine.Option;

/** The options for pages and figures. */
final class ReportOptions {
    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a self-contained page of plots.")
    @Nullable
    Path report;

    @Option(names = "--figures", paramLabel = "FOLDER", description = "Write the same plots as files.")
    @Nullable
    Path figures;

    @Option(names = "--figure-format", paramLabel = "NAME", description = "svg (the default), pdf or png.")
    Figure.Format format = Figure.Format.SVG;

    @Option(names = "--figure-size", paramLabel = "WxH", description = "The figures' size in inches, such as 3.5x2.5.")
    @Nullable
    String size;

    boolean draws() {
        return report != null || figures != null;
    }

    private Figure.Size size() {
        return size == null ? Figure.Size.SCREEN : Figure.Size.parse(size);
    }

    /** Call when all other outputs have been added. */
    void prepare(Outputs outputs, Terminal terminal) {
        size();
        outputs.add("--report", report).addFolder(figures, format.extension(), terminal.inputs);
        if (draws() && terminal.speaks()) {
            Chart.requireFonts();
        }
    }

    /** Ends a page with the settings that reproduce it, and writes it and its figures. */
    void publish(Terminal terminal, Outputs outputs, Page page, List<Figure> drawn, Map<String, Object> settings) {
        if (!terminal.speaks()) {
            return;
        }
        List<List<Object>> rows = settings.entrySet().stream()
                .map(entry -> List.<Object>of(entry.getKey(), Summary.describe(entry.getValue())))
                .toList();
        Path file = report;
        Path folder = figures;
        if (file != null) {
            outputs.attempt(() -> page.heading("Figures")
                    .figures(drawn)
                    .heading("To reproduce this run")
                    .verbatim(terminal.command())
                    .table(new Grid(List.of("setting", "value"), rows))
                    .write(file));
        }
        if (folder != null) {
            drawn.forEach(figure -> outputs.attempt(() -> AtomicFile.write(
                    folder.resolve(figure.name() + "." + format.extension()),
                    out -> figure.write(out, format, size()))));
        }
    }
}
