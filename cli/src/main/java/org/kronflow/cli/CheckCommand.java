package org.kronflow.cli;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Assumption;
import org.kronflow.output.Json;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Diagnosis;
import org.kronflow.solve.Options;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kronflow check}. */
@Command(description = "List which methods' assumptions hold for a problem, and suggest gains and a step.")
final class CheckCommand implements Task {
    @CommandLine.Parameters(paramLabel = "FILE", description = "A problem file or a MATPOWER case.")
    Path file;

    @Option(names = "--algorithm", paramLabel = "NAME|FILE", description = "Check this method only.")
    String algorithm = "auto";

    @Option(names = "--explain", description = "Print a step's stages: what is fused, what is not, and why.")
    boolean explain;

    @Option(
            names = "--param",
            paramLabel = "NAME=VALUE",
            description = "Check these gains instead of the defaults; repeatable.")
    Map<String, String> parameters = new LinkedHashMap<>();

    @Option(names = "--integrator", paramLabel = "NAME", description = "Suggest a step for this integrator.")
    @Nullable
    String integrator;

    @Option(names = "--seed", paramLabel = "S", description = "The seed of everything random (0).")
    long seed;

    @Mixin
    GridOptions grid = new GridOptions();

    @Option(names = "--json", description = "Print one JSON value.")
    boolean json;

    @Override
    public int run(Terminal terminal) {
        Options options = RunOptions.withParameters(
                Methods.choose(Options.defaults(), algorithm, terminal).withSeed(seed), parameters);
        if (integrator != null) {
            options = options.withIntegrator(RunOptions.integrator(integrator));
        }
        Problem problem = grid.load(file, terminal.loading(seed)).problem();
        List<Diagnosis> methods;
        try {
            methods = Diagnosis.of(problem, options);
        } catch (InputException e) {
            throw e.at(file.toString());
        }
        Map<String, Object> graph = GraphCommand.facts(problem.topology(), terminal);
        if (json) {
            terminal.print(out -> Json.write(
                    out,
                    Json.object(
                            "format",
                            1,
                            "problem",
                            problem.family().key(),
                            "graph",
                            graph,
                            "methods",
                            methods.stream().map(this::json).toList())));
        } else {
            terminal.print(
                    problem.family().key() + " problem of " + problem.agents() + " agents\n" + GraphCommand.text(graph)
                            + methods.stream().map(this::text).collect(Collectors.joining()));
        }
        return 0;
    }

    private static String verdict(Assumption assumption) {
        return assumption.verdict().name().toLowerCase(Locale.ROOT);
    }

    private Map<String, Object> json(Diagnosis method) {
        Map<String, Object> object = Json.object(
                "algorithm",
                method.algorithm(),
                "assumptions",
                method.assumptions().stream()
                        .map(one -> Json.object("name", one.name(), "verdict", verdict(one), "detail", one.detail()))
                        .toList(),
                "suggested",
                method.suggestions());
        if (explain) {
            object.put("stages", method.stages());
        }
        return object;
    }

    private String text(Diagnosis method) {
        StringBuilder text = new StringBuilder("\n" + method.algorithm() + "\n");
        for (Assumption one : method.assumptions()) {
            text.append(String.format(Locale.ROOT, "  %-8s %s: %s\n", verdict(one), one.name(), one.detail()));
        }
        String suggested = method.suggestions().entrySet().stream()
                .map(entry -> entry.getKey() + " = "
                        + (entry.getValue() instanceof Double number ? Text.number(number, 4) : entry.getValue()))
                .collect(Collectors.joining(", "));
        return text
                + (suggested.isEmpty() ? "" : "  suggest  " + suggested + "\n")
                + (explain
                        ? method.stages().stream()
                                .map(line -> "  " + line + "\n")
                                .collect(Collectors.joining())
                        : "");
    }
}
