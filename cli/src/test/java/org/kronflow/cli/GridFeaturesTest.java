package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Cli;

/** Parts of a case that change MATPOWER's answer, on two buses whose optimum can be worked out by hand. */
class GridFeaturesTest {
    @TempDir
    Path folder;

    /** Power costs 10 at the first bus and 30 at the second, which needs 100 MW. The line carries 1000 MW per radian. */
    private Cli solve(String changes) throws IOException {
        Path file = Files.writeString(folder.resolve("two.m"), """
                function mpc = two
                mpc.version = '2';
                mpc.baseMVA = 100;
                mpc.bus = [1 3 0 0 0 0 1 1 0; 2 2 100 0 0 0 1 1 -2];
                mpc.gen = [1 0 0 9 -9 1 100 1 200 0; 2 0 0 9 -9 1 100 1 200 0];
                mpc.branch = [1 2 0 0.1 0 40 0 0 0 0 1 -360 360];
                mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 30 0];
                """ + changes + "\n");
        return Cli.run("solve --json --model dc-opf --dc-lines", file);
    }

    @Test
    void dcLinesHaveCostsAndReverseLimits() throws IOException {
        // The link carries p at the cost p^2 / 2, until that costs the 20 that it saves.
        Cli costed = solve("""
                mpc.dcline = [2 1 0 0 0 0 0 1 1 0 80 0 0 0 0 0 0; 1 2 1 0 0 0 0 1 1 0 80 0 0 0 0 0 0];
                mpc.dclinecost = [2 0 0 3 0 0 0; 2 0 0 3 0.5 0 0];""").assertOptimum(600 + 1200 + 200);
        assertEquals(2, ((List<?>) costed.at("busPrices")).size());
        assertEquals(2, ((List<?>) costed.at("x")).size());
        // The to end gives at most 20, and the from end gets (20 - 1) / 0.95 of it.
        solve("mpc.dcline = [2 1 1 0 0 0 0 1 1 -20 80 0 0 0 0 1 0.05];").assertOptimum(600 + 1200);
    }

    @Test
    void everyReferenceBusKeepsItsAngle() throws IOException {
        Cli run = solve("mpc.bus(2, 2) = 3;").assertOptimum(3000 - 20 * 1000 * Math.toRadians(2));
        assertTrue(run.err().contains("several reference buses"), run.err());
    }

    @Test
    void onlyVersionTwoHasAngleLimits() throws IOException {
        String narrow = "mpc.branch(1, 12:13) = [-1 1];";
        solve(narrow).assertOptimum(3000 - 20 * 1000 * Math.toRadians(1));
        solve(narrow + "mpc.version = '1';").assertOptimum(2200);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "mpc.A = sparse(1, 3, 1, 1, 4);|mpc.A",
                "mpc.N = [1 0 0 0];|mpc.N",
                "mpc.reserves.req = 10;|mpc.reserves",
                "mpc.baseMVA = round(50.2);|mpc.baseMVA"
            })
    void whatIsIgnoredIsNamed(String statement, String name) throws IOException {
        assertTrue(solve(statement).err().contains(name + " is ignored"));
    }

    @Test
    void matFilesAreReadOrRefused() throws IOException {
        Path damaged = Files.writeString(folder.resolve("damaged.mat"), "MATLAB 5.0 MAT-file");
        assertTrue(Cli.run("solve", damaged).err().contains("damaged.mat: is damaged"));
        Cli.run("solve --json --model dc-opf", Cli.shared("cases/inputs/case.mat"))
                .assertOptimum(2200);
    }
}
