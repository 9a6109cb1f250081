package org.kronflow.bench.jmh;

import java.util.Map;
import org.kronflow.bench.PlainField;
import org.kronflow.bench.Workloads;
import org.kronflow.graph.Graph;
import org.kronflow.solve.Solver;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** An Euler step of allocation-flow on the dispatch formula. */
public class StepBench extends Suite {
    static final double STEP = 1.0 / 256;

    /** "plain" is a scalar CSR step with no Kronflow in it. */
    @Param({"vector", "scalar", "plain"})
    String kernel;

    @Param({"lattice", "mesh", "random"})
    String graph;

    @Param({"1000", "10000", "100000", "1000000", "10000000"})
    int agents;

    private Runnable step;

    @Setup
    public void setUp() {
        Graph built = Workloads.graph(graph, agents);
        Map<String, double[]> columns = Workloads.generators(built.nodes());
        if (kernel.equals("plain")) {
            PlainField field = new PlainField(built, columns);
            double[][] states = new double[2][3 * built.nodes()];
            step = () -> {
                double[] next = states[1];
                field.apply(next, 1, STEP, states[0]);
                states[1] = states[0];
                states[0] = next;
            };
        } else {
            use(kernel);
            Solver solver = new Solver(Workloads.dispatch(built, columns), Workloads.euler("allocation-flow", STEP));
            step = () -> solver.step(1);
        }
    }

    @Benchmark
    public void step() {
        step.run();
    }
}
