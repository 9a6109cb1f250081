package org.kronflow.solve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.kronflow.ReleasedRun;
import org.kronflow.problem.Family;

/** Checkpoints and iterates of the releases. */
class ReleasedCheckpointsTest {
    /** The argmins of fd96c70 were inexact, and here it shows. IterativeTest holds them to closed forms. */
    private static final String CORRECTED = "fd96c70 dual-subgradient.faulty.smooth";

    record Recording(String release, ReleasedRun run) {
        byte[] entry(String extension) throws IOException {
            try (ZipFile zip = new ZipFile("src/test/resources/released-" + release + ".zip")) {
                return zip.getInputStream(zip.getEntry(run.label() + extension)).readAllBytes();
            }
        }

        /** Line 0 holds the state that was saved, and line 1 the end of the resumed run. */
        void assertRecorded(int line, Result result) throws IOException {
            String text = new String(entry(".txt"), UTF_8).lines().toList().get(line);
            double[] recorded = Arrays.stream(text.replaceAll("[\\[\\]]", "").split(", ", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            // Error control turns a rounding error in its estimate into another step length.
            boolean adaptive =
                    List.of("dopri5", "rkc").contains(result.details().getOrDefault("integrator", ""));
            assertArrayEquals(recorded, ReleasedRun.digest(result), adaptive ? 1e-5 : 1e-8);
        }

        @Override
        public String toString() {
            return release + " " + run;
        }
    }

    static Stream<Recording> recordings() {
        return Stream.concat(
                ReleasedRun.first().stream().map(run -> new Recording("fd96c70", run)),
                ReleasedRun.second().stream().map(run -> new Recording("d3cbe9f", run)));
    }

    static Stream<Recording> namedMethods() {
        return recordings().filter(saved -> !saved.toString().matches(".* (auto|newton).*|" + CORRECTED));
    }

    @ParameterizedTest
    @MethodSource("recordings")
    void aCheckpointOpensWholeAndGoesOn(Recording saved, @TempDir Path folder) throws IOException {
        ReleasedRun run = saved.run;
        Options options = run.options().withMaxSteps(ReleasedRun.ENDS_AT);
        Path file = Files.write(folder.resolve("state"), saved.entry(".checkpoint"));
        try (Solver solver = new Solver(run.problem(), options)) {
            solver.resume(file);
            saved.assertRecorded(0, solver.result());
            if (saved.toString().equals(CORRECTED)) {
                Result whole = Solver.solve(run.problem(), options);
                assertArrayEquals(ReleasedRun.digest(whole), ReleasedRun.digest(solver.solve()), 1e-8);
            } else if (solver.result().algorithm().matches("barrier-newton|central")) {
                assertEndsAtTheOptimum(run, file);
            } else {
                saved.assertRecorded(1, solver.solve());
            }
        }
    }

    /** Newton's method takes a path of its own from the saved point. */
    private static void assertEndsAtTheOptimum(ReleasedRun run, Path file) {
        try (Solver solver = new Solver(run.problem(), run.options().withTolerance(1e-6))) {
            solver.resume(file);
            Result result = solver.solve();
            String splitting = run.problem().family() == Family.PARTITIONED ? "halpern-admm" : "halpern-pdhg";
            double optimum = Solver.solve(run.problem(), Options.defaults().withAlgorithm(splitting))
                    .objective();
            assertEquals(Status.CONVERGED, result.status());
            assertEquals(optimum, result.objective(), 1e-5 * Math.max(1, Math.abs(optimum)));
        }
    }

    @ParameterizedTest
    @MethodSource("namedMethods")
    void namedMethodsKeepTheirIterates(Recording saved) throws IOException {
        saved.assertRecorded(
                1, Solver.solve(saved.run.problem(), saved.run.options().withMaxSteps(ReleasedRun.ENDS_AT)));
    }
}
