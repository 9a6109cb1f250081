package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Cli;
import org.kronflow.output.Grid;

class CommandsTest {
    private static final Path DISPATCH = Cli.example("dispatch.yaml");

    @TempDir
    Path folder;

    @Test
    void theResultHasItsFixedFields() throws IOException {
        Path out = folder.resolve("result.json");
        Path trace = folder.resolve("trace.csv");
        Cli run = Cli.run(
                "solve --json --algorithm allocation-flow --until 0.75 --tol 0 --out", out, "--trace", trace, DISPATCH);
        assertEquals(3, run.code());
        assertTrue(((Map<?, ?>) run.at())
                .keySet()
                .containsAll(List.of(
                        "format",
                        "status",
                        "algorithm",
                        "objective",
                        "x",
                        "price",
                        "residuals",
                        "steps",
                        "time",
                        "seconds",
                        "kernel",
                        "threads")));
        assertEquals(
                List.of(1, "limit", 0.75, 1),
                List.of(run.at("format"), run.at("status"), run.at("time"), run.at("threads")));
        assertTrue(run.at("kernel").toString().startsWith("vector-"));
        assertEquals(run.out(), Files.readString(out));
        assertTrue(Files.readAllLines(trace).getLast().startsWith(run.at("steps") + ",0.75,"));
    }

