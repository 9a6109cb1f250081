package org.kronflow.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Integrator;
import org.kronflow.io.GraphFile;
import org.kronflow.io.Loaded;
import org.kronflow.io.Loading;
import org.kronflow.io.ProblemFile;
import org.kronflow.output.Json;
import org.kronflow.output.TraceFile;
import org.kronflow.solve.Options;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options that {@code solve} and {@code compare} share. */
final class RunOptions {
    @Option(
            names = "--param",
            paramLabel = "NAME=VALUE",
            description = "A method's parameter; repeatable. A list is comma-separated.")
    Map<String, String> parameters = new LinkedHashMap<>();

    @Option(
            names = "--integrator",
            paramLabel = "NAME",
            description = "euler, rk4, dopri5, prox or rkc. Default: chosen for the problem.")
    @Nullable
    String integrator;

    @Option(names = "--step", paramLabel = "H", description = "A fixed step. Default: a stable one is derived.")
    @Nullable
    Double step;

    @Option(names = "--max-step", paramLabel = "H", description = "The longest step of dopri5 and rkc.")
    @Nullable
    Double maxStep;

    @Option(names = "--rtol", paramLabel = "R", description = "Relative error per step of dopri5 and rkc.")
    @Nullable
    Double rtol;

    @Option(names = "--atol", paramLabel = "A", description = "Absolute error per step of dopri5 and rkc.")
    @Nullable
    Double atol;

    @Option(
            names = "--tol",
            paramLabel = "E",
            description = "Stop when all relative residuals are at most E (1e-6); 0 never stops early.")
    double tolerance = 1e-6;

    @Option(names = "--until", paramLabel = "T", description = "End a flow exactly at model time T.")
    @Nullable
    Double until;

    @Option(
            names = "--max-steps",
            paramLabel = "K",
            description = "Stop after K steps. With no limit given: 2e5, or 5e6 for flows and partitioned problems.")
    @Nullable
    Double maxSteps;

    @Option(
            names = "--max-seconds",
            paramLabel = "S",
            description = "Stop after S seconds of setting up, solving and judging.")
    @Nullable
    Double maxSeconds;

    @Option(names = "--threads", paramLabel = "N", description = "Default: all processors. No result depends on it.")
    @Nullable
    Integer threads;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of everything random (0).")
    long seed;

    @Option(
            names = "--batch",
            paramLabel = "B",
            description = "A gradient uses B of the agent's rows, drawn afresh in each round.")
    @Nullable
    Integer batch;

    @Option(
            names = "--period",
            paramLabel = "T",
            description = "In round k, the problem's formulas see t = (k - 1) T (1).")
    double period = 1;

    @Mixin
    NetworkOptions network = new NetworkOptions();

    @Mixin
    GridOptions grid = new GridOptions();

    @Option(
            names = "--trace",
            paramLabel = "FILE.csv",
            description = "Write the history of the objective, the residuals and the errors.")
    @Nullable
    Path trace;

    @Option(
            names = "--trace-every",
            paramLabel = "K",
            description = "Sample at steps 0, K, 2K and so on. Default: ever more rarely.")
    @Nullable
    Long traceEvery;

    /** Whether to solve for the optimum that errors are measured against. */
    enum ReferenceMode {
        AUTO,
        ALWAYS,
        NEVER
    }

    @Option(
            names = "--reference",
            paramLabel = "WHEN",
            description =
                    "Solve for the optimum, to measure errors: auto (for compare, traces and plots, or if quick), always or never.")
    ReferenceMode reference = ReferenceMode.AUTO;

