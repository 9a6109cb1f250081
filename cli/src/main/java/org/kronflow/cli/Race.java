package org.kronflow.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.kronflow.io.Loaded;
import org.kronflow.output.Outcome;
import org.kronflow.output.Trace;
import org.kronflow.solve.Options;
import org.kronflow.solve.Reference;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;

/** Runs the entrants of a comparison on one problem after another, side by side where they are small. */
final class Race {
    /** A run on fewer agents than this gains little from a second thread of its own. */
    private static final int SMALL = 2000;

    /** One run. The trace is empty unless there are figures or a trace file. */
    record Heat(Entrant entrant, long seed, Outcome outcome, double gap, Trace trace) {}

    private final Path file;
    private final RunOptions common;
    private final Terminal terminal;
    private final Loaded loaded;
    private final @Nullable Reference reference;
    private final long seed;

    Race(Path file, RunOptions common, Terminal terminal, Loaded loaded, @Nullable Reference reference, long seed) {
        this.file = file;
        this.common = common;
        this.terminal = terminal;
        this.loaded = loaded;
        this.reference = reference;
        this.seed = seed;
    }

    /** In the entrants' order. Those that an interruption kept from starting are left out. */
    <T> List<T> each(List<Entrant> entrants, Function<Entrant, T> work) {
        int threads = terminal.ranks().size() > 1 || loaded.problem().agents() > SMALL
                ? 1
                : Math.min(
                        entrants.size(),
                        Objects.requireNonNullElse(
                                common.threads, Runtime.getRuntime().availableProcessors()));
        AtomicInteger done = new AtomicInteger();
        Function<Entrant, Optional<T>> task = entrant -> {
            Optional<T> result = terminal.interrupted() ? Optional.empty() : Optional.of(work.apply(entrant));
            terminal.progress(done.incrementAndGet(), entrants.size());
            return result;
        };
        if (threads <= 1) {
            return entrants.stream().map(task).flatMap(Optional::stream).toList();
        }
        try (ExecutorService pool = Executors.newFixedThreadPool(threads)) {
            return entrants.stream()
                    .map(entrant -> CompletableFuture.supplyAsync(() -> task.apply(entrant), pool))
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .flatMap(Optional::stream)
                    .toList();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    private Options options(Entrant entrant) {
        Options options = entrant.options(common, terminal).withSeed(seed).withProgress(_ -> {});
        return loaded.problem().agents() > SMALL ? options : options.withThreads(1);
    }

    private Outcome run(Options options) {
        long started = System.nanoTime();
        try (Solver solver = SolveCommand.start(file, loaded, options)) {
            double loadSeconds = (System.nanoTime() - started) * 1e-9;
            Result result = solver.solve();
            return new Outcome(
                    loaded,
                    result,
                    loadSeconds,
                    terminal.ranks().size(),
                    Outcome.scores(solver.progress(), loaded, reference));
        }
    }

    Heat heat(Entrant entrant, Consumer<double[]> samples) {
        Trace trace = new Trace(loaded, false, reference, samples);
        Outcome outcome = run(common.observes() ? options(entrant).withObserver(trace) : options(entrant));
        return new Heat(
                entrant,
                seed,
                outcome,
                reference == null ? Double.NaN : reference.gap(outcome.result().objective()),
                trace);
    }

    /** The entrant at its best value of a setting, or as it is if it has no such setting. */
    Entrant tuned(Entrant entrant, String name) {
        if (!entrant.takes(name)) {
            return entrant;
        }
        Result start = run(options(entrant).withMaxSteps(1)).result();
        if (!(start.parameters().getOrDefault(name, start.details().get(name)) instanceof Double usual)) {
            return entrant;
        }
        long most = common.maxSteps == null ? Long.MAX_VALUE : common.maxSteps.longValue();
        return entrant.with(name, Tuning.best(usual > 0 ? usual : 1, (value, steps) -> {
            Options options = options(entrant.with(name, value)).withWarnings(_ -> {});
            return Tuning.Trial.of(run(steps < most ? options.withMaxSteps(steps) : options));
        }));
    }
}
