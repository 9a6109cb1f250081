package org.kronflow.io.matpower;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;

/** Runs the statements of a case file. One that could change the dispatch and is not understood is an error. */
public final class CaseScript {
    private static final Set<String> TABLES = Set.of("bus", "gen", "branch", "gencost", "dcline");
    /** What a function of format 1 returns, and the version that its form implies. */
    private static final Set<String> RETURNED = Set.of("baseMVA", "bus", "gen", "branch", "gencost", "version");

    private static final Set<String> BLOCKS = Set.of("if", "for", "while", "switch", "try");

    private final Source source;
    private final Expressions expressions;
    private final Map<String, Matrix> variables = new HashMap<>();

    /** Variables whose statements were not understood, and why. That matters only if they are used. */
    private final Map<String, String> spoilt = new HashMap<>();

    private String struct = "mpc";
    private boolean inFunction;
    private int openBlocks;

    private CaseScript(String text) {
        source = new Source(text);
        expressions = new Expressions(source, this::lookUp);
    }

    public static Case run(String text) {
        CaseScript script = new CaseScript(text);
        script.statements();
        if (script.struct.isEmpty()) {
            script.variables.put("version", Matrix.scalar(1));
        }
        return new Case(script.fields(script.variables), script.fields(script.spoilt));
    }

    /** Those that belong to the case, by their names within it. */
    private <T> Map<String, T> fields(Map<String, T> all) {
        String prefix = struct.isEmpty() ? "" : struct + ".";
        Map<String, T> fields = new HashMap<>();
        all.forEach((name, value) -> {
            if (name.startsWith(prefix) && (!prefix.isEmpty() || RETURNED.contains(name))) {
                fields.put(name.substring(prefix.length()).toLowerCase(Locale.ROOT), value);
            }
        });
        return fields;
    }

    private @Nullable Matrix lookUp(String name) {
        String reason = spoilt.get(key(name));
        if (reason != null) {
            throw new InputException("it uses " + name + ", from " + reason);
        }
        return variables.get(key(name));
    }

    private String key(String name) {
        return name.contains(".") ? name.toLowerCase(Locale.ROOT) : name;
    }

    private void statements() {
        while (nextStatement()) {
            int line = source.line();
            try {
                if (!statement()) {
                    return;
                }
                if (!source.atStatementEnd()) {
                    throw new InputException("unexpected " + source.rest());
                }
            } catch (InputException e) {
                throw String.valueOf(e.getMessage()).startsWith("line ")
                        ? e
                        : e.at("line " + Math.max(line, source.atEnd() ? line : source.line())
                                + ": this statement could change the case, and is not understood");
            }
        }
        if (openBlocks > 0) {
            throw new InputException("an 'if' is never closed");
        }
    }

    private boolean nextStatement() {
        while (source.atStatementEnd() && !source.atEnd()) {
            source.advance();
        }
        return !source.atEnd();
    }

    /** Returns false where the case's own function ends. */
    private boolean statement() {
        if (source.take("[")) {
            indexNames();
            return true;
        }
        String name = source.name();
        switch (name.toLowerCase(Locale.ROOT)) {
            case "function" -> {
                if (inFunction) {
                    return false;
                }
                inFunction = true;
                source.take("[");
                struct = source.name();
                // Format 1 returns the tables one by one.
                struct = source.take(",") ? "" : struct.toLowerCase(Locale.ROOT);
                while (!source.atEnd() && source.peek() != '\n') {
                    source.advance();
                }
            }
            case "return", "endfunction" -> {
                return false;
            }
            case "if" -> branch();
            case "else", "elseif" -> {
                while (!skipBranch().equals("end")) {
                    source.skipStatement();
                }
                openBlocks--;
            }
            case "end", "endif" -> {
                return openBlocks-- > 0;
            }
            case "define_constants" ->
                Builtins.indexFunctions()
                        .forEach(function -> Builtins.columns(function)
                                .forEach((column, value) -> variables.put(column, Matrix.scalar(value))));
            case "disp", "fprintf", "warning", "clc", "format" -> source.skipStatement();
            default -> assignment(name);
        }
        return true;
    }

