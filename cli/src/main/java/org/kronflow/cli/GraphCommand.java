package org.kronflow.cli;

import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Spectrum;
import org.kronflow.graph.Switching;
import org.kronflow.graph.Topology;
import org.kronflow.io.GraphFile;
import org.kronflow.io.ProblemFile;
import org.kronflow.output.Json;
import org.kronflow.output.Summary;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kronflow graph}. */
@Command(description = "Give the size, components, balance and extreme eigenvalues of a graph.")
final class GraphCommand implements Task {
    @CommandLine.Parameters(
            paramLabel = "FILE",
            description = "An edge list, a Matrix Market or METIS file, a problem file or a MATPOWER case.")
    Path file;

    @Option(names = "--directed", description = "Keep the edges' directions.")
    boolean directed;

    @Option(
            names = "--format",
            paramLabel = "NAME",
            description = "edges, counted (edges after a line of counts), mtx or metis. Default: by the content.")
    @Nullable
    String format;

    @Option(names = "--json", description = "Print one JSON value.")
    boolean json;

    @Override
    public int run(Terminal terminal) {
        boolean isProblem = format == null && file.toString().matches("(?i).*\\.(ya?ml|json|m|mat)");
        Map<String, Object> facts = facts(
                isProblem
                        ? ProblemFile.read(file, terminal.loading(0)).problem().topology()
                        : GraphFile.read(file, directed, format, terminal::warn),
                terminal);
        if (json) {
            terminal.print(out -> Json.write(out, facts));
        } else {
            terminal.print(text(facts));
        }
        return 0;
    }

    /** For a switching graph, the sizes and eigenvalues are those of the undirected union. */
    static Map<String, Object> facts(Topology topology, Terminal terminal) {
        Graph graph = topology instanceof Graph fixed ? fixed : topology.union();
        Spectrum spectrum = Spectrum.of(graph);
        if (!spectrum.converged()) {
            terminal.warn(
                    "the eigenvalues did not settle within the work limit: lambda2 is an upper bound, and lambdaMax a lower one");
        }
        Map<String, Object> facts = Json.object(
                "nodes",
                graph.nodes(),
                "edges",
                graph.edges(),
                "directed",
                topology.directed(),
                "components",
                graph.components().count(),
                "balanced",
                topology.balanced(),
                "lambda2",
                spectrum.lambda2(),
                "lambdaMax",
                spectrum.lambdaMax(),
                "norm",
                spectrum.norm());
        if (topology.directed()) {
            facts.put("stronglyConnected", topology.stronglyConnected());
        }
        if (topology instanceof Switching) {
            facts.put("phases", topology.phases().size());
        }
        return facts;
    }

    static String text(Map<String, Object> facts) {
        return facts.entrySet().stream()
                .map(fact -> String.format(Locale.ROOT, "%-18s %s\n", fact.getKey(), Summary.describe(fact.getValue())))
                .collect(Collectors.joining());
    }
}