    @Test
    void aBlowUpIsStillJson() {
        Cli run = Cli.run("solve --json --algorithm allocation-flow --integrator euler --step 50 --tol 0", DISPATCH);
        assertEquals(4, run.code());
        assertEquals("diverged", run.at("status"));
        assertNull(run.at("residuals", "stationarity"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
--algorithm alocation-flow | did you mean 'allocation-flow'?
--algorithm dgd | does not solve allocation problems
--algorithm allocation-flow --param k4=1 | unknown parameter 'k4'
--algorithm allocation-flow --param k1=abc | k1 needs a finite number
--algorithm allocation-flow --param w0=1,2 | takes one value or 4
--integrator rk5 | did you mean
--step -1 | must be a positive
--tol NaN | must be finite
--loss 2 | probability
--threads 0 | threads must be
--max-stepz 4 | --max-steps
--out /no/such/folder/r.json | does not exist
--checkpoint-every 5 | needs --checkpoint
""")
    void badOptionsAreExplained(String options, String message) {
        Cli.run("solve", DISPATCH, options).assertRefused(message);
    }

    @Test
    void anOutputNeverReplacesTheProblem() {
        Cli.run("solve", DISPATCH, "--out", DISPATCH).assertRefused("already the problem file");
    }

    @Test
    void helpListsTheCommandsAndTheMethods() {
        assertTrue(Cli.run("--help").out().contains("compare"));
        assertTrue(Cli.run("solve --help").out().contains("gossip"));
        Cli.run().assertRefused("solve");
    }

    @Test
    void checkGivesTheGainBounds() {
        Cli run = Cli.run("check --json --algorithm allocation-flow --param k2=24", DISPATCH);
        assertEquals(1, run.number("graph", "lambda2"), 1e-9);
        assertEquals(2, run.number("graph", "norm"), 1e-9);
        assertTrue(
                run.out().contains("\"holds\",\"detail\":\"k1 = 5 against 4 ")
                        && run.out().contains("\"fails\",\"detail\":\"k2 = 24 against 25 "),
                run.out());
        String gains = " --param k1=" + run.number("methods", 0, "suggested", "k1") + " --param k2="
                + run.number("methods", 0, "suggested", "k2");
        assertEquals(
                List.of(),
                Cli.run("solve --json --algorithm allocation-flow" + gains, DISPATCH)
                        .assertOptimum(5670.928571429)
                        .at("warnings"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
switching.yaml | holds    strongly connected union
inequalities.yaml | holds    weight-balanced graph
two-resources.yaml | unknown  convex costs
elastic-net.json | derived delta from 0.1 to 0.1
double-well.yaml | holds    Theorem 4 with V = 1
tridiagonal.yaml | holds    Theorems 3 and 5
five-bus.m | fails    strictly convex costs
""")
    void checkCoversEveryFamily(String example, String line) {
        assertTrue(Cli.run("check", Cli.example(example)).out().contains(line));
    }

    @Test
    void compareHasAReferenceForAGlobalProblem() {
        Cli run = Cli.run(
                "compare --json --algorithms coupled-minimizers --sweep gamma=200", Cli.example("double-well.yaml"));
        assertEquals(49.941106689 / 21.667668592 - 1, run.number(0, "referenceGap"), 1e-7);
    }

    @Test
    void compareGoesOnPastADivergentMethod() throws IOException {
        Path csv = folder.resolve("table.csv");
        Path latex = folder.resolve("table.tex");
        Cli run = Cli.run(
                "compare --json --algorithms extra,nids --sweep step=50,0.1 --repeats 2 --csv",
                csv,
                "--latex",
                latex,
                Cli.example("logistic.yaml"),
                "--max-steps 3000");
        assertEquals(0, run.code());
        assertEquals(8, ((List<?>) run.at()).size());
        assertEquals(List.of("diverged", "converged"), List.of(run.at(0, "status"), run.at(7, "status")));
        assertTrue(run.number(7, "referenceGap") < 1e-5);
        assertTrue(Files.readString(csv).startsWith("algorithm,status,gap,gap_min,gap_max,"));
        assertTrue(Files.readString(latex).contains("nids step=0.1 & converged"));
    }

    @Test
    void aReportStandsAloneAndKeepsTextAsText() throws Exception {
        Path problem = Files.copy(Cli.example("two-resources.yaml"), folder.resolve("<b>&.yaml"));
        Path report = folder.resolve("report.html");
        assertEquals(
                0,
                Cli.run("solve", problem, "--report", report, "--figures", folder)
                        .code());
        String html = Files.readString(report);
        assertTrue(html.contains("&lt;b&gt;&amp;.yaml")
                && !html.contains("<b>")
                && !html.contains(" src=")
                && !html.contains("href=\"http"));
        for (String figure : List.of(
                "residuals-rounds", "residuals-messages", "residuals-seconds", "trajectories-0", "paths", "graph")) {
            assertTrue(html.contains("id=\"" + figure + "\""));
            assertEquals(
                    "svg",
                    DocumentBuilderFactory.newDefaultInstance()
                            .newDocumentBuilder()
                            .parse(folder.resolve(figure + ".svg").toFile())
                            .getDocumentElement()
                            .getTagName());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "--max-steps 0",
                "--algorithm allocation-flow --integrator euler --step 50",
                "--algorithm allocation-flow --tol 0 --max-steps 1e6"
            })
    void reportsOfOddRunsAreDrawnAndBounded(String options) throws IOException {
        Path report = folder.resolve("report.html");
        assertTrue(Cli.run("solve", DISPATCH, options, "--report", report).code() >= 3);
        assertTrue(Files.size(report) < 1_000_000);
    }

    @Test
    void aSpreadsheetDoesNotRunText() throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        new Grid(List.of("a", "b"), List.of(List.of("=1+1", -2.5))).csv(out);
        assertEquals("a,b\n'=1+1,-2.5\n", out.toString(UTF_8));
    }

    /** The fixture was written at step 60 of this command. */
    @Test
    void aCheckpointOfFormatOneResumes() {
        String command = "solve --json --algorithm allocation-flow";
        Cli resumed = Cli.run(command, DISPATCH, "--resume", Path.of("src/test/resources/format-1.checkpoint"))
                .assertOptimum(5670.928571429);
        List<?> whole = (List<?>) Cli.run(command, DISPATCH).at("x");
        // The first steps were rounded as the writing version rounded them.
        for (int agent = 0; agent < whole.size(); agent++) {
            assertEquals(
                    (Double) ((List<?>) whole.get(agent)).getFirst(),
                    (Double) ((List<?>) ((List<?>) resumed.at("x")).get(agent)).getFirst(),
                    1e-12);
        }
    }
}
