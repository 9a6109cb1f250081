package org.kronflow.cli;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.Text;

/** {@code --sweep NAME=v1,v2}: one setting, and the values that it takes in turn. */
record Sweeps(String name, List<String> values) {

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

    /** One entrant for each value, or the same one if the setting means nothing to it. */
    Stream<Entrant> spread(Entrant entrant) {
        return entrant.takes(name) ? values.stream().map(value -> entrant.with(name, value)) : Stream.of(entrant);
    }
}
