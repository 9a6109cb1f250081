package org.kronflow.io.npy;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.kronflow.InputException;

/** The Python literal that heads a NumPy array. Tuples come back as lists, and numbers and truth values as their text. */
final class Literal {
    /** Records nest this deep at most. */
    private static final int MAX_DEPTH = 32;

    private final String text;
    private int at;

    private Literal(String text) {
        this.text = text;
    }

    static Map<Object, Object> dictionary(String header) {
        List<?> items = new Literal(header).value(0) instanceof List<?> list ? list : List.of();
        Map<Object, Object> entries = new HashMap<>();
        for (int k = 0; k + 1 < items.size(); k += 2) {
            entries.put(requireNonNull(items.get(k)), requireNonNull(items.get(k + 1)));
        }
        return entries;
    }

    private char next() {
        while (at < text.length() && " \t\r\n,:".indexOf(text.charAt(at)) >= 0) {
            at++;
        }
        if (at >= text.length()) {
            throw new InputException("the array's header is damaged");
        }
        return text.charAt(at);
    }

    private Object value(int depth) {
        char first = next();
        if (depth > MAX_DEPTH) {
            throw new InputException("the array's header is nested more than " + MAX_DEPTH + " deep");
        }
        int start = at++;
        if ("([{".indexOf(first) >= 0) {
            List<Object> items = new ArrayList<>();
            while (")]}".indexOf(next()) < 0) {
                items.add(value(depth + 1));
            }
            at++;
            return items;
        }
        boolean quoted = first == '\'' || first == '"';
        while (at < text.length() && (quoted ? text.charAt(at) != first : Character.isLetterOrDigit(text.charAt(at)))) {
            at += text.charAt(at) == '\\' ? 2 : 1;
        }
        return quoted
                ? text.substring(start + 1, Math.min(at++, text.length()))
                : text.substring(start, Math.min(at, text.length()));
    }
}
