package org.kronflow.bench.jmh;

import org.kronflow.bench.Workloads;
import org.kronflow.problem.Family;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;
import org.kronflow.tile.Impairments;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** One round of each iterative method, on a torus of 1e4 agents with quadratic costs in four variables. */
public class MethodBench extends Suite {
    private static final int AGENTS = 10_000;

    @Param({
        "halpern-pdhg",
        "dgd",
        "gradient-tracking",
        "extra",
        "nids",
        "admm",
        "subgradient-push",
        "push-diging",
        "average",
        "push-sum",
        "gossip",
        "dual-subgradient",
        "tracking-admm"
    })
    String algorithm;

    @Param({"0"})
    double loss;

    private Solver solver;

    @Setup
    public void setUp() {
        Options options = Options.defaults()
                .withAlgorithm(algorithm)
                .withThreads(1)
                .withImpairments(new Impairments(loss, 0, 0, 0, 1));
        Family family = options.algorithmFor(Family.CONSENSUS).families().contains(Family.CONSENSUS)
                ? Family.CONSENSUS
                : Family.ALLOCATION;
        solver = new Solver(Workloads.quadratic(family, Workloads.graph("lattice", AGENTS), 4), options);
    }

    @Benchmark
    public void round() {
        solver.step(1);
    }
}
