package org.kronflow.compare;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.function.BiFunction;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.solve.Progress;
import org.kronflow.solve.Reference;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;

/**
 * Runs several methods from the same start, and measures them against a tight solve. Each call changes this comparison and
 * returns it.
 *
 * {@snippet :
 * List<Finish> runs = Comparison.of(problem, Options.defaults().withMaxSteps(2000))
 *         .add("gradient-tracking", "nids").sweep("step", "0.01", "0.1").run();
 * }
 */
public final class Comparison {
    private static final int MAX_ROWS = 10_000;
    private static final int MAX_REPEATS = 10_000;

    /** Sees the runs as they go. Its methods may be called from several threads. */
    public interface Watcher {
        /** The options of a run that is about to start, perhaps with an observer added. */
        default Options prepare(Entry entry, long seed, Options options, Optional<Reference> reference) {
            return options;
        }

        /** Further scores of a run that has ended. */
        default Map<String, Double> scores(long seed, Progress end) {
            return Map.of();
        }

        default void progress(int done, int all) {}

        default void warn(String warning) {}
    }

    private final LongFunction<Problem> problems;
    private final Problem first;
    private final Options common;
    private final List<String> tuned = new ArrayList<>();
    private List<Entry> entries = List.of();
    private int repeats = 1;
    private boolean measured = true;
    private Watcher watcher = new Watcher() {};

    private Comparison(LongFunction<Problem> problems, Options common) {
        this.problems = problems;
        this.common = common;
        first = problems.apply(common.seed());
    }

    public static Comparison of(Problem problem, Options common) {
        return new Comparison(_ -> problem, common);
    }

    /** For a problem that is drawn anew for each seed, from that of the options on. */
    public static Comparison of(LongFunction<Problem> bySeed, Options common) {
        return new Comparison(bySeed, common);
    }

    /** Built-in methods, under the common options. */
    public Comparison add(String... methods) {
        Arrays.stream(methods).forEach(name -> add(new Entry(name, common.withAlgorithm(name))));
        return this;
    }

    /** An entry whose name is taken gets a number after it. */
    public Comparison add(Entry entry) {
        Set<String> taken = entries.stream().map(Entry::name).collect(Collectors.toSet());
        String name = entry.name();
        for (int count = 2; taken.contains(name); count++) {
            name = entry.name() + " (" + count + ")";
        }
        entries = Stream.concat(
                        entries.stream(), Stream.of(new Entry(name, entry.options(), entry.fixed(), entry.swept())))
                .toList();
        return this;
    }

    /** Gives each entry so far a row for each value of a parameter or a {@link Options#settingNames setting}, if it takes that. */
    public Comparison sweep(String setting, String... values) {
        return sweep(setting, List.of(values), (options, value) -> options.withSetting(setting, value));
    }

    /** With the caller's own meaning of a value. */
    public Comparison sweep(String setting, List<String> values, BiFunction<Options, String, Options> apply) {
        requireKnown(setting, Options.settingNames());
        entries = entries.stream()
                .flatMap(entry -> entry.takes(setting, first.family())
                        ? values.stream()
                                .distinct()
                                .map(value -> entry.with(setting, value, apply.apply(entry.options(), value)))
                        : Stream.of(entry))
                .limit(MAX_ROWS + 1)
                .toList();
        if (entries.size() > MAX_ROWS) {
            throw new InputException("a comparison may have at most " + MAX_ROWS + " rows");
        }
        return this;
    }

    /** Gives each row its best value of "step" or of a parameter, as found on the first seed. */
    public Comparison tune(String setting) {
        requireKnown(setting, List.of("step"));
        tuned.add(setting);
        return this;
    }

    private void requireKnown(String setting, List<String> options) {
        Set<String> known = new TreeSet<>(options);
        entries.forEach(entry ->
                known.addAll(entry.options().algorithmFor(first.family()).parameters()));
        if (!known.contains(setting)) {
            throw new InputException(Text.unknown("setting", setting, known));
        }
    }

