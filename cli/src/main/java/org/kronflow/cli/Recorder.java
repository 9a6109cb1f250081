package org.kronflow.cli;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.kronflow.compare.Comparison;
import org.kronflow.compare.Entry;
import org.kronflow.compare.Finish;
import org.kronflow.io.Loaded;
import org.kronflow.output.Outcome;
import org.kronflow.output.Trace;
import org.kronflow.output.TraceFile;
import org.kronflow.solve.Options;
import org.kronflow.solve.Progress;
import org.kronflow.solve.Reference;

/** Keeps what the command reports of a comparison's runs beyond their results: traces, and scores on test rows. */
final class Recorder implements Comparison.Watcher {
    private record Key(String label, long seed) {}

    private final LongFunction<Loaded> loaded;
    private final Terminal terminal;
    private final boolean observes;
    private final TraceFile file;
    private final List<String> varied;
    private final List<String> extras;
    private final Map<Key, Trace> traces = new HashMap<>();

    /** {@code varied} names the settings that the trace file has columns for. */
    Recorder(
            LongFunction<Loaded> loaded,
            Terminal terminal,
            boolean observes,
            TraceFile file,
            List<String> varied,
            List<String> extras) {
        this.extras = extras;
        this.loaded = loaded;
        this.terminal = terminal;
        this.observes = observes;
        this.file = file;
        this.varied = varied;
    }

    @Override
    public Options prepare(Entry entry, long seed, Options options, Optional<Reference> reference) {
        List<Object> keys = Stream.<Object>concat(
                        Stream.of(entry.label(), seed),
                        varied.stream().map(name -> entry.swept().getOrDefault(name, "")))
                .toList();
        Trace trace = new Trace(loaded.apply(seed), false, reference.orElse(null), file.of(keys), extras);
        traces.put(new Key(entry.label(), seed), trace);
        return observes ? options.withObserver(trace) : options;
    }

    @Override
    public Map<String, Double> scores(long seed, Progress end) {
        loaded.apply(seed).test().flatMap(end::accuracyObstacle).ifPresent(reason -> warn("no accuracy: " + reason));
        return Outcome.scores(end, loaded.apply(seed), null);
    }

    @Override
    public void progress(int done, int all) {
        terminal.progress(done, all);
    }

    @Override
    public void warn(String warning) {
        terminal.warn(warning);
    }

    Standings.Heat heat(Finish run) {
        Outcome outcome = new Outcome(
                loaded.apply(run.seed()),
                run.result(),
                run.setUpSeconds(),
                terminal.ranks().size(),
                run.scores());
        return new Standings.Heat(
                run.entry(),
                run.seed(),
                outcome,
                run.reference().map(best -> best.gap(run.result().objective())).orElse(Double.NaN),
                requireNonNull(traces.get(new Key(run.entry().label(), run.seed()))));
    }
}
