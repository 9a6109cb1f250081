package org.kronflow.cli;

import java.util.Arrays;
import java.util.List;
import org.kronflow.InputException;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.io.Numbers;
import org.kronflow.solve.Options;
import org.kronflow.tile.Impairments;
import org.kronflow.util.Text;

/** {@code --sweep NAME=v1,v2}: one setting, and the values that it takes in turn. */
record Sweeps(String name, List<String> values) {
    static final Sweeps NONE = new Sweeps("", List.of(""));
    static final List<String> OPTIONS = List.of("step", "tol", "loss", "delay", "quantize", "noise", "activation");

    static Sweeps parse(String text) {
        int equals = text.indexOf('=');
        if (equals < 1 || equals == text.length() - 1) {
            throw new InputException("--sweep takes NAME=v1,v2, not " + Text.quote(text));
        }
        return new Sweeps(
                text.substring(0, equals).replaceFirst("^--", ""),
                Arrays.stream(text.substring(equals + 1).split(",", -1))
                        .map(String::strip)
                        .distinct()
                        .toList());
    }

    /** Whether this setting means anything to the algorithm. */
    boolean affects(Algorithm algorithm) {
        return OPTIONS.contains(name) || algorithm.parameters().contains(name);
    }

    Options apply(Options options, RunOptions common, String value) {
        if (!OPTIONS.contains(name)) {
            return options.withParameter(name, value);
        }
        double number = Numbers.parse(value);
        if (!Double.isFinite(number) || (name.equals("delay") && number != Math.rint(number))) {
            throw new InputException("--sweep: " + Text.quote(value) + " is not a value of " + name);
        }

        return switch (name) {
            case "step" -> options.withStep(number);
            case "tol" -> options.withTolerance(number);
            default ->
                options.withImpairments(new Impairments(
                        pick("loss", number, common.loss),
                        (int) pick("delay", number, common.delay),
                        pick("quantize", number, common.quantize),
                        pick("noise", number, common.noise),
                        pick("activation", number, common.activation)));
        };
    }

    private double pick(String setting, double swept, double given) {
        return setting.equals(name) ? swept : given;
    }
}
