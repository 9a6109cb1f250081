package org.kronflow.bench;

import java.io.BufferedWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Switching;
import org.kronflow.graph.Topology;
import org.kronflow.io.Loading;
import org.kronflow.io.ProblemFile;
import org.kronflow.io.text.Doubles;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** One problem on disk: as a problem file with a table for Kronflow, and as raw arrays for the peers. */
final class Case implements AutoCloseable {
    /** The peers write their answers after this many steps. */
    static final int CHECK_STEPS = 40;

    final Path folder;
    final Topology topology;

    Case(Topology topology, Map<String, double[]> columns) throws IOException {
        this.topology = topology;
        folder = Files.createTempDirectory("kronflow-bench");
        for (Map.Entry<String, double[]> column : columns.entrySet()) {
            ByteBuffer bytes = ByteBuffer.allocate(8 * column.getValue().length).order(ByteOrder.nativeOrder());
            bytes.asDoubleBuffer().put(column.getValue());
            Files.write(folder.resolve(column.getKey() + ".f64"), bytes.array());
        }
        try (BufferedWriter table = Files.newBufferedWriter(folder.resolve("agents.csv"))) {
            table.write(String.join(",", columns.keySet()) + "\n");
            for (int agent = 0; agent < topology.nodes(); agent++) {
                StringJoiner row = new StringJoiner(",", "", "\n");
                for (double[] column : columns.values()) {
                    row.add(Double.toString(column[agent]));
                }
                table.write(row.toString());
            }
        }
        for (int phase = 0; phase < topology.phases().size(); phase++) {
            Rows rows = topology.phases().get(phase).rows();
            write(
                    "starts" + phase,
                    IntStream.rangeClosed(0, topology.nodes()).map(rows::start).toArray());
            write(
                    "neighbours" + phase,
                    IntStream.range(0, rows.arcs()).map(rows::heard).toArray());
        }
    }

    private void write(String name, int[] values) throws IOException {
        ByteBuffer bytes = ByteBuffer.allocate(4 * values.length).order(ByteOrder.nativeOrder());
        bytes.asIntBuffer().put(values);
        Files.write(folder.resolve(name + ".i32"), bytes.array());
    }

    /** Writes the problem file, whose one group has the table and these further keys. */
    Path file(String family, String group) throws IOException {
        List<String> graphs = new ArrayList<>();
        for (Graph graph : topology.phases()) {
            graphs.add(spec(graph, graphs.size()));
        }
        String spec = topology instanceof Switching switching
                ? graphs.stream()
                        .map(graph -> "{duration: " + switching.durations().getFirst() + ", " + graph + "}")
                        .collect(Collectors.joining(", ", "switching: [", "]"))
                : graphs.getFirst();
        return Files.writeString(
                folder.resolve("problem.yaml"),
                "problem: " + family + "\ngraph: {" + spec + "}\nagents: [{table: agents.csv, " + group + "}]\n");
    }

    Path dispatchFile() throws IOException {
        return file("allocation", "cost: " + Workloads.DISPATCH + ", lower: pmin, upper: pmax, demand: load");
    }

    private String spec(Graph graph, int phase) throws IOException {
        Matcher torus =
                Pattern.compile("torus (\\d+)x(\\d+)").matcher(graph.recipe().orElse(""));
        if (torus.matches()) {
            return "kind: torus, rows: " + torus.group(1) + ", cols: " + torus.group(2);
        }
        Rows rows = graph.rows();
        try (BufferedWriter edges = Files.newBufferedWriter(folder.resolve("edges" + phase))) {
            for (int node = 0; node < graph.nodes(); node++) {
                for (int arc = rows.start(node); arc < rows.start(node + 1); arc++) {
                    if (rows.heard(arc) < node) {
                        edges.write(rows.heard(arc) + " " + node + "\n");
                    }
                }
            }
        }
        return "file: edges" + phase;
    }

    static Problem load(Path file) {
        return ProblemFile.read(file, Loading.QUIET).problem();
    }

    /** All agents' answers after the peers' number of steps, end to end. */
    static double[] answer(Problem problem, Options options) {
        Doubles all = new Doubles();
        Solver.solve(problem, options.withMaxSteps(CHECK_STEPS)).forEachAgent((_, values, at, length) -> {
            for (int k = 0; k < length; k++) {
                all.add(values[at + k]);
            }
        });
        return all.toArray();
    }

    /** Runs a peer, checks that it reached the same state, and returns its seconds per step. */
    double peer(double[] expected, int threads, Object... command) throws IOException {
        double seconds = Double.parseDouble(Timing.run(threads, command));
        double[] found = new double[expected.length];
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve("peer.f64")))
                .order(ByteOrder.nativeOrder())
                .asDoubleBuffer()
                .get(found);
        requireAgreement(expected, found, 1e-9, Arrays.toString(command));
        return seconds;
    }

    double scipy(double[] expected, String method, double step, String shape) throws IOException {
        return peer(expected, 1, "python3", "bench/peers/peers.py", method, folder, step, shape);
    }

    static void requireAgreement(double[] expected, double[] found, double tolerance, String peer) {
        for (int k = 0; k < expected.length; k++) {
            if (!(Math.abs(expected[k] - found[k]) <= tolerance * (1 + Math.abs(expected[k])))) {
                throw new IllegalStateException(
                        peer + " has " + found[k] + " at " + k + ", and Kronflow " + expected[k]);
            }
        }
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                Files.delete(file);
            }
        }
        Files.delete(folder);
    }
}
