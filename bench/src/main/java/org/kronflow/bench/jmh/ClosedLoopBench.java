package org.kronflow.bench.jmh;

import java.util.stream.IntStream;
import org.kronflow.Hashing;
import org.kronflow.bench.Workloads;
import org.kronflow.graph.Graph;
import org.kronflow.solve.Solver;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** A controller's cycle on 100,000 agents, beside its ten steps alone. */
public class ClosedLoopBench extends Suite {
    private static final int AGENTS = 100_000;
    private static final int STEPS = 10;

    private Solver solver;
    private double[] demand;
    private double[] answer;

    @Setup
    public void setUp() {
        Graph torus = Workloads.graph("lattice", AGENTS);
        solver = new Solver(
                Workloads.dispatch(torus, Workloads.generators(torus.nodes())),
                Workloads.euler("allocation-flow", StepBench.STEP));
        demand = IntStream.range(0, torus.nodes())
                .mapToDouble(agent -> 25 + 10 * Hashing.uniform(1, agent))
                .toArray();
        answer = new double[solver.answerLength()];
        solver.setDemand(demand);
    }

    @Benchmark
    public void steps() {
        solver.step(STEPS);
    }

    @Benchmark
    public void cycle() {
        solver.setDemand(demand);
        solver.step(STEPS);
        solver.copyAnswer(answer);
    }
}
