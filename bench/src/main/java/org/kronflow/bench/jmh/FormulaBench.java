package org.kronflow.bench.jmh;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.Map;
import org.kronflow.bench.Workloads;
import org.kronflow.graph.Graph;
import org.kronflow.kernel.AllocationStep;
import org.kronflow.mpi.Communicator;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Laplacian;
import org.kronflow.network.Network;
import org.kronflow.network.Partition;
import org.kronflow.parallel.Domain;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** What a formula costs: the dispatch step on a torus of 1e4 agents, beside the kernels called by hand on raw arrays. */
public class FormulaBench extends Suite {
    private static final int AGENTS = 10_000;

    private Solver recognised;
    private Solver general;
    private Runnable byHand;

    @Setup
    public void setUp() {
        Graph torus = Workloads.graph("lattice", AGENTS);
        Map<String, double[]> columns = Workloads.generators(AGENTS);
        Problem problem = Workloads.dispatch(torus, columns);
        Options options = Workloads.euler("allocation-flow", StepBench.STEP);
        recognised = new Solver(problem, options);
        general = new Solver(
                problem.withGroup(
                        0,
                        problem.groups().getFirst().toBuilder()
                                .cost(Workloads.DISPATCH + " + 1e-4*(x^2)^2")
                                .build()),
                options);
        byHand = byHand(
                new Network(new Partition(torus, Communicator.SINGLE), torus.rows(), null, Tile.MAX_AGENTS, 1),
                columns);
    }

    private static Runnable byHand(Network network, Map<String, double[]> columns) {
        Domain domain = network.domain();
        Laplacian laplacian = new Laplacian(network, ArcWeights.unit(network));
        Field[] roles = new Field[AllocationStep.TIE + 1];
        Arrays.setAll(roles, role -> role <= AllocationStep.NEXT_U ? domain.field(1) : domain.scratch(1));
        roles[AllocationStep.KINK] = domain.constant(35);
        Map.of(
                        AllocationStep.DEMAND,
                        "load",
                        AllocationStep.LOWER,
                        "pmin",
                        AllocationStep.UPPER,
                        "pmax",
                        AllocationStep.SQUARE,
                        "gamma",
                        AllocationStep.WEIGHT,
                        "beta")
                .forEach((role, name) -> roles[role] = network.field(i -> requireNonNull(columns.get(name))[i]));
        AllocationStep step = new AllocationStep();
        step.gains(StepBench.STEP, 5, 5, 5);
        Sweep sweep = tile -> {
            laplacian.apply(tile, roles[AllocationStep.LS], roles[AllocationStep.S], 1);
            laplacian.apply(tile, roles[AllocationStep.LU], roles[AllocationStep.U], 1);
            for (int role = 0; role < roles.length; role++) {
                step.bind(role, roles[role].data(), roles[role].offset(tile, 0));
            }
            step.run(tile.count(), true);
        };
        return () -> {
            domain.sweep(sweep);
            roles[AllocationStep.S].swap(roles[AllocationStep.NEXT_S]);
            roles[AllocationStep.U].swap(roles[AllocationStep.NEXT_U]);
        };
    }

    @Benchmark
    public void formula() {
        recognised.step(1);
    }

    /** With a quartic term added, which no pattern covers. */
    @Benchmark
    public void unrecognisedFormula() {
        general.step(1);
    }

    @Benchmark
    public void handWritten() {
        byHand.run();
    }
}
