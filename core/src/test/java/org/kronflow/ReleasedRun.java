package org.kronflow;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graph;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Disruptions;
import org.kronflow.tile.Impairments;

/**
 * One run whose checkpoint, written by a release, is kept among the test resources, beside the answers that the release
 * gave on resuming it. {@link #main} wrote them, run against that release.
 */
public record ReleasedRun(String label, Problem problem, Options options) {
    public static final int SAVED_AT = 17;
    public static final int ENDS_AT = 45;

    private static final String NAMES = """
            halpern-pdhg halpern-admm allocation-flow allocation-flow-free partial-consensus-flow feasibility-flow
            saddle-flow dual-split dual-split-async coupled-minimizers dgd gradient-tracking extra nids admm
            subgradient-push push-diging average push-sum gossip dual-subgradient tracking-admm""";

    /** Those of commit d3cbe9f, in format 2: the earlier ones again, and what that release added. */
    public static List<ReleasedRun> second() {
        List<ReleasedRun> runs = first();
        Options plain = Options.defaults().withTolerance(0).withSeed(3);
        for (Family family : List.of(Family.ALLOCATION, Family.CONSENSUS, Family.FEASIBILITY, Family.PARTITIONED)) {
            add(runs, "newton." + family.key(), family, plain.withAlgorithm("barrier-newton"));
            add(runs, "newton.central." + family.key(), family, plain.withAlgorithm("central"));
        }
        Map<String, Disruptions> disruptions = new TreeMap<>(Map.of(
                "burst", new Disruptions(3, 0, 0, Compression.NONE),
                "jitter", new Disruptions(0, 2, 0, Compression.NONE),
                "failing", new Disruptions(0, 0, 0.3, Compression.NONE),
                "topk", new Disruptions(0, 0, 0, Compression.parse("topk:1")),
                "qsgd", new Disruptions(0, 0, 0, Compression.parse("qsgd:4"))));
        Map<String, Options> methods = new TreeMap<>(Map.of(
                "round", plain.withAlgorithm(statedRound()),
                "edges", plain.withAlgorithm(statedOnEdges()),
                "flow", plain.withAlgorithm(statedFlow()).withStep(0.01),
                "tracking", plain.withAlgorithm("gradient-tracking")));
        methods.forEach((name, options) -> {
            add(runs, "stated." + name, Family.CONSENSUS, options);
            disruptions.forEach((fault, kind) -> add(
                    runs,
                    "stated." + name + "." + fault,
                    Family.CONSENSUS,
                    options.withDisruptions(kind)
                            .withImpairments(new Impairments(fault.equals("burst") ? 0.2 : 0, 0, 0, 0, 1))));
        });
        runs.add(new ReleasedRun("power-flow", Fixtures.triangleGrid(1, 1), plain));
        return runs;
    }

    private static Equations statedRound() {
        return Equations.method("own-round", Family.CONSENSUS)
                .parameter("step", "0.1")
                .state("x", "start")
                .state("copy", "0")
                .round(
                        "copy = copy + topk(x - copy, 1)",
                        "x = x + 0.3 * (W(copy) - copy) - step * grad(x) + 0.01 * randn()")
                .answer("x");
    }

    private static Equations statedOnEdges() {
        return Equations.method("own-edges", Family.CONSENSUS)
                .state("x", "start")
                .with(Equations.Part.EDGES, "z", "x")
                .round("z = hear(x, z)", "x = x + 0.1 * edgesum(latest(x) + z - 2 * x) - 0.05 * grad(x)")
                .answer("x");
    }

    private static Equations statedFlow() {
        return Equations.method("own-flow", Family.CONSENSUS)
                .state("x", "start")
                .state("v", "0")
                .flow("x' = -grad(x) - L(x) - v", "v' = L(x)")
                .answer("x");
    }

    /** Those of commit fd96c70, in format 1. */
    public static List<ReleasedRun> first() {
        List<ReleasedRun> runs = new ArrayList<>();
        for (String name : NAMES.split("\\s+", -1)) {
            Options options =
                    Options.defaults().withAlgorithm(name).withTolerance(0).withSeed(3);
            Family family = Fixtures.familyOf(options.algorithmFor(Family.CONSENSUS));
            add(runs, name, family, options);
            if (name.contains("flow") || name.startsWith("coupled")) {
                for (Integrator integrator : Integrator.values()) {
                    add(runs, name + "." + integrator.key(), family, options.withIntegrator(integrator));
                }
            }
            if (!name.matches("halpern.*|coupled.*|.*async")) {
                Options faulty = options.withImpairments(new Impairments(0.2, 2, 1e-4, 1e-4, 0.8));
                add(runs, name + ".faulty", family, faulty);
                add(runs, name + ".lossy", family, options.withImpairments(new Impairments(0.2, 0, 0, 0, 1)));
            }
        }
        for (Family family : List.of(Family.ALLOCATION, Family.CONSENSUS, Family.FEASIBILITY, Family.PARTITIONED)) {
            add(
                    runs,
                    "auto." + family.key(),
                    family,
                    Options.defaults().withTolerance(0).withSeed(3));
        }
        return runs;
    }

    private static void add(List<ReleasedRun> runs, String label, Family family, Options options) {
        Graph graph = Fixtures.tangled(6, false, false);
        runs.add(new ReleasedRun(label + ".smooth", Fixtures.of(family, graph, true), options));
        runs.add(new ReleasedRun(label + ".kinked", Fixtures.of(family, graph, false), options));
    }

    /** The counts of work, then the agents' answers. */
    public static double[] digest(Result result) {
        return DoubleStream.concat(
                        DoubleStream.of(
                                (double) result.steps(),
                                (double) result.messages(),
                                result.time().orElse(0)),
                        Arrays.stream(Fixtures.flat(result)))
                .toArray();
    }

    @Override
    public String toString() {
        return label;
    }

    /** Writes the archive that the first argument names. */
    public static void main(String[] args) throws IOException {
        Path file = Files.createTempFile("released", ".checkpoint");
        try (ZipOutputStream zip = new ZipOutputStream(Files.newOutputStream(Path.of(args[0])))) {
            for (ReleasedRun run : second()) {
                Result saved = Solver.solve(
                        run.problem, run.options.withMaxSteps(SAVED_AT).withCheckpoint(file, 1e9));
                zip.putNextEntry(new ZipEntry(run.label + ".checkpoint"));
                Files.copy(file, zip);
                try (Solver solver = new Solver(run.problem, run.options.withMaxSteps(ENDS_AT))) {
                    solver.resume(file);
                    zip.putNextEntry(new ZipEntry(run.label + ".txt"));
                    zip.write((Arrays.toString(digest(saved)) + "\n" + Arrays.toString(digest(solver.solve())) + "\n")
                            .getBytes(UTF_8));
                }
            }
        }
        Files.delete(file);
    }
}
