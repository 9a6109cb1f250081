package org.kronflow.bench;

import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.kronflow.solve.Status;

/** Memory and time from a million agents to ten million, and ranks beside threads. */
final class ScaleSection {
    private static final double STEP = 1.0 / 64;

    private static final String TWO_RANKS = "mpirun.openmpi -np 2 ./kronflow solve --threads 1 --mpi";

    private ScaleSection() {}

    static void measure(Markdown out) throws IOException {
        out.table(
                "Torus",
                "Load, ns per agent",
                "Set-up, ns per agent",
                "Step, ns per agent",
                "Growth of the step",
                "Live heap, bytes per agent");
        size(out, 10_000_000, size(out, 1_000_000, Double.NaN));
        out.table("Torus 1e6", "2 threads, ns", "2 ranks, ns", "Ranks' speed, % of threads'");
        try (Case problemCase = torus(1_000_000)) {
            Path file = problemCase.dispatchFile();
            for (String integrator : List.of("euler", "rk4")) {
                int steps = integrator.equals("euler") ? 6000 : 600;
                double threads = command(file, integrator, steps, "./kronflow solve --threads 2");
                double ranks = command(file, integrator, steps, TWO_RANKS);
                out.row(
                        "allocation-flow, " + integrator,
                        1e3 * threads,
                        1e3 * ranks,
                        Markdown.atLeast(100 * threads / ranks, 85));
            }
        }
        out.table(
                "Strip of a rank",
                "Halo, bytes sent per step",
                "Alone, µs per step",
                "One of 2 ranks, µs",
                "Cost of the halo, µs");
        halo(out, 16, 1_000_000);
        halo(out, 32_768, 3000);
        memory(out);
    }

    private static void memory(Markdown out) throws IOException {
        Graph mesh = Workloads.graph("mesh", 4_000_000);
        try (Case problemCase = new Case(mesh, Workloads.generators(mesh.nodes()))) {
            Path file = problemCase.dispatchFile();
            IntFunction<double[]> megabytes = ranks ->
                    Timing.numbers(Timing.java("mpirun.openmpi --oversubscribe -np " + ranks, RankMemory.class, file));
            double[] one = megabytes.apply(1);
            double[] four = megabytes.apply(4);
            out.table("Mesh 4e6, from files", "One rank, MB", "Each of four, MB", "%")
                    .row("Live heap after set-up", one[0], four[0], Markdown.atMost(100 * four[0] / one[0], 35))
                    .row("Peak resident memory", one[1], four[1], Markdown.atMost(100 * four[1] / one[1], 60));
        }
    }

    /** Four rows of a torus alone, and as half of eight. A rank sends two fields on its two outer rows. */
    private static void halo(Markdown out, int columns, int steps) throws IOException {
        try (Case alone = new Case(Graphs.torus(4, columns), Workloads.generators(4 * columns));
                Case both = new Case(Graphs.torus(8, columns), Workloads.generators(8 * columns))) {
            double one = 1e6 * command(alone.dispatchFile(), "euler", steps, "./kronflow solve --threads 1");
            double two = 1e6 * command(both.dispatchFile(), "euler", steps, TWO_RANKS);
            out.row("4 x " + columns, 4 * columns * Double.BYTES, one, two, two - one);
        }
    }

    private static Case torus(int agents) throws IOException {
        Graph graph = Workloads.graph("lattice", agents);
        return new Case(graph, Workloads.generators(graph.nodes()));
    }

    private static double size(Markdown out, int agents, double smaller) throws IOException {
        try (Case problemCase = torus(agents)) {
            Path file = problemCase.dispatchFile();
            long before = liveHeap();
            long start = System.nanoTime();
            Problem problem = Case.load(file);
            long loaded = System.nanoTime();
            try (Solver solver = new Solver(problem, Workloads.euler("allocation-flow", STEP))) {
                double n = problem.agents();
                double setUp = (System.nanoTime() - loaded) / n;
                double step = 1e9 * Timing.perStep(solver::step) / n;
                Result result = solver.result();
                double bytes = (liveHeap() - before) / n;
                // Using the result here keeps it alive while the heap is measured.
                if (result.status() == Status.DIVERGED) {
                    throw new IllegalStateException(result.message());
                }
                out.row(
                        problem.agents(),
                        (loaded - start) / n,
                        setUp,
                        step,
                        Markdown.atMost(step / smaller, 1.3),
                        Markdown.atMost(bytes, Double.isNaN(smaller) ? Double.NaN : 200));
                return step;
            }
        }
    }

    static long liveHeap() {
        // The serial collector leaves some dead objects in place, except in every fourth full collection.
        return LongStream.range(0, 4)
                .map(_ -> {
                    ManagementFactory.getMemoryMXBean().gc();
                    return ManagementFactory.getMemoryMXBean()
                            .getHeapMemoryUsage()
                            .getUsed();
                })
                .min()
                .orElseThrow();
    }

    /** Seconds per step, as the command itself reports them; the best of three. */
    private static double command(Path file, String integrator, int steps, String launch) {
        Object[] words = Stream.concat(
                        Arrays.stream((launch + " --algorithm allocation-flow --tol 0 --step " + STEP + " --integrator "
                                        + integrator + " --max-steps " + steps)
                                .split(" ")),
                        Stream.of(file))
                .toArray();
        return IntStream.range(0, 3)
                        .mapToDouble(_ -> Double.parseDouble(Pattern.compile("(\\S+) to solve")
                                .matcher(Timing.run(1, words))
                                .results()
                                .findFirst()
                                .orElseThrow()
                                .group(1)))
                        .min()
                        .orElseThrow()
                / steps;
    }
}
