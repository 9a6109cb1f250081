package org.kronflow.bench.jmh;

import java.util.List;
import org.kronflow.bench.Workloads;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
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
        Group group = Group.of(AGENTS)
                .dimension(4)
                .cost("a*sumsq(x - c)")
                .parameter("a", Value.perAgent(Workloads.uniform(AGENTS, 1, 0.5, 2)))
                .parameter("c", Value.perAgentVectors(Workloads.uniform(4 * AGENTS, 2, 1, 2), 4))
                .build();
        solver = new Solver(Problem.of(family, Workloads.graph("lattice", AGENTS), List.of(group)), options);
    }

    @Benchmark
    public void round() {
        solver.step(1);
    }
}
