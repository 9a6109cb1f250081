package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.compare.Comparison;
import org.kronflow.compare.Entry;
import org.kronflow.compare.Finish;
import org.kronflow.io.Loaded;
import org.kronflow.output.Json;
import org.kronflow.output.Trace;
import org.kronflow.output.TraceFile;
import org.kronflow.problem.Family;
import org.kronflow.report.Curves;
import org.kronflow.report.Figure;
import org.kronflow.report.GraphFigure;
import org.kronflow.report.Page;
import org.kronflow.solve.Options;
import org.kronflow.solve.Reference;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kronflow compare}. */
@Command(description = "Run several methods from the same start, and tabulate them against a tight reference solve.")
final class CompareCommand implements Task {

    @CommandLine.Parameters(paramLabel = "FILE", description = "A problem file or a MATPOWER case.")
    Path file;

    @Option(
            names = "--algorithms",
            required = true,
            split = ",",
            paramLabel = "NAME|FILE",
            description = "The methods, comma-separated, each with settings of its own as in dgd:step=0.05:decay=0.5.")
    List<String> algorithms = new ArrayList<>();

    @Option(
            names = "--repeats",
            paramLabel = "K",
            description = "Run K seeds, and give the median with the least and the greatest.")
    int repeats = 1;

    @Option(
            names = "--sweep",
            paramLabel = "NAME=v1,v2",
            description = "Vary a parameter, step, tol, batch or an option of the network. Several make a grid.")
    List<String> sweeps = new ArrayList<>();

    @Option(
            names = "--tune",
            paramLabel = "NAME",
            description = "Give each method its best value of this parameter, or of step.")
    List<String> tuned = new ArrayList<>();

    @Option(names = "--csv", paramLabel = "FILE", description = "Write the table as CSV.")
    @Nullable
    Path csv;

    @Option(names = "--latex", paramLabel = "FILE", description = "Write the table as LaTeX.")
    @Nullable
    Path latex;

    @Mixin
    RunOptions common = new RunOptions();

    @Override
    public int run(Terminal terminal) {
        terminal.warnOfLauncher();
        Outputs outputs = common.outputs(terminal).add("--csv", csv).add("--latex", latex);
        common.pictures.prepare(outputs, terminal);
        Options base = common.options(terminal);
        // The methods say which of the problem's columns must be read.
        algorithms.forEach(text -> Methods.choose(base, Entries.method(text), terminal));
        Map<Long, Loaded> bySeed = new ConcurrentHashMap<>();
        LongFunction<Loaded> loaded = seed -> bySeed.computeIfAbsent(seed, _ -> common.load(terminal, file, seed));
        Loaded first = loaded.apply(common.seed);
        Comparison comparison = plan(
                Comparison.of(seed -> loaded.apply(seed).problem(), base),
                base,
                first.problem().family(),
                terminal);
        outputs.spare(terminal.inputs);
        terminal.requireAgreement(terminal.inputs);

        List<String> varied = Stream.concat(
                        comparison.entries().stream().flatMap(entry -> entry.swept().keySet().stream()), tuned.stream())
                .distinct()
                .toList();
        // The trace has a column named step of its own.
        List<String> keys = Stream.concat(
                        Stream.of("label", "seed"),
                        varied.stream().map(name -> Trace.COLUMNS.contains(name) ? "sweep_" + name : name))
                .toList();
        List<String> extras = Methods.extraColumns(
                first.problem(), comparison.entries().stream().map(Entry::options));
        try (TraceFile trace = common.traceFile(terminal, keys, extras)) {
            Recorder recorder = new Recorder(loaded, terminal, common.observes(), trace, varied, extras);
            terminal.beginSolving();
            List<Finish> runs = SolveCommand.at(file, comparison.watchedBy(recorder)::run);
            Map<String, List<Standings.Heat>> rows = runs.stream()
                    .map(recorder::heat)
                    .collect(Collectors.groupingBy(
                            heat -> heat.entrant().label(), LinkedHashMap::new, Collectors.toList()));
            report(
                    terminal,
                    outputs,
                    new Standings(List.copyOf(rows.values()), repeats),
                    first,
                    runs.stream().findFirst().flatMap(Finish::reference).orElse(null));
            outputs.write(common.trace, trace::writeTo);
        }
        outputs.finish();
        return terminal.interrupted() ? 3 : 0;
    }

    private Comparison plan(Comparison comparison, Options base, Family family, Terminal terminal) {
        algorithms.stream()
                .map(String::strip)
                .distinct()
                .forEach(text -> comparison.add(Entries.entry(text, base, family, common, terminal)));
        Set<String> known = comparison.entries().stream()
                .flatMap(entry -> entry.options().algorithmFor(family).parameters().stream())
                .collect(Collectors.toCollection(TreeSet::new));
        for (String name : common.parameters.keySet()) {
            if (!known.contains(name)) {
                throw new InputException(Text.unknown("parameter", name, known));
            }
        }
        under("--repeats", () -> comparison.repeats(repeats));
        tuned.forEach(name -> under("--tune", () -> comparison.tune(name)));
        for (Entries.Sweep sweep : sweeps.stream().map(Entries::sweep).toList()) {
            under(
                    "--sweep",
                    () -> comparison.sweep(
                            sweep.name(),
                            sweep.values(),
                            (options, value) -> common.network.set(options, sweep.name(), value, terminal)));
        }
        return common.reference == RunOptions.ReferenceMode.NEVER ? comparison.withoutReference() : comparison;
    }

    private static void under(String option, Runnable work) {
        try {
            work.run();
        } catch (InputException e) {
            throw e.at(option);
        }
    }

    private void report(
            Terminal terminal, Outputs outputs, Standings standings, Loaded loaded, @Nullable Reference reference) {
        String optimum =
                reference == null ? "not known" : Text.number(reference.result().objective(), 12);
        AtomicFile.Content json = out -> Json.write(out, standings.results());
        AtomicFile.Content tex = out -> out.write(standings.table().latex().getBytes(UTF_8));
        String footer = "reference objective " + optimum
                + (repeats > 1 ? "; medians over " + repeats + " seeds, with [least, greatest]" : "") + "\n";
        outputs.attempt(() -> terminal.print(
                common.json ? json : out -> out.write((standings.table().text() + footer).getBytes(UTF_8))));
        String name = String.valueOf(common.out);
        outputs.write(common.out, name.endsWith(".csv") ? standings.grid()::csv : name.endsWith(".tex") ? tex : json);
        outputs.write(csv, standings.grid()::csv);
        outputs.write(latex, tex);
        if (!common.pictures.draws()) {
            return;
        }
        Map<String, Object> settings = common.settings();
        settings.putAll(Json.object("agents", loaded.problem().agents(), "reference objective", optimum));
        standings
                .rows()
                .forEach(row -> row.getFirst()
                        .outcome()
                        .result()
                        .parameters()
                        .forEach((key, value) ->
                                settings.put(row.getFirst().entrant().label() + ": " + key, value)));
        List<Figure> figures = Stream.of(
                        Curves.compare(standings.traces(), reference),
                        sweeps.stream()
                                .flatMap(sweep -> standings
                                        .sweepFigures(Entries.sweep(sweep).name())
                                        .stream())
                                .toList(),
                        GraphFigure.of(loaded))
                .flatMap(List::stream)
                .toList();
        common.pictures.publish(
                terminal,
                outputs,
                new Page("Kronflow: methods compared on " + file.getFileName()).table(standings.table()),
                figures,
                settings);
    }
}
