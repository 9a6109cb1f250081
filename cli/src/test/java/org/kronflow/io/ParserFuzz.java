package org.kronflow.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.zip.CRC32C;
import org.kronflow.InputException;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** Jazzer's target. An input's first byte chooses the parser, and only a clear refusal may come of the rest. */
public final class ParserFuzz {
    static final List<String> KINDS = List.of(
            "formula",
            "method.yaml",
            "case.m",
            "edges.txt",
            "graph.mtx",
            "metis.graph",
            "rows.libsvm",
            "rows.csv",
            "rows.npy",
            "checkpoint",
            "problem.yaml");

    static final Problem SMALL = Problem.consensus(
            Graphs.ring(3),
            Group.of(3)
                    .dimension(2)
                    .cost("sumsq(x - 1) + norm1(x)")
                    .constraint("x[0] <= 2")
                    .build());
    static final Options FEW_STEPS = Options.defaults()
            .withAlgorithm("admm")
            .withThreads(1)
            .withTolerance(0)
            .withMaxSteps(2);

    private static final Path FOLDER = Path.of(System.getProperty("fuzz.folder", "target"));

    private ParserFuzz() {}

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        if (input.length == 0) {
            return;
        }
        String kind = KINDS.get((input[0] & 0xFF) % KINDS.size());
        byte[] content = Arrays.copyOfRange(input, 1, input.length);
        try {
            parse(
                    kind,
                    Files.write(FOLDER.resolve(kind), kind.equals("checkpoint") ? sealed(content) : content),
                    new String(content, UTF_8));
        } catch (InputException refusal) {
            if (refusal.getMessage().contains("Exception") && !new String(content, UTF_8).contains("xception")) {
                throw new AssertionError("not a clear refusal", refusal);
            }
        }
    }

    /** With its checksum, or no damage would get past that. */
    private static byte[] sealed(byte[] content) {
        CRC32C sum = new CRC32C();
        sum.update(content);
        return ByteBuffer.allocate(content.length + 4)
                .put(content)
                .putInt((int) sum.getValue())
                .array();
    }

    private static void keepToFolder(Path file) {
        if (!file.normalize().startsWith(FOLDER)) {
            throw new InputException("a damaged path leads out of the test's folder");
        }
    }

    private static void parse(String kind, Path file, String text) {
        switch (kind) {
            case "formula" ->
                Solver.solve(
                        SMALL.withGroup(
                                0,
                                Group.of(3)
                                        .dimension(2)
                                        .cost(text)
                                        .parameter("a", Value.perAgent(1, 2, 3))
                                        .build()),
                        FEW_STEPS.withAlgorithm("subgradient-push"));
            case "method.yaml" ->
                Solver.solve(
                        SMALL, FEW_STEPS.withAlgorithm(MethodFile.read(file)).withIntegrator(Integrator.PROX));
            case "case.m", "problem.yaml" ->
                ProblemFile.read(
                        file,
                        Loading.QUIET
                                .tellingOf(ParserFuzz::keepToFolder)
                                .withGrid(
                                        kind.endsWith(".m") ? GridModel.DC_OPF : GridModel.DISPATCH,
                                        kind.endsWith(".m")));
            case "rows.libsvm", "rows.csv", "rows.npy" -> DataFile.read(file, null, null, _ -> {});
            case "checkpoint" -> {
                try (Solver solver = new Solver(SMALL, FEW_STEPS)) {
                    solver.resume(file);
                }
            }
            default -> GraphFile.read(file, false, null, _ -> {});
        }
    }
}
