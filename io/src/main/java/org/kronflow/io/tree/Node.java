package org.kronflow.io.tree;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.io.Loading;
import org.kronflow.io.Numbers;

/** A place in a YAML or JSON document: a mapping, a list or a scalar, which knows its line and its path. */
public final class Node {
    static final int MAX_DEPTH = 64;

    private final int line;
    private int column = 1;
    private final @Nullable String text;
    private final @Nullable List<Node> items;
    private final @Nullable Map<String, Node> entries;

    private Node(int line, @Nullable String text, @Nullable List<Node> items, @Nullable Map<String, Node> entries) {
        this.line = line;
        this.text = text;
        this.items = items;
        this.entries = entries;
    }

    /** The column is that of the text's first character, inside any quotes. */
    public static Node scalar(int line, int column, String text) {
        Node node = new Node(line, text, null, null);
        node.column = column;
        return node;
    }

    public int column() {
        return column;
    }

    boolean hasOpenBracket() {
        return text != null
                && text.indexOf('(') >= 0
                && text.chars().map(c -> c == '(' ? 1 : c == ')' ? -1 : 0).sum() > 0;
    }

    public boolean isBlank() {
        return text != null && text.isBlank();
    }

    /** JSON or YAML, by the file's name or else by its first characters. */
    public static Node parse(String name, String text) throws IOException {
        boolean json = name.endsWith(".json")
                || (!name.endsWith(".yaml")
                        && !name.endsWith(".yml")
                        && text.stripLeading().startsWith("{\""));
        // A no-break space comes from copying a web page, and would hide a key or an indent.
        String plain = text.replace('\u00A0', ' ');
        return json ? JsonTree.parse(plain) : YamlTree.parse(plain);
    }

    static Node list(int line, List<Node> items) {
        return new Node(line, null, items, null);
    }

    static Node mapping(int line, Map<String, Node> entries) {
        return new Node(line, null, null, entries);
    }

    static void put(Map<String, Node> entries, String key, Node value) {
        if (entries.put(key, value) != null) {
            throw value.error("the key " + Text.quote(key) + " is given twice");
        }
    }

    public int line() {
        return line;
    }

    public boolean isList() {
        return items != null;
    }

    public boolean isMapping() {
        return entries != null;
    }

    public String text(String what) {
        if (text == null || text.isBlank()) {
            throw error(what
                    + (text == null
                            ? " must be a single value, not a " + (isList() ? "list" : "mapping")
                            : " has no value"));
        }
        return text;
    }

    public List<Node> items(String what) {
        if (items == null) {
            throw error(what + " must be a list");
        }
        return items;
    }

    /** A list, or one item standing for a list of one. */
    public List<Node> oneOrMore() {
        return items == null ? List.of(this) : items;
    }

    public Map<String, Node> entries(String what) {
        if (entries == null) {
            throw error(what + " must be a mapping of keys to values");
        }
        return entries;
    }

    /** The entries under their known spellings. Letter case is free; an unknown key is an error. */
    public Keys keys(String what, String... known) {
        Map<String, Node> found = new LinkedHashMap<>();
        entries(what).forEach((key, value) -> put(found, spelling(key, known, value, what), value));
        found.values().removeIf(Node::isBlank);
        return new Keys(this, what, found);
    }

    private static String spelling(String key, String[] known, Node value, String what) {
        for (String candidate : known) {
            if (candidate.equalsIgnoreCase(key.strip())) {
                return candidate;
            }
        }
        throw value.error(what + ": " + Text.unknown("key", key, List.of(known)));
    }

    public double number(String what) {
        double value = Numbers.parse(text(what));
        if (!Double.isFinite(value)) {
            throw error(what + " must be a finite number, not " + Text.quote(text(what)));
        }
        return value;
    }

    public long whole(String what) {
        return located(() -> Numbers.whole(requireNonNull(text == null ? "a list" : text), what));
    }

    public int count(String what, int least) {
        long value = whole(what);
        if (value < least || value > Graph.MAX_NODES) {
            throw error(what + " must be from " + least + " to " + Graph.MAX_NODES + ", not " + value);
        }
        return (int) value;
    }

    public <T> T choice(String what, T[] choices, Function<T, String> key) {
        return located(() -> Text.choice(what, text(what), List.of(choices), key));
    }

    public boolean flag(String what) {
        return switch (text(what).toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on", "1" -> true;
            case "false", "no", "off", "0" -> false;
            default -> throw error(what + " must be true or false, not " + Text.quote(text(what)));
        };
    }

    /** Runs something whose faults do not yet name a place. */
    public <T> T located(Supplier<T> work) {
        try {
            return work.get();
        } catch (InputException e) {
            throw String.valueOf(e.getMessage()).startsWith("line ") ? e : e.at("line " + line);
        }
    }

    public InputException error(String cause) {
        return new InputException("line " + line + ": " + cause);
    }

    /** The checked entries of a mapping. */
    public record Keys(Node owner, String what, Map<String, Node> found) {
        public boolean has(String key) {
            return found.containsKey(key);
        }

        public Optional<Node> find(String key) {
            return Optional.ofNullable(found.get(key));
        }

        public Node get(String key) {
            return find(key).orElseThrow(() -> owner.error(what + " needs the key '" + key + "'"));
        }

        /** A path relative to the problem file. */
        public Path path(String key, Path problemFile, Loading loading) {
            String name = get(key).text(key);
            try {
                Path given = problemFile.resolveSibling(name);
                Path found = Files.exists(given) ? given : problemFile.resolveSibling(name.replace('\\', '/'));
                loading.opened().accept(found);
                return found;
            } catch (InvalidPathException e) {
                throw get(key).error(Text.quote(name) + " is not a path");
            }
        }
    }
}
