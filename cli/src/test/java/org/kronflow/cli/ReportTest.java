package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.awt.Graphics2D;
import java.awt.geom.Rectangle2D;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.annotations.XYLineAnnotation;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.PlotRenderingInfo;
import org.jfree.chart.plot.XYPlot;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Cli;
import org.kronflow.io.Loaded;
import org.kronflow.io.Loading;
import org.kronflow.io.ProblemFile;
import org.kronflow.output.Trace;
import org.kronflow.report.Figure;
import org.kronflow.report.Trajectories;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** Reports and figures as their readers see them. */
class ReportTest {
    @TempDir
    Path folder;

    @Test
    void aBrowserDrawsEveryFigureAndRunsNoNameAsCode() throws IOException {
        Cli.needProgram("chromium");
        String name = "<img/src=x/onerror=document.title='run'>";
        Files.writeString(folder.resolve("edges.csv"), "from,to\n" + name + ",b\nb,c\n");
        Path problem = Files.writeString(
                folder.resolve("p.yaml"),
                "problem: consensus\ngraph: {file: edges.csv}\nagents: [{count: 3, dimension: 2, cost: sumsq(x - 2), ball: 1}]\n");
        Path page = folder.resolve("report.html");
        Cli.run("solve", problem, "--report", page);
        Files.writeString(
                page,
                "<script>onload = () => document.title += '|drawn ' + [...document.querySelectorAll('figure svg')].filter(svg => svg.getBBox().width > 300).length + ' of ' + document.querySelectorAll('figure').length</script>",
                StandardOpenOption.APPEND);
        List<String> command = new ArrayList<>(List.of(
                "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync --dump-dom"
                        .split(" ", -1)));
        if (System.getProperty("user.name").equals("root")) {
            command.add("--no-sandbox");
        }
        command.addAll(List.of(
                "--user-data-dir=" + folder.resolve("profile"), page.toUri().toString()));
        String document = Cli.await(new ProcessBuilder(command).start()).out();
        assertTrue(
                document.contains("<title>Kronflow: p.yaml|drawn 9 of 9</title>"),
                document.substring(0, Math.min(1500, document.length())));
        assertTrue(document.contains("agent &lt;img") && !document.contains("<img"));
    }

    @Test
    void aMachineWithoutFontsIsToldBeforeTheSolve() throws IOException {
        Cli.need(System.getProperty("os.name").equals("Linux"), "fontconfig decides only on Linux");
        ProcessBuilder builder =
                Cli.process("", "solve", Cli.example("dispatch.yaml"), "--report", folder.resolve("r.html"));
        builder.environment()
                .put(
                        "FONTCONFIG_FILE",
                        Files.writeString(folder.resolve("fonts.conf"), "<fontconfig></fontconfig>")
                                .toString());
        builder.command().add(1, "-Duser.home=" + folder);
        Cli.await(builder.start()).assertRefused("fonts-dejavu-core");
    }

    @Test
    void aGridIsDrawnAndLabelledInItsUnits() throws IOException {
        Cli.run("solve --model dc-opf", Cli.example("five-bus.m"), "--figures", folder);
        assertTrue(Files.readString(folder.resolve("grid.svg")).contains("thick lines are at a limit"));
        assertEquals(
                "output, MW",
                trajectories("five-bus.m")
                        .getFirst()
                        .chart()
                        .getXYPlot()
                        .getRangeAxis()
                        .getLabel());
    }

    private static List<Figure> trajectories(String example) {
        Loaded loaded = ProblemFile.read(Cli.example(example), Loading.QUIET);
        Trace trace = new Trace(loaded, true, null, _ -> {});
        try (Solver solver = new Solver(
                loaded.problem(),
                Options.defaults()
                        .withAlgorithm("tracking-admm")
                        .withMaxSteps(20)
                        .withObserver(trace))) {
            solver.solve();
            return Trajectories.of(loaded, trace, solver);
        }
    }

    @ParameterizedTest
    @CsvSource({"800, 300", "300, 500"})
    void pathsHaveEqualAxesAtAnySize(int width, int height) {
        JFreeChart chart = trajectories("two-resources.yaml").getLast().chart();
        List<Double> lengths = new ArrayList<>();
        chart.getXYPlot().addAnnotation(new XYLineAnnotation(0, 0, 0, 0) {
            private static final long serialVersionUID = 1L;

            @Override
            public void draw(
                    Graphics2D graphics,
                    XYPlot plot,
                    Rectangle2D area,
                    ValueAxis x,
                    ValueAxis y,
                    int index,
                    PlotRenderingInfo info) {
                lengths.addAll(List.of(
                        x.getRange().getLength() / area.getWidth(), y.getRange().getLength() / area.getHeight()));
            }
        });
        chart.createBufferedImage(width, height);
        assertEquals(1, lengths.getFirst() / lengths.getLast(), 0.02);
    }
}
