package org.kronflow.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.generate.RandomDispatch;
import org.kronflow.generate.RandomPartitioned;
import org.kronflow.graph.Graph;
import org.kronflow.output.Json;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kronflow generate}. */
@Command(description = "Write a random problem of any size. The same seed gives the same file.")
final class GenerateCommand implements Task {
    private static final List<String> FAMILIES = List.of("partitioned-quadratic", "elastic-net", "dispatch");

    @CommandLine.Parameters(paramLabel = "FAMILY", description = "partitioned-quadratic, elastic-net or dispatch.")
    String family;

    @Option(
            names = {"--agents", "--nodes"},
            paramLabel = "N",
            description = "The number of agents (100).")
    double agents = 100;

    @Option(names = "--seed", paramLabel = "S", description = "The seed (0).")
    long seed;

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "The problem file; a dispatch also gets a table beside it. Default: standard output.")
    @Nullable
    Path out;

    @Override
    public int run(Terminal terminal) {
        if (!FAMILIES.contains(family)) {
            throw new InputException(Text.unknown("family", family, FAMILIES));
        }
        if (!(agents >= 1 && agents <= Graph.MAX_NODES && agents == Math.rint(agents))) {
            throw new InputException("--agents must be a whole number from 1 to " + Graph.MAX_NODES);
        }
        if (out != null) {
            AtomicFile.requireWritable(out);
        }
        Map<String, Object> problem;
        if (!family.equals("dispatch")) {
            problem = new RandomPartitioned((int) agents, seed).problem(family.equals("elastic-net"));
        } else if (out == null) {
            problem = new RandomDispatch((int) agents, seed).inline();
        } else {
            RandomDispatch dispatch = new RandomDispatch((int) agents, seed);
            String table = String.valueOf(out.getFileName()).replaceFirst("\\.(ya?ml|json)$", "") + "-agents.csv";
            AtomicFile.write(out.resolveSibling(table), dispatch::writeTable);
            problem = dispatch.withTable(table);
        }
        if (out == null) {
            terminal.print(stream -> Json.write(stream, problem));
        } else {
            AtomicFile.write(out, stream -> Json.write(stream, problem));
        }
        return 0;
    }
}