    public Comparison repeats(int seeds) {
        if (seeds < 1 || seeds > MAX_REPEATS) {
            throw new InputException("repeats must be from 1 to " + MAX_REPEATS);
        }
        repeats = seeds;
        return this;
    }

    /** Solves for no optimum, so that no errors are measured. */
    public Comparison withoutReference() {
        measured = false;
        return this;
    }

    public Comparison watchedBy(Watcher own) {
        watcher = own;
        return this;
    }

    /** The rows, before any tuning. */
    public List<Entry> entries() {
        return entries;
    }

    /** The runs row by row, and within a row seed by seed. After a cancellation, those that had not begun are missing. */
    public List<Finish> run() {
        // A method that cannot run says so before any other has taken time.
        Set<String> checked = new HashSet<>();
        entries.stream()
                .filter(entry -> checked.add(entry.name()))
                .forEach(entry -> new Solver(first, entry.options()).close());
        Optional<Reference> reference = reference(first);
        List<Entry> rows = entries;
        for (String setting : tuned) {
            rows = rows.stream().map(entry -> tuned(entry, setting, reference)).toList();
        }
        Map<Entry, List<Finish>> runs = new LinkedHashMap<>();
        for (long seed = common.seed();
                seed < common.seed() + repeats && (runs.isEmpty() || !common.isCancelled());
                seed++) {
            Problem problem = seed == common.seed() ? first : problems.apply(seed);
            run(problem, rows, seed, keepsOptimum(problem) ? reference : reference(problem), true)
                    .forEach(run -> runs.computeIfAbsent(run.entry(), _ -> new ArrayList<>())
                            .add(run));
        }
        return runs.values().stream().flatMap(List::stream).toList();
    }

    /** A seed can change the starts, a split, or the graph that a partitioned problem's costs depend on. */
    private boolean keepsOptimum(Problem problem) {
        return problem.equals(first)
                || (!List.of(Family.GLOBAL, Family.PARTITIONED).contains(problem.family())
                        && problem.groups().stream()
                                .allMatch(group -> group.data().isEmpty()));
    }

    private Optional<Reference> reference(Problem problem) {
        Optional<Reference> found = measured ? Optional.of(Reference.of(problem, common)) : Optional.empty();
        found.flatMap(Reference::failure).ifPresent(watcher::warn);
        return found.filter(Reference::usable);
    }

    private List<Finish> run(
            Problem problem, List<Entry> rows, long seed, Optional<Reference> reference, boolean watched) {
        Map<Integer, Finish> ended = new ConcurrentSkipListMap<>();
        List<Options> options = rows.stream()
                .map(entry -> {
                    Options own = entry.options().withSeed(seed).withProgress(_ -> {});
                    return watched ? watcher.prepare(entry, seed, own, reference) : own;
                })
                .toList();
        Solver.solveAll(problem, options, (index, result, end, setUp) -> {
            Map<String, Double> scores = new LinkedHashMap<>();
            reference.map(end::scores).ifPresent(errors -> {
                scores.put("suboptimality", errors.suboptimality());
                scores.put("distance", errors.distance());
            });
            scores.putAll(watcher.scores(seed, end));
            ended.put(index, new Finish(rows.get(index), seed, result, reference, scores, setUp));
            watcher.progress(ended.size(), rows.size());
        });
        return List.copyOf(ended.values());
    }

    private Entry tuned(Entry entry, String setting, Optional<Reference> reference) {
        Result start = entry.takes(setting, first.family())
                ? Solver.solve(first, entry.options().withMaxSteps(1))
                : null;
        if (start == null
                || !(start.parameters().getOrDefault(setting, start.details().get(setting)) instanceof Double usual)) {
            return entry;
        }
        String best = new Tuning(
                        usual > 0 ? usual : 1,
                        (values, steps) -> run(
                                first,
                                values.stream()
                                        .map(value -> new Entry(
                                                value,
                                                entry.options()
                                                        .withSetting(setting, value)
                                                        .withStepsAtMost(steps)
                                                        .withWarnings(_ -> {})))
                                        .toList(),
                                common.seed(),
                                reference,
                                false))
                .best();
        return entry.with(setting, best, entry.options().withSetting(setting, best));
    }
}
