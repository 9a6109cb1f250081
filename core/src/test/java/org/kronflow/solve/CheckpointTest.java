package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.tile.Impairments;

class CheckpointTest {
    private static final Problem PROBLEM = Fixtures.of(Family.CONSENSUS, Graphs.torus(40, 33), false);

    @Test
    void aStoreOfAnotherNameIsRefused(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("state");
        Options options =
                Options.defaults().withAlgorithm("nids").withMaxSteps(3).withCheckpoint(file, 1e9);
        Solver.solve(PROBLEM, options);
        ByteBuffer bytes = ByteBuffer.wrap(Files.readString(file, StandardCharsets.ISO_8859_1)
                .replace("removed", "renamed")
                .getBytes(StandardCharsets.ISO_8859_1));
        CRC32C sum = new CRC32C();
        sum.update(bytes.array(), 0, bytes.limit() - 4);
        Files.write(file, bytes.putInt(bytes.limit() - 4, (int) sum.getValue()).array());
        try (Solver solver = new Solver(PROBLEM, options)) {
            assertTrue(assertThrows(InputException.class, () -> solver.resume(file))
                    .getMessage()
                    .contains("another kind of state"));
        }
    }

    @Test
    void heldMessagesOfALossyLinkResume(@TempDir Path folder) {
        Path file = folder.resolve("state");
        Options options = Options.defaults()
                .withAlgorithm("gradient-tracking")
                .withImpairments(new Impairments(0.4, 0, 0, 0, 1))
                .withTolerance(0)
                .withMaxSteps(20);
        Solver.solve(PROBLEM, options.withMaxSteps(9).withCheckpoint(file, 1e9));
        try (Solver solver = new Solver(PROBLEM, options)) {
            solver.resume(file);
            assertArrayEquals(Fixtures.flat(Solver.solve(PROBLEM, options)), Fixtures.flat(solver.solve()));
        }
    }
}
