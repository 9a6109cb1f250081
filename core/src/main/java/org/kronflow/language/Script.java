package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Equations;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Parser;

/** A method's formulas, parsed and checked for one problem's shapes. A state is as long as anything assigned to it. */
final class Script {
    private static final String NAME = "[\\p{L}_][\\p{L}\\p{Nd}_]*";
    private static final Pattern STATEMENT = Pattern.compile("\\s*(" + NAME + ")\\s*(['′]?)\\s*=(?!=)");
    private static final int MAX_STATES = 100;

    /** A formula, and the name whose value or rate it gives. */
    record Line(String name, boolean rate, Expr value, Equations.Entry entry) {}

    final Equations equations;
    final Map<String, Integer> widths = new LinkedHashMap<>();
    private final Map<Equations.Part, List<Line>> lines = new EnumMap<>(Equations.Part.class);
    private final IdentityHashMap<Expr, String> variables = new IdentityHashMap<>();
    private final Map<String, Expr> names = new HashMap<>();
    private final Parser.Operators operators;
    private final int block;
    private boolean widened;

    /** {@code given} tells the length of a parameter that the run sets, and 0 for any other. */
    Script(Equations equations, int block, int conditions, ToIntFunction<String> given) {
        this.equations = equations;
        this.block = block;
        operators = Operator.of(block, conditions);
        requireParts();
        do {
            widened = false;
            read(given);
        } while (widened);
        checkOutputs(conditions);
        if (equations.isFlow()) {
            checkRates();
        }
    }

    private void requireParts() {
        boolean flow = equations.isFlow();
        if (flow == !equations.entries(Equations.Part.ROUND).isEmpty()) {
            throw new InputException("a method needs either a round or a flow").at(equations.source());
        }
        if (equations.entries(Equations.Part.ANSWER).size() != 1) {
            throw new InputException("a method needs one answer").at(equations.source());
        }
        for (Equations.Part part : flow
                ? List.of(Equations.Part.EDGES, Equations.Part.WATCH)
                : List.of(Equations.Part.MEMORY, Equations.Part.CONFINE)) {
            for (Equations.Entry entry : equations.entries(part)) {
                throw error(entry, "only a " + (flow ? "round" : "flow") + " can have '" + part.key() + "'");
            }
        }
    }

    private void read(ToIntFunction<String> given) {
        names.clear();
        variables.clear();
        Vocabulary.SCALARS.forEach(name -> declare(name, 1));
        Vocabulary.BLOCKS.forEach(name -> declare(name, block));
        Set<String> declared = new HashSet<>();
        for (Equations.Part part : Equations.Part.values()) {
            lines.put(part, new ArrayList<>());
            for (Equations.Entry entry : equations.entries(part)) {
                Line line = parse(entry);
                lines(part).add(line);
                if (part.isList() || part == Equations.Part.CONFINE) {
                    assign(line);
                } else if (part.isNamed()) {
                    if (!line.name.matches(NAME) || !declared.add(line.name)) {
                        throw error(
                                entry,
                                Text.quote(line.name)
                                        + (declared.contains(line.name)
                                                ? " is declared twice"
                                                : " cannot be a name: use letters, digits and _"));
                    }
                    introduce(line, given.applyAsInt(line.name));
                }
            }
        }
    }

    private void introduce(Line line, int given) {
        if (line.entry.part() == Equations.Part.PARAMETERS) {
            declare(line.name, given > 0 ? given : line.value.size());
            return;
        }
        if (widths.putIfAbsent(line.name, line.entry.part() == Equations.Part.EDGES ? block : 1) == null
                && widths.size() > MAX_STATES) {
            throw error(line.entry, "a method may have at most " + MAX_STATES + " states");
        }
        declare(line.name, fit(line));
    }

