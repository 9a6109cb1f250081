package org.kronflow.solve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.kronflow.ReleasedRun;

/** Checkpoints and iterates of commit fd96c70. */
class ReleasedCheckpointsTest {
    private static final String ARCHIVE = "src/test/resources/released-fd96c70.zip";

    /** That release's argmins were inexact, and here it shows. IterativeTest holds them to closed forms. */
    private static final String CORRECTED = "dual-subgradient.faulty.smooth";

    static List<ReleasedRun> runs() {
        return ReleasedRun.all();
    }

    static List<ReleasedRun> namedRuns() {
        return runs().stream()
                .filter(run -> !run.label().startsWith("auto") && !run.label().equals(CORRECTED))
                .toList();
    }

    private static byte[] entry(String name) throws IOException {
        try (ZipFile zip = new ZipFile(ARCHIVE)) {
            return zip.getInputStream(zip.getEntry(name)).readAllBytes();
        }
    }

    /** Line 0 holds the state that was saved, and line 1 the end of the resumed run. */
    private static void assertRecorded(ReleasedRun run, int line, Result result) throws IOException {
        String text =
                new String(entry(run.label() + ".txt"), UTF_8).lines().toList().get(line);
        double[] recorded = Arrays.stream(text.replaceAll("[\\[\\]]", "").split(", ", -1))
                .mapToDouble(Double::parseDouble)
                .toArray();
        // Error control turns a rounding error in its estimate into another step length.
        boolean adaptive = List.of("dopri5", "rkc").contains(result.details().getOrDefault("integrator", ""));
        assertArrayEquals(recorded, ReleasedRun.digest(result), adaptive ? 1e-5 : 1e-8);
    }

    @ParameterizedTest
    @MethodSource("runs")
    void aCheckpointOpensWholeAndGoesOn(ReleasedRun run, @TempDir Path folder) throws IOException {
        try (Solver solver = new Solver(run.problem(), run.options().withMaxSteps(ReleasedRun.ENDS_AT))) {
            solver.resume(Files.write(folder.resolve("state"), entry(run.label() + ".checkpoint")));
            assertRecorded(run, 0, solver.result());
            if (run.label().equals(CORRECTED)) {
                Result whole = Solver.solve(run.problem(), run.options().withMaxSteps(ReleasedRun.ENDS_AT));
                assertArrayEquals(ReleasedRun.digest(whole), ReleasedRun.digest(solver.solve()), 1e-8);
            } else {
                assertRecorded(run, 1, solver.solve());
            }
        }
    }

    @ParameterizedTest
    @MethodSource("namedRuns")
    void namedMethodsKeepTheirIterates(ReleasedRun run) throws IOException {
        assertRecorded(run, 1, Solver.solve(run.problem(), run.options().withMaxSteps(ReleasedRun.ENDS_AT)));
    }
}
