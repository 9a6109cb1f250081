package org.kronflow.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.io.Numbers;
import org.kronflow.problem.Family;
import org.kronflow.solve.Options;

/**
 * A row of a comparison: one method with one choice of settings.
 *
 * @param entry the method as it was listed, with its own settings
 * @param swept the settings that vary between rows, or have been tuned
 */
record Entrant(String entry, Options base, Algorithm algorithm, Map<String, String> own, Map<String, String> swept) {
    static final List<String> OPTIONS = Stream.concat(
                    Stream.of("step", "tol", "batch", "integrator"), NetworkOptions.NAMES.stream())
            .toList();
    private static final Pattern SETTING = Pattern.compile(":(?=[\\p{L}_][\\w-]*=)");

    /** From {@code NAME:setting=value:...}. Of the parameters for all, it takes those that its method has. */
    static Entrant parse(
            String entry, Options options, Family family, Map<String, String> parameters, Terminal terminal) {
        List<String> parts = List.of(SETTING.split(entry, -1));
        Options base = Methods.choose(options, parts.getFirst(), terminal);
        Algorithm algorithm = base.algorithmFor(family);
        Map<String, String> own = new LinkedHashMap<>(parameters);
        own.keySet().retainAll(algorithm.parameters());
        for (String part : parts.subList(1, parts.size())) {
            String name = part.substring(0, part.indexOf('='));
            if (!OPTIONS.contains(name) && !algorithm.parameters().contains(name)) {
                throw new InputException(entry + ": "
                        + Text.unknown(
                                "setting",
                                name,
                                Stream.concat(OPTIONS.stream(), algorithm.parameters().stream())
                                        .toList()));
            }
            own.put(name, part.substring(name.length() + 1));
        }
        String shown = Methods.file(parts.getFirst()).isPresent()
                ? algorithm.name() + entry.substring(parts.getFirst().length())
                : entry;
        return new Entrant(shown, base, algorithm, own, Map.of());
    }

    /** Whether the setting means anything to the method, and the entry has left it open. */
    boolean takes(String name) {
        return (OPTIONS.contains(name) || algorithm.parameters().contains(name)) && !entry.contains(":" + name + "=");
    }

    Entrant with(String name, String value) {
        Map<String, String> more = new LinkedHashMap<>(swept);
        more.put(name, value);
        return new Entrant(entry, base, algorithm, own, more);
    }

    String label() {
        return entry
                + swept.entrySet().stream()
                        .map(setting -> " " + setting.getKey() + "=" + setting.getValue())
                        .collect(Collectors.joining());
    }

    /** The swept values, as numbers where they are. */
    Map<String, Object> sweptValues() {
        Map<String, Object> values = new LinkedHashMap<>();
        swept.forEach((name, value) ->
                values.put(name, Double.isNaN(Numbers.parse(value)) ? value : (Object) Numbers.parse(value)));
        return values;
    }

    Options options(RunOptions common, Terminal terminal) {
        Map<String, String> settings = new LinkedHashMap<>(own);
        settings.putAll(swept);
        Options options = common.network.apply(base, settings, terminal);
        for (Map.Entry<String, String> setting : settings.entrySet()) {
            String value = setting.getValue();
            options = switch (setting.getKey()) {
                case "step" -> options.withStep(RunOptions.number("step", value));
                case "tol" -> options.withTolerance(RunOptions.number("tol", value));
                case "batch" -> options.withBatch(RunOptions.whole("batch", value));
                case "integrator" -> options.withIntegrator(RunOptions.integrator(value));
                default ->
                    OPTIONS.contains(setting.getKey()) ? options : options.withParameter(setting.getKey(), value);
            };
        }
        return options;
    }
}