    private void branch() {
        for (String word = "if"; !word.equals("end"); word = skipBranch()) {
            Matrix condition = word.equals("else") ? Matrix.scalar(1) : expressions.statement(false);
            if (condition.values.length > 0 && Arrays.stream(condition.values).allMatch(value -> value != 0)) {
                openBlocks++;
                return;
            }
        }
    }

    /** Passes over statements, and returns the else, elseif or end that closes them. */
    private String skipBranch() {
        for (int depth = 0; nextStatement(); source.skipStatement()) {
            String word = source.name().replace("endif", "end");
            if (depth == 0 && (word.equals("end") || word.equals("else") || word.equals("elseif"))) {
                return word;
            }
            depth += BLOCKS.contains(word) ? 1 : word.equals("end") ? -1 : 0;
        }
        throw new InputException("an 'if' is never closed");
    }

    private void indexNames() {
        List<String> names = new ArrayList<>();
        while (!source.take("]")) {
            names.add(source.take("~") ? "~" : source.name());
            if (names.getLast().isEmpty() || names.getLast().contains(".")) {
                throw new InputException("expected a name before " + source.rest());
            }
            source.take(",");
        }
        source.expect("=");
        String function = source.name();
        if (!Builtins.indexFunctions().contains(function)) {
            throw new InputException(Text.quote(function) + " is not a known function");
        }
        if (source.take("(")) {
            source.expect(")");
        }
        List<Integer> values = List.copyOf(Builtins.columns(function).values());
        for (int k = 0; k < Math.min(names.size(), values.size()); k++) {
            variables.put(names.get(k), Matrix.scalar(values.get(k)));
            spoilt.remove(names.get(k));
        }
    }

    private void assignment(String name) {
        String key = key(name);
        boolean vital = name.equalsIgnoreCase(struct)
                || TABLES.stream().anyMatch(table -> key.equals(struct.isEmpty() ? table : struct + "." + table));
        int position = source.position();
        int line = source.line();
        try {
            variables.put(key, value(name, key));
            spoilt.remove(key);
        } catch (InputException e) {
            if (vital && name.equalsIgnoreCase(struct) && variables.isEmpty() && struct(position, line)) {
                return;
            }
            if (vital) {
                throw name.equalsIgnoreCase(struct) ? new InputException("it replaces the whole case", e) : e;
            }
            source.rewind(position, line);
            if (name.isEmpty() || !source.assigns()) {
                throw new InputException(
                        name.isEmpty() ? "unexpected " + source.rest() : Text.quote(name) + " is not a known statement",
                        e);
            }
            source.skipStatement();
            spoilt.put(key, "line " + line + ": " + e.getMessage());
        }
    }

    private Matrix value(String name, String key) {
        Matrix old = null;
        int[][] places = new int[0][];
        if (source.take("(")) {
            old = lookUp(name);
            if (old == null) {
                throw new InputException(Text.quote(name) + " is not defined");
            }
            places = expressions.subscripts(old, true);
        }
        source.expect("=");
        if (key.endsWith(".version") && (source.take("'1'") || source.take("\"1\""))) {
            return Matrix.scalar(1);
        }
        Matrix value = expressions.statement(key.endsWith("gencost"));
        if (!source.atStatementEnd()) {
            throw new InputException("unexpected " + source.rest());
        }
        return old == null ? value : old.holding(places[0], places[1], value).assign(places[0], places[1], value);
    }

    /** Whether this is just "mpc = struct()". */
    private boolean struct(int position, int line) {
        source.rewind(position, line);
        return source.take("=") && source.name().equals("struct") && (!source.take("(") || source.take(")"));
    }
}
