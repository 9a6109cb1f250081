package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.algorithm.Integrator;
import org.kronflow.output.Grid;
import org.kronflow.output.Json;
import org.kronflow.output.Summary;
import org.kronflow.report.Figure;
import org.kronflow.report.Page;
import org.kronflow.solve.Options;
import org.kronflow.tile.Impairments;
import org.kronflow.util.AtomicFile;
import org.kronflow.util.Text;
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

    @Option(names = "--max-seconds", paramLabel = "S", description = "Stop after S seconds of solving.")
    @Nullable
    Double maxSeconds;

    @Option(names = "--threads", paramLabel = "N", description = "Default: all processors. No result depends on it.")
    @Nullable
    Integer threads;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of everything random (0).")
    long seed;

    @Option(names = "--loss", paramLabel = "P", description = "Drop each message with probability P.")
    double loss;

    @Option(names = "--delay", paramLabel = "STEPS", description = "Deliver messages this many steps late.")
    int delay;

    @Option(names = "--quantize", paramLabel = "STEP", description = "Round what is sent to multiples of STEP.")
    double quantize;

    @Option(names = "--noise", paramLabel = "SIGMA", description = "Add Gaussian noise to what is received.")
    double noise;

    @Option(names = "--activation", paramLabel = "P", description = "Wake each agent in each step with probability P.")
    double activation = 1;

    @Option(names = "--json", description = "Print the result as one JSON value, and nothing else.")
    boolean json;

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "Write the result as JSON; for compare, as CSV or LaTeX if FILE ends in .csv or .tex.")
    @Nullable
    Path out;

    @Option(names = "--report", paramLabel = "FILE.html", description = "Write a self-contained page of plots.")
    @Nullable
    Path report;

    @Option(names = "--figures", paramLabel = "FOLDER", description = "Write the same plots as SVG files.")
    @Nullable
    Path figures;

    @Option(names = "--mpi", description = "This process is one rank of an MPI job; rank 0 prints.")
    boolean mpi;

    /** Everything but the algorithm and its parameters. */
    Options options(Terminal terminal) {
        Options options = Options.defaults()
                .withTolerance(tolerance)
                .withSeed(seed)
                .withImpairments(new Impairments(loss, delay, quantize, noise, activation))
                .withRanks(terminal.ranks())
                .withWarnings(terminal::warn)
                .withProgress(terminal::progress);
        if (integrator != null) {
            options = options.withIntegrator(integrator(integrator));
        }
        if (step != null) {
            options = options.withStep(step);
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
        return Arrays.stream(Integrator.values())
                .filter(scheme -> scheme.key().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new InputException(Text.unknown(
                        "integrator",
                        name,
                        Arrays.stream(Integrator.values()).map(Integrator::key).toList())));
    }

    static Options withParameters(Options options, Map<String, String> parameters) {
        Options all = options;
        for (Map.Entry<String, String> entry : parameters.entrySet()) {
            all = all.withParameter(entry.getKey(), entry.getValue());
        }
        return all;
    }

    boolean draws() {
        return report != null || figures != null;
    }

    /** Fails before the run, not after it, and never lets an output replace the problem or another output. */
    void requireWritable(Terminal terminal, Path input, @Nullable Path... others) {
        Set<Path> taken = new HashSet<>(Set.of(input.toAbsolutePath().normalize()));
        if (!terminal.speaks()) {
            return;
        }
        for (Path file : Stream.concat(Stream.of(out, report), Arrays.stream(others))
                .filter(Objects::nonNull)
                .toList()) {
            AtomicFile.requireWritable(file);
            if (!taken.add(file.toAbsolutePath().normalize())) {
                throw new InputException(file + ": is already the problem file or another output");
            }
        }
        try {
            if (figures != null) {
                Files.createDirectories(figures);
            }
        } catch (IOException e) {
            throw new InputException(figures + ": cannot make this folder: " + AtomicFile.reason(e), e);
        }
    }

    /** Ends a page with the settings that reproduce it, and writes it and its figures. */
    void publish(Terminal terminal, Page page, List<Figure> drawn, Map<String, Object> derived) {
        if (!terminal.speaks()) {
            return;
        }
        Map<String, Object> settings =
                Json.object("version", new Main.Version().getVersion()[0], "tolerance", tolerance, "seed", seed);
        settings.putAll(derived);
        List<List<Object>> rows = settings.entrySet().stream()
                .map(entry -> List.<Object>of(entry.getKey(), Summary.describe(entry.getValue())))
                .toList();
        if (report != null) {
            page.heading("Figures")
                    .figures(drawn)
                    .heading("To reproduce this run")
                    .verbatim(terminal.command())
                    .table(new Grid(List.of("setting", "value"), rows))
                    .write(report);
        }
        if (figures != null) {
            for (Figure figure : drawn) {
                AtomicFile.write(
                        figures.resolve(figure.name() + ".svg"),
                        stream -> stream.write(figure.svg().getBytes(UTF_8)));
            }
        }
    }
}