    private void assign(Line line) {
        boolean state = widths.containsKey(line.name);
        if ((line.rate || line.entry.part() == Equations.Part.CONFINE) && !has(Equations.Part.STATE, line.name)) {
            throw error(line.entry, Text.unknown("state", line.name, widths.keySet()));
        }
        if (line.rate != (equations.isFlow() && has(Equations.Part.STATE, line.name))
                && line.entry.part().isList()) {
            throw error(
                    line.entry,
                    line.rate
                            ? "a round has no rates; use a flow"
                            : line.name + " is a state, so a flow gives its rate: write " + line.name + "' = ...");
        }
        if (has(Equations.Part.PARAMETERS, line.name)) {
            throw error(line.entry, line.name + " is a parameter, and cannot be assigned to; make it a state");
        }
        int width = state ? fit(line) : line.value.size();
        if (!line.rate && line.entry.part().isList()) {
            declare(line.name, width);
        }
    }

    private int fit(Line line) {
        int width = requireNonNull(widths.get(line.name));
        if (line.value.size() == 1 || line.value.size() == width) {
            return width;
        }
        if (width > 1) {
            throw error(
                    line.entry,
                    "shapes differ: " + line.name + " has length " + width + ", but is given " + line.value.shape());
        }
        widths.put(line.name, line.value.size());
        widened = true;
        return line.value.size();
    }

    private void declare(String name, int size) {
        Expr variable = Expr.variable(size);
        names.put(name, variable);
        variables.put(variable, name);
    }

    private Line parse(Equations.Entry entry) {
        Matcher head = STATEMENT.matcher(entry.text());
        boolean statement = entry.part().isList();
        if (statement && !head.lookingAt()) {
            throw error(
                    entry,
                    "expected 'name = formula'" + (equations.isFlow() ? " or \"name' = formula\"" : "") + ", not "
                            + Text.quote(entry.text()));
        }
        try {
            Expr value = Parser.ofMethod(
                    entry.text(), statement ? head.end() : 0, Math.max(0, entry.column() - 1), names, operators);
            return new Line(
                    statement ? head.group(1) : entry.name(),
                    statement && !head.group(2).isEmpty(),
                    value,
                    entry);
        } catch (InputException e) {
            throw new InputException(place(entry) + ", " + e.getMessage(), e);
        }
    }

    private void checkOutputs(int conditions) {
        for (Equations.Part part : List.of(Equations.Part.ANSWER, Equations.Part.PRICE, Equations.Part.MULTIPLIERS)) {
            for (Line line : lines(part)) {
                int size = line.value.size();
                if (size != 1 && size != block && (part != Equations.Part.MULTIPLIERS || size != conditions)) {
                    throw error(
                            line.entry,
                            "shapes differ: the " + part.key() + " is " + line.value.shape()
                                    + ", but an agent's point has length " + block);
                }
            }
        }
    }

    private void checkRates() {
        for (Line state : lines(Equations.Part.STATE)) {
            List<Line> rates = lines(Equations.Part.FLOW).stream()
                    .filter(line -> line.name.equals(state.name))
                    .toList();
            if (rates.size() != 1) {
                throw rates.isEmpty()
                        ? error(state.entry, "the state " + state.name + " has no rate; add " + state.name + "' = ...")
                        : error(rates.getLast().entry, state.name + " has a rate already");
            }
        }
    }

    List<Line> lines(Equations.Part part) {
        return lines.getOrDefault(part, List.of());
    }

    boolean has(Equations.Part part, String name) {
        return equations.entries(part).stream().anyMatch(entry -> entry.name().equals(name));
    }

    String nameOf(Expr variable) {
        return requireNonNull(variables.get(variable));
    }

    /** The variables that a formula reads. */
    Set<Expr> variablesOf(Expr formula) {
        Set<Expr> seen = new LinkedHashSet<>(List.of(formula));
        for (Deque<Expr> open = new ArrayDeque<>(seen); !open.isEmpty(); ) {
            open.pop().args().stream().filter(seen::add).forEach(open::push);
        }
        seen.removeIf(part -> !variables.containsKey(part));
        return seen;
    }

    private String place(Equations.Entry entry) {
        return equations.source() + ": "
                + (entry.line() > 0 ? "line " + entry.line() : (entry.part().key() + " " + entry.name()).strip());
    }

    InputException error(Equations.Entry entry, String cause) {
        return new InputException(place(entry) + ", column " + Math.max(1, entry.column()) + ": " + cause);
    }
}
