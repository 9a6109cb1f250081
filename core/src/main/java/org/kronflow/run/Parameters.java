package org.kronflow.run;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.tile.Compression;

/** Reads a method's parameters, and remembers the values that were used. */
public final class Parameters {
    private final Settings settings;
    final Map<String, Object> used = new LinkedHashMap<>();

    Parameters(Settings settings) {
        this.settings = settings;
    }

    boolean has(String name) {
        return (name.equals("step") && settings.step() > 0)
                || settings.parameters().containsKey(name);
    }

    /** The values that the run gives, as many as they are. {@code stepOption} lets the step option stand for "step". */
    public double[] given(String name, boolean stepOption) {
        String text = settings.parameters().get(name);
        return stepOption && name.equals("step") && settings.step() > 0
                ? new double[] {settings.step()}
                : text == null
                        ? new double[0]
                        : Arrays.stream(text.substring(
                                                axis(name).isEmpty()
                                                        ? 0
                                                        : axis(name).length() + 1)
                                        .split(",", -1))
                                .mapToDouble(item -> parse(name, item))
                                .toArray();
    }

    /** "agent" or "component", if the list begins by saying which it runs over; otherwise empty. */
    String axis(String name) {
        return Stream.of("agent", "component")
                .filter(axis -> settings.parameters().getOrDefault(name, "").startsWith(axis + ":"))
                .findFirst()
                .orElse("");
    }

    Optional<Compression> compressor(String name) {
        return Optional.ofNullable(settings.parameters().get(name))
                .filter(text -> text.matches("(?i)(topk|randk|qsgd|sign|none).*"))
                .map(Compression::parse);
    }

    public void record(String name, double... values) {
        used.put(
                name,
                values.length == 1
                        ? (Object) values[0]
                        : Arrays.stream(values).boxed().toList());
    }

    /** A number that has been used. */
    public double value(String name) {
        return (Double) requireNonNull(used.get(name));
    }

    /** Whether the parameter was given as this word. */
    public boolean is(String name, String word) {
        boolean is = word.equalsIgnoreCase(settings.parameters().get(name));
        if (is) {
            used.put(name, word);
        }
        return is;
    }

    public double positive(String name, double fallback) {
        double value = number(name, fallback);
        if (!(value > 0)) {
            throw new InputException("parameter " + name + " must be positive, not " + Text.number(value));
        }
        return value;
    }

    public double number(String name, double fallback) {
        double value = !has(name)
                ? fallback
                : name.equals("step") && settings.step() > 0 ? settings.step() : list(name, 1, fallback)[0];
        used.put(name, value);
        return value;
    }

    /** One value, or a list of one of the given length. */
    public double[] list(String name, long length, double fallback) {
        double[] values = settings.parameters().containsKey(name) ? given(name, false) : new double[] {fallback};
        if (values.length != 1 && values.length != length) {
            throw new InputException("parameter " + name + " takes one value" + (length > 1 ? " or " + length : "")
                    + ", not " + values.length);
        }
        record(name, values);
        return values;
    }

    private static double parse(String name, String text) {
        return Text.finite(text)
                .orElseThrow(() ->
                        new InputException("parameter " + name + " needs a finite number, not " + Text.quote(text)));
    }
}
