package org.kronflow.bench.jmh;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.kronflow.AtomicFile;
import org.kronflow.generate.RandomPartitioned;
import org.kronflow.io.Loading;
import org.kronflow.io.ProblemFile;
import org.kronflow.output.Json;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/** One firing of dual-split-async. An operation takes the same number of firings at either size. */
@Warmup(iterations = 6, time = 1)
public class FiringBench extends Suite {
    private static final int FIRINGS = 100_000;

    @Param({"elastic-net", "partitioned-quadratic"})
    String family;

    @Param({"1000", "100000"})
    int agents;

    private Solver solver;

    @Setup
    public void setUp() throws IOException {
        Path file = Files.createTempFile("kronflow-bench", ".json");
        AtomicFile.write(
                file, out -> Json.write(out, new RandomPartitioned(agents, 1).problem(family.equals("elastic-net"))));
        solver = new Solver(
                ProblemFile.read(file, Loading.QUIET).problem(),
                Options.defaults().withAlgorithm("dual-split-async").withThreads(1));
        Files.delete(file);
    }

    @Benchmark
    @OperationsPerInvocation(FIRINGS)
    public void firing() {
        solver.step(FIRINGS / agents);
    }
}
