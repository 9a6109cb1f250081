package org.kronflow.method;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.kronflow.InputException;
import org.kronflow.util.Text;

/** Reads a method's parameters, and remembers the values that were used. */
final class Parameters {
    private final Settings settings;
    final Map<String, Object> used = new LinkedHashMap<>();

    Parameters(Settings settings) {
        this.settings = settings;
    }

    boolean has(String name) {
        return name.equals("step") ? settings.step() > 0 : settings.parameters().containsKey(name);
    }

    /** Whether the parameter was given as this word. */
    boolean is(String name, String word) {
        boolean is = word.equalsIgnoreCase(settings.parameters().get(name));
        if (is) {
            used.put(name, word);
        }
        return is;
    }

    double positive(String name, double fallback) {
        double value = number(name, fallback);
        if (!(value > 0)) {
            throw new InputException("parameter " + name + " must be positive, not " + Text.number(value));
        }
        return value;
    }

    double number(String name, double fallback) {
        double value = !has(name) ? fallback : name.equals("step") ? settings.step() : list(name, 1, fallback)[0];
        used.put(name, value);
        return value;
    }

    /** One value, or a list of one of the given length. */
    double[] list(String name, long length, double fallback) {
        String text = settings.parameters().get(name);
        double[] values = text == null
                ? new double[] {fallback}
                : Arrays.stream(text.split(",", -1))
                        .mapToDouble(item -> parse(name, item))
                        .toArray();
        if (values.length != 1 && values.length != length) {
            throw new InputException("parameter " + name + " takes one value" + (length > 1 ? " or " + length : "")
                    + ", not " + values.length);
        }
        used.put(
                name,
                values.length == 1
                        ? (Object) values[0]
                        : Arrays.stream(values).boxed().toList());
        return values;
    }

    private static double parse(String name, String text) {
        if (text.strip().matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?")
                && Double.isFinite(Double.parseDouble(text))) {
            return Double.parseDouble(text);
        }
        throw new InputException("parameter " + name + " needs a finite number, not " + Text.quote(text));
    }
}
