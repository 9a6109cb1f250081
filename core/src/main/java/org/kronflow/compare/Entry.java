package org.kronflow.compare;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.kronflow.Text;
import org.kronflow.problem.Family;
import org.kronflow.solve.Options;

/**
 * A row of a comparison: one method with one choice of settings.
 *
 * @param fixed the settings that sweeps and tuning leave alone
 * @param swept the settings that vary between rows or have been tuned, which the options already hold
 */
public record Entry(String name, Options options, Set<String> fixed, Map<String, String> swept) {
    public Entry(String name, Options options) {
        this(name, options, Set.of(), Map.of());
    }

    /** The name with the swept settings. */
    public String label() {
        return name
                + swept.entrySet().stream()
                        .map(setting -> " " + setting.getKey() + "=" + setting.getValue())
                        .collect(Collectors.joining());
    }

    /** The swept values, as numbers where they are. */
    public Map<String, Object> sweptValues() {
        Map<String, Object> values = new LinkedHashMap<>();
        swept.forEach((key, text) -> values.put(
                key, Text.finite(text).isPresent() ? (Object) Text.finite(text).getAsDouble() : text));
        return values;
    }

    boolean takes(String setting, Family family) {
        return (Options.settingNames().contains(setting)
                        || options.algorithmFor(family).parameters().contains(setting))
                && !fixed.contains(setting);
    }

    Entry with(String setting, String value, Options changed) {
        Map<String, String> more = new LinkedHashMap<>(swept);
        more.put(setting, value);
        return new Entry(name, changed, fixed, more);
    }
}
