package org.kronflow.cli;

import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.compare.Entry;
import org.kronflow.problem.Family;
import org.kronflow.solve.Options;

/** Reads the words of {@code --algorithms} and {@code --sweep}. */
final class Entries {
    private static final Pattern SETTING = Pattern.compile(":(?=[\\p{L}_][\\w-]*=)");
    private static final String LABEL = "label";

    /** One setting, and the values that it takes in turn. */
    record Sweep(String name, List<String> values) {}

    private Entries() {}

    static String method(String text) {
        return SETTING.split(text.strip(), 2)[0];
    }

    /** From {@code NAME:setting=value:...}. Of the parameters for all, it takes those that its method has. */
    static Entry entry(String text, Options base, Family family, RunOptions common, Terminal terminal) {
        List<String> parts = List.of(SETTING.split(text, -1));
        Options options = Methods.choose(base, parts.getFirst(), terminal);
        Algorithm algorithm = options.algorithmFor(family);
        Map<String, String> shared = new LinkedHashMap<>(common.parameters);
        shared.keySet().retainAll(algorithm.parameters());
        options = RunOptions.withParameters(options, shared);
        String shown = Methods.file(parts.getFirst()).isPresent()
                ? algorithm.name() + text.substring(parts.getFirst().length())
                : text;
        List<String> known = Stream.of(Options.settingNames(), algorithm.parameters(), List.of(LABEL))
                .flatMap(List::stream)
                .toList();
        Set<String> fixed = new HashSet<>();
        for (String part : parts.subList(1, parts.size())) {
            String name = part.substring(0, part.indexOf('='));
            String value = part.substring(name.length() + 1);
            if (!known.contains(name)) {
                throw new InputException(text + ": " + Text.unknown("setting", name, known));
            }
            if (name.equals(LABEL) && !algorithm.parameters().contains(LABEL)) {
                shown = value.isBlank() ? shown : value;
            } else {
                options = common.network.set(options, name, value, terminal);
                fixed.add(name);
            }
        }
        return new Entry(shown, options, fixed, Map.of());
    }

    /** From {@code NAME=v1,v2}. */
    static Sweep sweep(String text) {
        int equals = text.indexOf('=');
        if (equals < 1 || equals == text.length() - 1) {
            throw new InputException("--sweep takes NAME=v1,v2, not " + Text.quote(text));
        }
        return new Sweep(
                text.substring(0, equals).replaceFirst("^--", ""),
                Arrays.stream(text.substring(equals + 1).split(",", -1))
                        .map(String::strip)
                        .toList());
    }
}
