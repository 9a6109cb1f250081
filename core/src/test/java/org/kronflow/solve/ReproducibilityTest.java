package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.ThreadRanks;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.mpi.Communicator;
import org.kronflow.mpi.SharedFile;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.tile.Impairments;

/** Threads, ranks, observers and checkpoints change no bit, for any method. */
class ReproducibilityTest {
    private static final int STEPS = 45;

    static Stream<String> algorithms() {
        return Options.algorithms().stream().map(Algorithm::name);
    }

    private static Options options(String name) {
        return Options.defaults()
                .withAlgorithm(name)
                .withTolerance(0)
                .withMaxSteps(STEPS)
                .withSeed(3);
    }

    private static Problem problem(String name, Graph graph, boolean smooth) {
        return Fixtures.of(Fixtures.familyOf(options(name).algorithmFor(Family.CONSENSUS)), graph, smooth);
    }

    private static List<Options> variants(String name) {
        List<Options> all = new ArrayList<>(List.of(options(name)));
        if (name.contains("flow") || name.startsWith("coupled")) {
            for (Integrator integrator : Integrator.values()) {
                all.add(options(name).withIntegrator(integrator));
            }
        }
        if (!name.matches("halpern.*|coupled.*|.*async")) {
            all.add(options(name).withImpairments(new Impairments(0.2, 2, 1e-4, 1e-4, 0.8)));
        }
        return all;
    }

    @ParameterizedTest
    @MethodSource("algorithms")
    void threadsChangeNothing(String name) {
        Problem problem = problem(
                name, Fixtures.tangled(name.matches("dual-split.*|halpern-admm") ? 150 : 3300, false, true), true);
        Result one = Solver.solve(problem, options(name).withMaxSteps(21).withThreads(1));
        Result three = Solver.solve(
                problem, options(name).withMaxSteps(21).withThreads(3).withObserver(_ -> {}));
        assertEquals(3, three.threads());
        assertArrayEquals(Fixtures.flat(one), Fixtures.flat(three));
        assertEquals(one.objective(), three.objective());
        assertEquals(one.gap(), three.gap());
    }

    @ParameterizedTest
    @MethodSource("algorithms")
    void resumingGivesTheUninterruptedRun(String name, @TempDir Path folder) {
        Path file = folder.resolve("state");
        for (Options options : variants(name)) {
            for (boolean smooth : new boolean[] {false, true}) {
                Problem problem = problem(name, Fixtures.tangled(24, false, false), smooth);
                Result whole = Solver.solve(problem, options);

                // A derived step is reviewed at step 18, which must not depend on what ran before it.
                int stop = smooth ? 18 : 17;
                assertEquals(
                        stop,
                        Solver.solve(problem, options.withMaxSteps(stop).withCheckpoint(file, 1e9))
                                .steps());
                try (Solver solver = new Solver(problem, options)) {
                    solver.resume(file);
                    Result resumed = solver.solve();
                    assertArrayEquals(Fixtures.flat(whole), Fixtures.flat(resumed));
                    assertEquals(
                            List.of(
                                    whole.steps(),
                                    whole.messages(),
                                    whole.gradientEvaluations(),
                                    whole.time(),
                                    whole.gap()),
                            List.of(
                                    resumed.steps(),
                                    resumed.messages(),
                                    resumed.gradientEvaluations(),
                                    resumed.time(),
                                    resumed.gap()));
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("algorithms")
    void ranksChangeNothingAndMayDifferOnResume(String name, @TempDir Path folder) {
        Path file = folder.resolve("state");
        if (name.endsWith("async")) {
            assertTrue(ThreadRanks.run(
                            2,
                            ranks -> assertThrows(
                                    InputException.class,
                                    () -> new Solver(
                                            problem(name, Graphs.ring(9), true),
                                            options(name).withRanks(ranks))))
                    .getFirst()
                    .getMessage()
                    .contains("several ranks"));
            return;
        }
        int size = 0;
        for (Options options : variants(name)) {
            for (Graph graph :
                    List.of(Graphs.torus(5, 14), Fixtures.tangled(60, name.matches(".*(flow|push.*)"), true))) {
                Problem problem = problem(name, graph, size % 3 == 0);
                Result alone = Solver.solve(problem, options);
                ThreadRanks.run(
                        2 + size++ % 3,
                        ranks -> Solver.solve(
                                problem,
                                options.withRanks(ranks).withMaxSteps(20).withCheckpoint(file, 1e9)));
                double[] spread = ThreadRanks.run(2 + size % 3, ranks -> {
                            try (Solver solver = new Solver(problem, options.withRanks(ranks))) {
                                solver.resume(file);
                                return Fixtures.flat(solver.solve());
                            }
                        })
                        .getLast();
                boolean usesSums = name.startsWith("halpern")
                        || List.of("dopri5", "rkc").contains(alone.details().getOrDefault("integrator", ""));
                assertArrayEquals(Fixtures.flat(alone), spread, usesSums ? 1e-6 : 0);
            }
        }
    }

    @Test
    void theFusedStepIsTheSameOnRanks() {
        Graph.Builder braid = Graph.directed(130_000);
        Random random = new Random(1);
        for (int node = 0; node < 130_000; node++) {
            braid.edge(node, (node + 1) % 130_000).edge(node, (node + 2 + random.nextInt(700)) % 130_000);
        }
        // The larger two take several steps per pass on each rank.
        for (Graph graph : List.of(Fixtures.tangled(7000, false, false), Graphs.torus(400, 330), braid.build())) {
            Problem problem = problem("allocation-flow", graph, false);
            Options options = options("allocation-flow").withIntegrator(Integrator.EULER);
            assertArrayEquals(
                    Fixtures.flat(Solver.solve(problem, options)),
                    ThreadRanks.run(
                                    3,
                                    ranks -> Fixtures.flat(Solver.solve(
                                            problem, options.withRanks(ranks).withThreads(1))))
                            .getFirst());
        }
    }

    @Test
    void badCheckpointsAreRefusedWithTheReason(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("state");
        Problem problem = Fixtures.fourGenerators();
        Options options = options("allocation-flow");
        Solver.solve(problem, options.withCheckpoint(file, 1e9));
        assertRefused(problem.withDemand(0, Value.of(36)), options, file, "another problem");
        assertRefused(problem, options.withParameter("k1", 4), file, "another method");
        byte[] good = Files.readAllBytes(file);
        for (int length = 0; length < good.length; length += 7) {
            assertRefused(problem, options, Files.write(file, Arrays.copyOf(good, length)), "truncated");
        }
        good[good.length / 2] ^= 1;
        assertRefused(problem, options, Files.write(file, good), "corrupt");
        assertRefused(problem, options, Files.writeString(file, "{\"format\": 1}"), "not a Kronflow checkpoint");
    }

    private static void assertRefused(Problem problem, Options options, Path file, String reason) {
        try (Solver solver = new Solver(problem, options)) {
            String message = assertThrows(InputException.class, () -> solver.resume(file))
                    .getMessage();
            assertTrue(message.contains(reason), message);
        }
    }

    @Test
    void aFailedWriteKeepsTheOldFile(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("state"), "good");
        assertThrows(
                UncheckedIOException.class,
                () -> SharedFile.write(Communicator.SINGLE, file, out -> {
                    out.write(new byte[1 << 20]);
                    throw new IOException("No space left on device");
                }));
        assertEquals("good", Files.readString(file));
        try (Stream<Path> files = Files.list(folder)) {
            assertEquals(1, files.count());
        }
    }
}
