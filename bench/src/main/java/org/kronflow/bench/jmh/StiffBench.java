package org.kronflow.bench.jmh;

import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.kronflow.algorithm.Integrator;
import org.kronflow.io.Loading;
import org.kronflow.io.ProblemFile;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.kronflow.solve.Status;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Warmup;

/** The double well to convergence, with both adaptive integrators at the same error tolerance. */
@BenchmarkMode(Mode.SingleShotTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 1)
@Measurement(iterations = 3)
public class StiffBench extends Suite {
    @Param({"RKC", "DOPRI5"})
    Integrator integrator;

    @Benchmark
    public Result solve() {
        Problem problem = ProblemFile.read(Path.of("docs/examples/double-well.yaml"), Loading.QUIET)
                .problem();
        Result result = Solver.solve(
                problem, Options.defaults().withIntegrator(integrator).withRelativeTolerance(1e-8));
        if (result.status() != Status.CONVERGED) {
            throw new IllegalStateException(result.message());
        }
        return result;
    }
}
