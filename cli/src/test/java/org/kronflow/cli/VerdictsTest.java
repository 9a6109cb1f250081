package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.kronflow.Cli;

/** Data as it was measured, and programs from public collections. */
class VerdictsTest {
    private static final Path CASES = Path.of("src/test/resources/verdicts");

    static Stream<String> cases() throws IOException {
        try (Stream<Path> files = Files.list(CASES)) {
            return Stream.concat(
                    files.map(file -> file.getFileName().toString()).sorted().toList().stream(),
                    Stream.of("raw-housing.yaml", "raw-longley.yaml", "raw-pima.yaml"));
        }
    }

    private static Path file(String name) {
        return name.startsWith("raw") ? Cli.shared("cases/verdicts/" + name) : CASES.resolve(name);
    }

    private static String[] expected(String name) throws IOException {
        return Files.readAllLines(file(name)).getFirst().split(" ", -1);
    }

    @ParameterizedTest
    @MethodSource("cases")
    void autoEndsAsTheFirstLineSays(String name) throws IOException {
        Cli run = Cli.run("solve --json --max-steps", name.startsWith("raw") ? 1000 : 20_000, file(name));
        switch (expected(name)[1]) {
            case "converged" -> run.assertOptimum(Double.parseDouble(expected(name)[2]));
            case "infeasible" -> assertEquals(List.of(4, "infeasible"), List.of(run.code(), run.at("status")));
            default ->
                assertEquals(
                        List.of("diverged", true, List.of(0.0, 1.0)),
                        List.of(run.at("status"), run.at("unbounded"), run.at("direction")));
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void noOtherMethodConvergesToAWrongAnswer(String name) throws IOException {
        boolean allocation = Files.readString(file(name)).contains("problem: allocation");
        for (String method : allocation
                ? List.of("halpern-pdhg", "tracking-admm", "allocation-flow")
                : List.of("halpern-pdhg", "admm", "nids", "extra")) {
            Cli run = Cli.run("solve --json --max-steps 600 --algorithm", method, file(name));
            if (run.code() == 0) {
                assertEquals("converged", expected(name)[1], method);
                run.assertOptimum(Double.parseDouble(expected(name)[2]));
            } else {
                assertTrue(!run.at("status").equals("infeasible") || expected(name)[1].equals("infeasible"), method);
            }
        }
    }

    @Test
    void aSlowMethodBlamesTheConditioning() {
        Cli run = Cli.run("solve --json --max-steps 500 --algorithm nids", file("line-fit-on-years.yaml"));
        assertEquals("limit", run.at("status"));
        assertTrue(run.at("message").toString().matches(".*ill-conditioned.*use auto"), run.out());
        assertTrue(run.number("residuals", "gap") > 1);
    }

    @ParameterizedTest
    @CsvSource({
        "blend, -30.812149846",
        "share2b, -415.732240741",
        "cvxqp1_s, 11590.718120",
        "qadlittl, 480318.8586",
        "qscagr7, 26865948.589",
        "qshare1b, 720078.31815"
    })
    void programs(String name, double cost) {
        Cli.run("solve --json --max-steps 3000", Cli.shared("data/programs/" + name + ".json"))
                .assertOptimum(cost);
    }
}
