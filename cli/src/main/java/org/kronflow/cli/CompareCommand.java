package org.kronflow.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.InputException;
import org.kronflow.Text;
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
    private static final int MAX_ROWS = 10_000;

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
        if (repeats < 1 || repeats > 10_000) {
            throw new InputException("--repeats must be from 1 to 10000");
        }
        terminal.warnOfLauncher();
        Outputs outputs = common.outputs(terminal).add("--csv", csv).add("--latex", latex);
        common.pictures.prepare(outputs, terminal);
        Options base = common.options(terminal);
        Loaded first = common.load(terminal, file, common.seed);
        List<Entrant> entrants = entrants(base, first, terminal);
        outputs.spare(terminal.inputs);
        terminal.requireAgreement(terminal.inputs);
        // A method that cannot run says so before any of the others has taken time.
        for (Entrant entrant : entrants) {
            SolveCommand.start(file, first, entrant.options(common, terminal)).close();
        }
        Reference reference = reference(terminal, first, base);
        for (String name : tuned) {
            Race trials = new Race(file, common, terminal, first, reference, common.seed);
            entrants = trials.each(entrants, entrant -> trials.tuned(entrant, name));
        }
        List<String> varied = entrants.stream()
                .flatMap(entrant -> entrant.swept().keySet().stream())
                .distinct()
                .toList();
        // The trace has a column named step of its own.
        List<String> keys = Stream.concat(
                        Stream.of("label", "seed"),
                        varied.stream().map(name -> Trace.COLUMNS.contains(name) ? "sweep_" + name : name))
                .toList();
        try (TraceFile trace = common.traceFile(terminal, keys)) {
            Map<Entrant, List<Race.Heat>> heats = new LinkedHashMap<>();
            for (long seed = common.seed; seed < common.seed + repeats && !terminal.interrupted(); seed++) {
                Loaded loaded = seed == common.seed ? first : common.load(terminal, file, seed);
                // A seed can change the starts, a split, or the graph that a partitioned problem's costs depend on.
                boolean same = seed == common.seed
                        || (!List.of(Family.GLOBAL, Family.PARTITIONED)
                                        .contains(loaded.problem().family())
                                && loaded.problem().groups().stream()
                                        .allMatch(group -> group.data().isEmpty()));
                Race race = new Race(
                        file, common, terminal, loaded, same ? reference : reference(terminal, loaded, base), seed);
                long now = seed;
                race.each(
                                entrants,
                                entrant -> race.heat(
                                        entrant,
                                        trace.of(Stream.<Object>concat(
                                                        Stream.of(entrant.label(), now),
                                                        varied.stream()
                                                                .map(name -> entrant.swept()
                                                                        .getOrDefault(name, "")))
                                                .toList())))
                        .forEach(heat -> heats.computeIfAbsent(heat.entrant(), _ -> new ArrayList<>())
                                .add(heat));
            }
            report(terminal, outputs, new Standings(List.copyOf(heats.values()), repeats), first, reference);
            outputs.write(common.trace, trace::writeTo);
        }
        outputs.finish();
        return terminal.interrupted() ? 3 : 0;
    }

    private @Nullable Reference reference(Terminal terminal, Loaded loaded, Options options) {
        terminal.beginSolving();
        return common.reference == RunOptions.ReferenceMode.NEVER
                ? null
                : SolveCommand.reference(file, loaded, options, terminal);
    }

    private List<Entrant> entrants(Options base, Loaded loaded, Terminal terminal) {
        List<Entrant> entrants = algorithms.stream()
                .map(String::strip)
                .distinct()
                .map(entry -> Entrant.parse(entry, base, loaded.problem().family(), common.parameters, terminal))
                .toList();
        Set<String> known = entrants.stream()
                .flatMap(entrant -> entrant.algorithm().parameters().stream())
                .collect(Collectors.toCollection(TreeSet::new));
        common.parameters.keySet().forEach(name -> requireKnown("", "parameter", name, known));
        tuned.forEach(name -> requireKnown(
                "--tune: ",
                "setting",
                name,
                Stream.concat(Stream.of("step"), known.stream()).toList()));
        known.addAll(Entrant.OPTIONS);
        for (Sweeps sweep : sweeps.stream().map(Sweeps::parse).toList()) {
            requireKnown("--sweep: ", "setting", sweep.name(), known);
            entrants =
                    entrants.stream().flatMap(sweep::spread).limit(MAX_ROWS + 1).toList();
        }
        if (entrants.size() > MAX_ROWS) {
            throw new InputException("a comparison may have at most " + MAX_ROWS + " rows");
        }
        entrants.forEach(entrant -> entrant.options(common, terminal));
        return entrants;
    }

    private static void requireKnown(String place, String kind, String name, Collection<String> known) {
        if (!known.contains(name)) {
            throw new InputException(place + Text.unknown(kind, name, known));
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
                                        .sweepFigures(Sweeps.parse(sweep).name())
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
