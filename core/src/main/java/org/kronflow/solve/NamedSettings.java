package org.kronflow.solve;

import java.util.List;
import java.util.function.ToDoubleBiFunction;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Weights;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Disruptions;
import org.kronflow.tile.Impairments;

/** The options that a comparison can vary, by their names on the command line. */
final class NamedSettings {
    static final List<String> NAMES = List.of(
            "step",
            "tol",
            "batch",
            "integrator",
            "loss",
            "burst",
            "delay",
            "link-failure",
            "quantize",
            "compress",
            "noise",
            "activation",
            "weights");

    private NamedSettings() {}

    static Options apply(Options options, String name, String text) {
        Impairments now = options.impairments;
        Disruptions more = options.disruptions;
        ToDoubleBiFunction<String, Double> number = (key, old) -> key.equals(name) ? number(name, text) : old;
        return switch (name) {
            case "step" -> options.withStep(number(name, text));
            case "tol" -> options.withTolerance(number(name, text));
            case "batch" -> options.withBatch(whole(name, text));
            case "integrator" ->
                options.withIntegrator(Text.choice(name, text, List.of(Integrator.values()), Integrator::key));
            case "weights" ->
                options.withWeights(
                        Weights.of(Text.choice("rule", text, List.of(Weights.Rule.values()), Weights.Rule::key)));
            case "loss", "quantize", "noise", "activation" ->
                options.withImpairments(new Impairments(
                        number.applyAsDouble("loss", now.loss()),
                        now.delay(),
                        number.applyAsDouble("quantize", now.quantize()),
                        number.applyAsDouble("noise", now.noise()),
                        number.applyAsDouble("activation", now.activation())));
            case "burst", "link-failure", "compress" ->
                options.withDisruptions(new Disruptions(
                        number.applyAsDouble("burst", more.burst()),
                        more.extraDelay(),
                        number.applyAsDouble("link-failure", more.linkFailure()),
                        name.equals("compress") ? Compression.parse(text) : more.compression()));
            case "delay" -> {
                String[] range = text.split(":", 2);
                int least = whole(name, range[0]);
                yield options.withImpairments(
                                new Impairments(now.loss(), least, now.quantize(), now.noise(), now.activation()))
                        .withDisruptions(new Disruptions(
                                more.burst(),
                                whole(name, range[range.length - 1]) - least,
                                more.linkFailure(),
                                more.compression()));
            }
            default -> options.withParameter(name, text);
        };
    }

    private static double number(String name, String text) {
        return Text.finite(text).orElseThrow(() -> new InputException(Text.quote(text) + " is not a value of " + name));
    }

    private static int whole(String name, String text) {
        if (number(name, text) != (int) number(name, text)) {
            throw new InputException(
                    Text.quote(text) + " is not a value of " + name + ", which must be a whole number");
        }
        return (int) number(name, text);
    }
}
