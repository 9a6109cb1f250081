package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Disruptions;
import org.kronflow.tile.Impairments;

/** All methods share one JVM here, so the compiler has seen them all, as it would in a long-lived process. */
class AllocationFreeTest {
    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    /** Until the optimising compiler has a vector loop, that loop allocates; so runs repeat until one is clean. */
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    static Stream<String> runs() {
        return Stream.concat(
                Options.algorithms().stream().map(Algorithm::name),
                Stream.of("allocation-flow EULER", "allocation-flow RK4", "allocation-flow DOPRI5"));
    }

    @ParameterizedTest
    @MethodSource("runs")
    void stepsAndStoppingTestsAllocateNothingOnAnyThread(String run) {
        String[] words = run.split(" ", -1);
        Options named = Options.defaults()
                .withAlgorithm(words[0])
                .withTolerance(1e-300)
                .withMaxSteps(81)
                .withThreads(2);
        Options options = words.length > 1 ? named.withIntegrator(Integrator.valueOf(words[1])) : named;
        if (run.equals("gradient-tracking")) {
            // At its own step it lands exactly on the kink that is the optimum, and the run ends.
            options = options.withStep(1e-5);
        }
        Family family = Fixtures.familyOf(options.algorithmFor(Family.CONSENSUS));
        for (boolean smooth : new boolean[] {false, true}) {
            Problem problem = Fixtures.of(
                    family,
                    family == Family.PARTITIONED
                            ? Graphs.torus(6, 6)
                            : smooth
                                    ? Graphs.torus(40, 40)
                                    : Fixtures.tangled(family == Family.ALLOCATION ? 3100 : 300, false, false),
                    smooth);
            assertEquals(0, allocatedOnceWarm(problem, options), run + (smooth ? ", smooth" : ", with kinks"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"gradient-tracking", "admm"})
    void imperfectNetworksAllocateNothingEither(String name) {
        Problem problem = Problem.consensus(
                Graphs.torus(40, 40),
                Group.of(1600)
                        .dimension(5)
                        .cost("sumsq(x - c)")
                        .parameter("c", Value.perAgent(Fixtures.uniform(1600, 1, -2, 2)))
                        .build());
        Options options = Options.defaults()
                .withAlgorithm(name)
                .withTolerance(1e-300)
                .withMaxSteps(81)
                .withThreads(2);
        assertEquals(0, allocatedOnceWarm(problem, options.withImpairments(new Impairments(0.1, 0, 0, 0, 1))));
        assertEquals(
                0,
                allocatedOnceWarm(
                        problem,
                        options.withImpairments(new Impairments(0.1, 1, 1e-4, 1e-4, 0.8))
                                .withDisruptions(new Disruptions(3, 2, 0.1, Compression.parse("topk:4")))));
    }

    private static long allocatedOnceWarm(Problem problem, Options options) {
        Instant deadline = Instant.now().plus(PATIENCE);
        long bytes = allocated(problem, options);
        while (bytes > 0 && Instant.now().isBefore(deadline)) {
            bytes = allocated(problem, options);
        }
        return bytes;
    }

    /** From the stopping test at step 40 to the one at step 80. At 100, 200, 400 and so on, auto plans anew, which allocates. */
    private static long allocated(Problem problem, Options options) {
        long[][] ids = new long[1][];
        long[] bytes = new long[2];
        try (Solver solver =
                new Solver(problem, options.withCancellation(() -> bytes[1] > 0).withProgress(now -> {
                    // Asking about another thread allocates, so that lies outside this thread's own window.
                    if (now.steps() == 40) {
                        bytes[0] = others(ids[0]) + THREADS.getCurrentThreadAllocatedBytes();
                    }
                    if (now.steps() == 80) {
                        bytes[1] = THREADS.getCurrentThreadAllocatedBytes() + others(ids[0]);
                    }
                }))) {
            ids[0] = Thread.getAllStackTraces().keySet().stream()
                    .filter(thread -> thread.getName().startsWith("kronflow-"))
                    .mapToLong(Thread::threadId)
                    .toArray();
            solver.solve();
        }
        assertTrue(bytes[1] > 0, "the run ended early");
        return bytes[1] - bytes[0];
    }

    private static long others(long[] ids) {
        return Arrays.stream(THREADS.getThreadAllocatedBytes(ids)).sum();
    }
}
