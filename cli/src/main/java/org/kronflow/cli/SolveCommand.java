package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.io.Loaded;
import org.kronflow.io.WarmStart;
import org.kronflow.output.Json;
import org.kronflow.output.Outcome;
import org.kronflow.output.States;
import org.kronflow.output.Summary;
import org.kronflow.output.Trace;
import org.kronflow.output.TraceFile;
import org.kronflow.problem.Problem;
import org.kronflow.report.Curves;
import org.kronflow.report.Figure;
import org.kronflow.report.GraphFigure;
import org.kronflow.report.Page;
import org.kronflow.report.PowerFigures;
import org.kronflow.report.Trajectories;
import org.kronflow.solve.Options;
import org.kronflow.solve.Reference;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.kronflow.solve.Status;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kronflow solve}. */
@Command(description = "Solve a problem file (YAML or JSON) or a MATPOWER case (.m or .mat).")
final class SolveCommand implements Task {
    /** The share of --max-seconds that a reference which was asked for may take from the run. */
    private static final double REFERENCE_SHARE = 0.5;

    @CommandLine.Parameters(paramLabel = "FILE", description = "The problem. docs/examples has one of each family.")
    Path file;

    @Option(
            names = "--algorithm",
            paramLabel = "NAME|FILE",
            completionCandidates = Methods.class,
            description = "auto (the default), central, a method file, or one of ${COMPLETION-CANDIDATES}.")
    String algorithm = "auto";

    @Mixin
    RunOptions common = new RunOptions();

    @Option(
            names = "--states",
            paramLabel = "FILE",
            description = "Write the agents' points at the trace's steps, as .csv or .npy.")
    @Nullable
    Path states;

    @Option(
            names = "--states-of",
            paramLabel = "NAME",
            description = "With --states: write this state of the method, and not the answer.")
    @Nullable
    String statesOf;

    @Option(
            names = "--points",
            paramLabel = "FILE",
            description = "Write the answer as .csv or .npy, in place of x in the JSON result.")
    @Nullable
    Path answer;

    @Option(
            names = "--checkpoint",
            paramLabel = "FILE",
            description = "Save the state here at intervals, when interrupted, and at the end.")
    @Nullable
    Path checkpoint;

    @Option(
            names = "--checkpoint-every",
            paramLabel = "SECONDS",
            description = "The interval between checkpoints (60).")
    @Nullable
    Double interval;

    @Option(
            names = "--resume",
            paramLabel = "FILE",
            description = "Continue from a checkpoint of the same problem and method.")
    @Nullable
    Path resume;

    @Option(
            names = "--start",
            paramLabel = "RESULT.json",
            description = "Start the agents from the answer of an earlier result.")
    @Nullable
    Path warmStart;

    private Loaded load(Terminal terminal) {
        Loaded loaded = common.load(terminal, file, common.seed);
        return warmStart == null ? loaded : WarmStart.from(warmStart, loaded);
    }

    /** A solver for another program to drive. */
    Session open(Terminal terminal) {
        Options options = options(terminal);
        Loaded loaded = load(terminal);
        Solver solver = start(file, loaded, options);
        try {
            if (resume != null) {
                solver.resume(resume);
            }
        } catch (RuntimeException e) {
            solver.close();
            throw e;
        }
        return new Session(loaded, solver, terminal);
    }

    @Override
    public int run(Terminal terminal) {
        long started = System.nanoTime();
        terminal.warnOfLauncher();
        Options options = options(terminal);
        Outputs outputs = common.outputs(terminal)
                .add("--states", states)
                .add("--points", answer)
                .add("--checkpoint", checkpoint);
        common.pictures.prepare(outputs, terminal);
        Loaded loaded = load(terminal);
        outputs.spare(terminal.inputs);
        outputs.spare(warmStart == null ? List.of() : List.of(warmStart));
        outputs.spare(resume == null ? List.of() : List.of(resume), "--checkpoint");
        terminal.requireAgreement(terminal.inputs);
        long read = System.nanoTime();
        boolean asked = common.reference == RunOptions.ReferenceMode.ALWAYS
                || (common.reference == RunOptions.ReferenceMode.AUTO && common.observes());
        Double limit = common.maxSeconds;
        Reference reference = asked
                ? reference(
                        file,
                        loaded,
                        limit == null ? options : options.withMaxSeconds(REFERENCE_SHARE * limit),
                        terminal)
                : null;
        long setUp = System.nanoTime();
        if (limit != null) {
            options = options.withMaxSeconds(Math.max((1 - REFERENCE_SHARE) * limit, limit - (setUp - read) * 1e-9));
        }
        List<String> extras = Methods.extraColumns(loaded.problem(), Stream.of(options));
        try (TraceFile trace = common.traceFile(terminal, List.of(), extras);
                States points = states == null ? null : new States(states, loaded, terminal.speaks(), statesOf)) {
            Trace history = new Trace(loaded, common.pictures.draws(), reference, trace.of(List.of()), extras);
            try (Solver solver = start(
                    file,
                    loaded,
                    points != null
                            ? options.withObserver(history.andThen(points))
                            : common.observes() ? options.withObserver(history) : options)) {
                if (resume != null) {
                    solver.resume(resume);
                }
                double loadSeconds = (read - started + System.nanoTime() - setUp) * 1e-9;
                terminal.beginSolving();
                Result result = solver.solve();
                long solved = System.nanoTime();
                Map<String, Double> scores = Outcome.scores(
                        solver.progress(), loaded, asked ? reference : unaskedReference(solver, result, terminal));
                Outcome outcome = new Outcome(
                        loaded,
                        result,
                        loadSeconds,
                        terminal.ranks().size(),
                        scores,
                        (setUp - read + System.nanoTime() - solved) * 1e-9);
                result.warnings().forEach(terminal::warn);
                loaded.test()
                        .flatMap(solver.progress()::accuracyObstacle)
                        .ifPresent(reason -> terminal.warn("no accuracy: " + reason));
                String summary = common.json && !common.pictures.draws() ? "" : Summary.of(outcome);
                // Standard output comes first, so that a full disk does not lose the result.
                outputs.attempt(() -> terminal.print(
                        common.json
                                ? out -> Json.write(out, json(outcome))
                                : out -> out.write(summary.getBytes(UTF_8))));
                outputs.write(common.out, out -> Json.write(out, json(outcome)));
                writeAnswer(terminal, outputs, outcome);
                outputs.write(common.trace, trace::writeTo);
                if (points != null) {
                    outputs.write(states, points::writeTo);
                }
                if (common.pictures.draws()) {
                    draw(terminal, outputs, outcome, history, solver, summary);
                }
                outputs.finish();
                return exitCode(result);
            }
        }
    }