    @Option(names = "--json", description = "Print the result as one JSON value, and nothing else.")
    boolean json;

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "Write the result as JSON; for compare, as CSV or LaTeX if FILE ends in .csv or .tex.")
    @Nullable
    Path out;

    @Mixin
    ReportOptions pictures = new ReportOptions();

    @Option(names = "--mpi", description = "This process is one rank of an MPI job; rank 0 prints.")
    boolean mpi;

    @Option(
            names = "--partition",
            paramLabel = "FILE",
            description = "With --mpi: each agent's rank, one to a line, as gpmetis writes them.")
    @Nullable
    Path partition;

    Loaded load(Terminal terminal, Path file, long ownSeed) {
        Loading loading = terminal.loading(ownSeed);
        if (terminal.problemText != null) {
            return ProblemFile.parse(terminal.problemText, file, loading);
        }
        return grid.load(file, partition == null ? loading : loading.withPartition(partition));
    }

    /** Everything but the algorithm and its parameters. */
    Options options(Terminal terminal) {
        Options options = Options.defaults()
                .withTolerance(tolerance)
                .withSeed(seed)
                .withPeriod(period)
                .withRanks(terminal.ranks())
                .withWarnings(terminal::warn)
                .withCancellation(terminal::isSignalled)
                .withProgress(terminal::progress);
        options = network.apply(options, terminal);
        if (partition != null) {
            terminal.inputs.add(partition);
            options = options.withPartition(GraphFile.partition(partition));
        }
        if (batch != null) {
            options = options.withBatch(batch);
        }
        if (traceEvery != null) {
            options = options.withObserverEvery(traceEvery);
        }
        if (integrator != null) {
            options = options.withIntegrator(integrator(integrator));
        }
        if (step != null) {
            options = options.withStep(step);
        }
        if (maxStep != null) {
            options = options.withMaxStep(maxStep);
        }
        if (reference != ReferenceMode.AUTO || observes()) {
            options = options.withRegret(reference != ReferenceMode.NEVER);
        }
        if (rtol != null) {
            options = options.withRelativeTolerance(rtol);
        }
        if (atol != null) {
            options = options.withAbsoluteTolerance(atol);
        }
        if (until != null) {
            options = options.withUntil(until);
        }
        if (maxSteps != null && maxSteps != Math.rint(maxSteps)) {
            throw new InputException("--max-steps must be a whole number");
        }
        if (maxSteps != null) {
            options = options.withMaxSteps(maxSteps.longValue());
        }
        if (maxSeconds != null) {
            options = options.withMaxSeconds(maxSeconds);
        }
        return options.withThreads(threads != null ? threads : defaultThreads());
    }

    /** Ranks that are not bound to cores see the whole node, and must not each take all of it. */
    private int defaultThreads() {
        int visible = Runtime.getRuntime().availableProcessors();
        int sharing = !mpi
                ? 1
                : Stream.of("OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS")
                        .map(System::getenv)
                        .filter(Objects::nonNull)
                        .mapToInt(Integer::parseInt)
                        .findFirst()
                        .orElse(1);
        String[] cores =
                sharing == 1 ? null : new File("/sys/devices/system/cpu").list((_, name) -> name.matches("cpu\\d+"));
        return Math.clamp((cores == null ? visible : cores.length) / sharing, 1, visible);
    }

    static Integrator integrator(String name) {
        return Text.choice("integrator", name, List.of(Integrator.values()), Integrator::key);
    }

    static Options withParameters(Options options, Map<String, String> parameters) {
        Options all = options;
        for (Map.Entry<String, String> entry : parameters.entrySet()) {
            all = all.withParameter(entry.getKey(), entry.getValue());
        }
        return all;
    }

    TraceFile traceFile(Terminal terminal, List<String> keys, List<String> extras) {
        return new TraceFile(terminal.speaks() ? trace : null, keys, extras);
    }

    boolean observes() {
        return trace != null || pictures.draws();
    }

    Outputs outputs(Terminal terminal) {
        return new Outputs(terminal).add("--out", out).add("--trace", trace);
    }

    /** What a page lists first among the settings that reproduce it. */
    Map<String, Object> settings() {
        return Json.object("version", new Main.Version().getVersion()[0], "tolerance", tolerance, "seed", seed);
    }
}
