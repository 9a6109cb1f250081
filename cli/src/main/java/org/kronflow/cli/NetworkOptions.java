package org.kronflow.cli;

import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.graph.Weights;
import org.kronflow.io.GraphFile;
import org.kronflow.solve.Options;
import picocli.CommandLine.Option;

/** The options that say how messages travel. */
final class NetworkOptions {
    @Option(names = "--loss", paramLabel = "P", description = "Drop each message with probability P.")
    String loss = "0";

    @Option(
            names = "--burst",
            paramLabel = "ROUNDS",
            description = "With --loss: losses come in bursts of this mean length.")
    String burst = "0";

    @Option(
            names = "--delay",
            paramLabel = "STEPS|A:B",
            description = "Deliver messages this many steps late, or each from A to B steps late.")
    String delay = "0";

    @Option(
            names = "--link-failure",
            paramLabel = "P",
            description = "In each round, take each edge down both ways with probability P.")
    String linkFailure = "0";

    @Option(names = "--quantize", paramLabel = "STEP", description = "Round what is sent to multiples of STEP.")
    String quantize = "0";

    @Option(
            names = "--compress",
            paramLabel = "HOW",
            description = "topk:M, randk:M, sign or qsgd:LEVELS, for every block sent.")
    String compress = "none";

    @Option(names = "--noise", paramLabel = "SIGMA", description = "Add Gaussian noise to what is received.")
    String noise = "0";

    @Option(names = "--activation", paramLabel = "P", description = "Wake each agent in each step with probability P.")
    String activation = "1";

    @Option(
            names = "--weights",
            paramLabel = "RULE",
            description = "W: metropolis (the default), lazy-metropolis, max-degree, graph, or a Matrix Market file.")
    String weights = "";

    private final Map<String, Weights> chosen = new ConcurrentHashMap<>();

    Options apply(Options options, Terminal terminal) {
        Options faulty = options.withSetting("loss", loss)
                .withSetting("burst", burst)
                .withSetting("delay", delay)
                .withSetting("link-failure", linkFailure)
                .withSetting("quantize", quantize)
                .withSetting("compress", compress)
                .withSetting("noise", noise)
                .withSetting("activation", activation);
        return weights.isEmpty() ? faulty : set(faulty, "weights", weights, terminal);
    }

    /** As {@link Options#withSetting}, with weights that may name a file. */
    Options set(Options options, String name, String value, Terminal terminal) {
        return name.equals("weights")
                ? options.withWeights(chosen.computeIfAbsent(value, _ -> weights(value, terminal)))
                : options.withSetting(name, value);
    }

    private static Weights weights(String name, Terminal terminal) {
        try {
            return Weights.of(Text.choice("rule", name, List.of(Weights.Rule.values()), Weights.Rule::key));
        } catch (InputException e) {
            if (!new File(name).exists()) {
                throw new InputException("--weights: there is no such file, and " + e.getMessage(), e);
            }
        }
        terminal.inputs.add(Path.of(name));
        return GraphFile.weights(Path.of(name));
    }
}
