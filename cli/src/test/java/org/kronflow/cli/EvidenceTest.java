package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Cli;

/** Problems on which a large or steep part can hide a small one, and the options of the reference. */
class EvidenceTest {
    private static Path own(String name) {
        return Path.of("src/test/resources/evidence", name);
    }

    @ParameterizedTest
    @CsvSource({
        "steep-1001.yaml, '', 2",
        "ridge-on-timestamps.yaml, '', 47.442451186",
        "norm-squared.yaml, --algorithm gradient-tracking, 10",
        "entropy-at-zero.yaml, '', 2.772588722",
        "vehicles-150-96.yaml, '', 1102.8750805",
        "simplex-999.yaml, '', 8.670037745",
        "day-with-storage.json, '', 3354510.6175"
    })
    void aBoundBacksTheOptimum(String name, String options, double cost) {
        assertEquals(
                "bound",
                Cli.run("solve --json", options, own(name)).assertOptimum(cost).at("evidence"));
    }

    @ParameterizedTest
    @CsvSource({"partitioned-conflict.yaml, '', contradict", "overloaded-line.m, --model dc-opf, branch 2"})
    void aSmallConflictIsProved(String name, String options, String words) {
        Cli run = Cli.run("solve --json", options, own(name));
        assertEquals(List.of("infeasible", "certificate"), List.of(run.at("status"), run.at("evidence")));
        assertTrue(run.at("message").toString().contains(words), run.out());
    }

    @Test
    void aSmallIslandIsServed() {
        Cli run = Cli.run("solve --json --model dc-opf", own("small-island.m"));
        assertEquals(0.05, run.number("x", 1, 0), 1e-6);
        assertEquals(30, run.number("busPrices", 3), 1e-3);
    }

    @Test
    void eachShuffledSplitHasItsOwnReference() {
        Cli run = Cli.run(
                "compare --json --algorithms auto --repeats 3", Cli.shared("cases/evidence/shuffled-rows.yaml"));
        IntStream.range(0, 3).forEach(seed -> assertEquals(0, run.number(seed, "suboptimality"), 1e-5));
    }

    @Test
    void aReferenceThatNobodyAskedForMustBeQuick() {
        Cli slow = Cli.run(
                "solve --json --algorithm dgd --step 0.002 --max-steps 50",
                Cli.shared("cases/evidence/relu-network.yaml"));
        assertNull(slow.at("suboptimality"));
        assertTrue(slow.err().contains("--reference"), slow.err());
        String quick = "solve --json --algorithm dgd --max-steps 3";
        assertTrue(Cli.run(quick, own("norm-squared.yaml")).number("seconds", "judge") > 0);
        assertTrue(Cli.run(quick, own("norm-squared.yaml")).number("distance") > 0);
        assertNull(Cli.run(quick, "--reference never", own("norm-squared.yaml")).at("distance"));
        assertEquals(
                0,
                Cli.run("solve --json --reference always", own("norm-squared.yaml"))
                        .number("distance"),
                1e-6);
    }

    @Test
    void aFailedReferenceIsNeverANumber() {
        Cli run = Cli.run("compare --algorithms auto", own("partitioned-conflict.yaml"));
        assertTrue(run.out().contains("reference objective not known"), run.out());
    }

    @Test
    void aFileMayGiveItsSolution(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(
                folder.resolve("known.yaml"), Files.readString(own("norm-squared.yaml")) + "solution: [1, 2]\n");
        Cli run = Cli.run("solve --json --algorithm extra", file);
        assertEquals("solution", run.at("evidence"));
        assertEquals(0, run.number("distance"), 3e-6);
        Cli.run("solve", Files.writeString(file, Files.readString(file).replace("[1, 2]", "[1, 2, 3]")))
                .assertRefused("line 7", "3 components");
    }
}