    static int exitCode(Result result) {
        return switch (result.status()) {
            case CONVERGED -> 0;
            case LIMIT -> 3;
            case INFEASIBLE, DIVERGED -> 4;
        };
    }

    private Map<String, Object> json(Outcome outcome) {
        Map<String, Object> json = outcome.json();
        if (answer != null) {
            json.remove("x");
        }
        return json;
    }

    private void writeAnswer(Terminal terminal, Outputs outputs, Outcome outcome) {
        Path target = answer;
        if (target != null) {
            try (States last = new States(target, outcome.loaded(), terminal.speaks())) {
                last.add(outcome.result());
                outputs.write(target, last::writeTo);
            }
        }
    }

    private Options options(Terminal terminal) {
        Options options = RunOptions.withParameters(
                Methods.choose(common.options(terminal), algorithm, terminal), common.parameters);
        if (statesOf != null && states == null) {
            throw new InputException("--states-of needs --states FILE");
        }
        if (checkpoint == null && interval != null) {
            throw new InputException("--checkpoint-every needs --checkpoint FILE");
        }
        return checkpoint == null ? options : options.withCheckpoint(checkpoint, interval == null ? 60 : interval);
    }

    static Solver start(Path file, Loaded loaded, Options options) {
        return at(file, () -> new Solver(loaded.problem(), options));
    }

    /** Null, with a warning, if it did not converge. */
    static @Nullable Reference reference(Path file, Loaded loaded, Options options, Terminal terminal) {
        Reference reference = at(file, () -> Reference.of(loaded.problem(), options));
        reference.failure().ifPresent(terminal::warn);
        return reference.usable() ? reference : null;
    }

    /** A named method that stopped short says how far from the optimum that was, if that is quickly found. */
    private @Nullable Reference unaskedReference(Solver solver, Result result, Terminal terminal) {
        if (common.reference == RunOptions.ReferenceMode.NEVER
                || result.status() != Status.LIMIT
                || algorithm.equalsIgnoreCase("auto")
                || terminal.interrupted()) {
            return null;
        }
        Reference quick = solver.quickReference().orElse(null);
        if (quick == null) {
            terminal.note(
                    "no optimum was found within about a second, so there are no errors against it; --reference always waits for one");
        }
        return quick;
    }

    static <T> T at(Path file, Supplier<T> work) {
        try {
            return work.get();
        } catch (InputException e) {
            throw e.at(file.toString());
        }
    }

    private void draw(
            Terminal terminal, Outputs outputs, Outcome outcome, Trace history, Solver solver, String summary) {
        Problem problem = outcome.loaded().problem();
        List<Figure> figures = Stream.of(
                        Curves.of(history),
                        PowerFigures.of(outcome),
                        Trajectories.of(outcome.loaded(), history, solver),
                        GraphFigure.of(outcome.loaded()))
                .flatMap(List::stream)
                .toList();
        Map<String, Object> settings = common.settings();
        settings.putAll(Json.object("algorithm", outcome.result().algorithm(), "agents", problem.agents()));
        settings.putAll(outcome.result().parameters());
        String warnings = outcome.result().warnings().stream()
                .map(warning -> "warning: " + warning + "\n")
                .collect(Collectors.joining());
        common.pictures.publish(
                terminal,
                outputs,
                new Page("Kronflow: " + file.getFileName()).verbatim(warnings + summary),
                figures,
                settings);
    }
}
