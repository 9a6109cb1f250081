package org.kronflow.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Switching;
import org.kronflow.graph.Topology;
import org.kronflow.io.GraphFile;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;

/** An Euler step of allocation-flow beside SciPy and C, on one thread and on two. */
final class StepSection {
    private static final Path PEERS = Path.of("bench/target/peers");
    private static final double NONE = Double.NaN;

    /** A one-pass step reads nine numbers per agent and writes four. */
    private static final double BYTES = 104;

    private record Row(String name, Supplier<Topology> topology, double overScipy, double overCsr) {}

    private StepSection() {}

    private static List<Row> rows() {
        List<Row> rows = new ArrayList<>(List.of(
                new Row("torus 1e4", () -> Workloads.graph("lattice", 10_000), 7, 1.5),
                new Row("torus 1e6", () -> Workloads.graph("lattice", 1_000_000), 6, 1.5),
                new Row("torus 1e7", () -> Workloads.graph("lattice", 10_000_000), NONE, NONE),
                new Row("mesh 1e5", () -> Workloads.graph("mesh", 100_000), 4, 1.2),
                new Row("random 1e6", () -> Workloads.graph("random", 1_000_000), 2.5, 1.5)));
        for (String name : List.of("wing.graph", "as20graph.txt")) {
            Path file = Comparison.DATA.resolve("graphs").resolve(name);
            if (Files.exists(file)) {
                rows.add(new Row(
                        name,
                        () -> GraphFile.read(file, false, null, _ -> {}),
                        name.startsWith("wing") ? 4 : NONE,
                        name.startsWith("wing") ? 1.2 : NONE));
            }
        }
        rows.add(new Row(
                "switching 1e4",
                () -> new Switching(
                        List.of(Graphs.torus(100, 100), Graphs.torus(50, 200)), List.of(10.0 / 64, 10.0 / 64)),
                NONE,
                NONE));
        return rows;
    }

    static void measure(Markdown out) throws IOException {
        Timing.run(
                1,
                "cc",
                "-O3",
                "-march=native",
                "-fno-trapping-math",
                "-fopenmp",
                "bench/peers/peers.c",
                "-lm",
                "-o",
                PEERS);
        double[] triad = {
            Double.parseDouble(Timing.run(1, PEERS, "triad")), Double.parseDouble(Timing.run(2, PEERS, "triad"))
        };
        List<Object[]> threaded = new ArrayList<>();
        Map<String, Map<String, Double>> bars = new LinkedHashMap<>();
        out.table(
                "Graph",
                "Kronflow, ns",
                "SciPy, ns",
                "C CSR, ns",
                "C stencil, ns",
                "Speed over SciPy",
                "Speed over C CSR",
                "Time over stencil");
        for (Row row : rows()) {
            Topology topology = row.topology.get();
            int agents = topology.nodes();
            try (Case problemCase = new Case(topology, Workloads.generators(agents))) {
                Problem problem = Case.load(problemCase.dispatchFile());
                Rows graph = topology.phases().getFirst().rows();
                double step = Math.scalb(
                        1.0,
                        -Math.getExponent(20.0
                                * IntStream.range(0, agents)
                                        .map(graph::degree)
                                        .max()
                                        .orElseThrow()));
                Options options = Workloads.euler("allocation-flow", step);
                double[] answer = Case.answer(problem, options);
                double own = Timing.perStep(problem, options);
                double csr = topology instanceof Graph
                        ? problemCase.peer(answer, 1, PEERS, "csr", problemCase.folder, step)
                        : NONE;
                double stencil = row.name.startsWith("torus")
                        ? problemCase.peer(
                                answer, 1, PEERS, "stencil", problemCase.folder, step, (int) Math.sqrt(agents))
                        : NONE;
                double scipy = problemCase.scipy(answer, "allocation-flow", step, "box");
                double ns = 1e9 / agents;
                out.row(
                        row.name,
                        own * ns,
                        scipy * ns,
                        csr * ns,
                        stencil * ns,
                        Markdown.atLeast(scipy / own, row.overScipy),
                        Markdown.atLeast(csr / own, row.overCsr),
                        Markdown.atMost(own / stencil, 1.25));
                if (!(topology instanceof Graph)) {
                    continue;
                }
                bars.put(
                        row.name.replace(".graph", "").replace("graph.txt", ""),
                        Map.of("Kronflow", scipy / own, "C, CSR loop", scipy / csr, "C, stencil", scipy / stencil));
                double two = Timing.perStep(problem, options.withThreads(2));
                boolean large = agents >= 1_000_000;
                threaded.add(new Object[] {
                    row.name,
                    two * ns,
                    problemCase.peer(answer, 2, PEERS, "csr", problemCase.folder, step) * ns,
                    Markdown.atLeast(own / two, large ? NONE : 1.7),
                    large ? 100 * BYTES * agents / own / triad[0] : NONE,
                    large ? Markdown.atLeast(100 * BYTES * agents / two / triad[1], 80) : "-"
                });
            }
        }
        out.table(
                "Graph",
                "Two threads, ns",
                "C CSR on two, ns",
                "Gain from the second",
                "% of one-thread triad (" + Text.number(triad[0] / 1e9, 3) + " GB/s)",
                "% of two-thread triad (" + Text.number(triad[1] / 1e9, 3) + " GB/s)");
        threaded.forEach(out::row);
        Bars.write(Path.of("docs/speed.svg"), bars);
    }
}
