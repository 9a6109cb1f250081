package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ToIntFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Equations;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Parser;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Layout;

/** A method's formulas, parsed and checked for one problem's shapes. A state is as long as anything assigned to it. */
final class Script {
    private static final String NAME = "[\\p{L}_][\\p{L}\\p{Nd}_]*";
    private static final Pattern IS_NAME = Pattern.compile(NAME);
    private static final Pattern STATEMENT = Pattern.compile("\\s*(" + NAME + ")\\s*(['′]?)\\s*=(?!=)");
    private static final int MAX_STATES = 100;

    /** A formula, and the name whose value or rate it gives. The lines that open and close a loop have no name. */
    record Line(String name, boolean rate, Expr value, Equations.Entry entry) {
        boolean opensLoop() {
            return entry.part() == Equations.Part.ROUND && entry.name().equals(Equations.REPEAT);
        }

        boolean closesLoop() {
            return entry.part() == Equations.Part.ROUND && entry.name().equals(Equations.END);
        }
    }

    final Equations equations;
    final Origins origins = new Origins();

    /** For each state, and each name that outlasts a pass of a loop, a value of its shape. */
    private final Map<String, Expr> shapes = new HashMap<>();

    private final Set<String> states = new LinkedHashSet<>();
    private final Map<Equations.Part, List<Line>> lines = new EnumMap<>(Equations.Part.class);
    private final IdentityHashMap<Expr, String> variables = new IdentityHashMap<>();
    private final Map<String, Expr> names = new HashMap<>();
    private final Parser.Operators operators;
    private final int block;
    private final boolean ragged;
    private final boolean tracksOrigins;
    private boolean widened;

    /** {@code given} tells the length of a parameter that the run sets, and 0 for any other. */
    Script(Equations equations, Layout layout, int block, int conditions, ToIntFunction<String> given) {
        this.equations = equations;
        this.block = block;
        ragged = layout.coupling() == Coupling.COPIES;
        tracksOrigins = !ragged && layout.shared() < layout.width();
        operators = Operator.of(block, conditions, ragged);
        requireParts();
        do {
            widened = false;
            read(given, Vocabulary.ofProblem(layout));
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
        for (Equations.Part part :
                flow ? List.of(Equations.Part.WATCH) : List.of(Equations.Part.MEMORY, Equations.Part.CONFINE)) {
            for (Equations.Entry entry : equations.entries(part)) {
                throw error(entry, "only a " + (flow ? "round" : "flow") + " can have '" + part.key() + "'");
            }
        }
    }

    private void read(ToIntFunction<String> given, Map<String, Expr> ofProblem) {
        names.clear();
        variables.clear();
        Vocabulary.SCALARS.forEach(name -> declare(name, Expr.number(0)));
        Vocabulary.BLOCKS.forEach(name -> declare(name, point()));
        ofProblem.forEach(this::declare);
        names.put("dimension", Expr.number(block));
        Set<String> declared = new HashSet<>();
        for (Equations.Part part : Equations.Part.values()) {
            lines.put(part, new ArrayList<>());
            for (Equations.Entry entry : equations.entries(part)) {
                Line line = parse(entry);
                lines(part).add(line);
                if (line.opensLoop() || line.closesLoop() || part == Equations.Part.RECORD) {
                    requireScalar(line);
                } else if (part.isList() || part == Equations.Part.CONFINE) {
                    assign(line);
                } else if (part.isNamed()) {
                    requireName(line, declared);
                    introduce(line, given.applyAsInt(line.name));
                }
            }
        }
    }

    private Expr point() {
        Expr point = Expr.variable(block);
        origins.declare(point, Origins.ofBlock(block));
        return point;
    }

    private void requireScalar(Line line) {
        if (line.entry.part() == Equations.Part.RECORD) {
            requireName(line, new HashSet<>());
        }
        if (line.value.size() != 1) {
            throw error(
                    line.entry,
                    (line.opensLoop()
                                    ? "the times of a loop must be one number"
                                    : "a record must be one number for each agent")
                            + ", not " + line.value.shape());
        }
    }

    private void requireName(Line line, Set<String> declared) {
        if (!IS_NAME.matcher(line.name).matches() || !declared.add(line.name)) {
            throw error(
                    line.entry,
                    Text.quote(line.name)
                            + (declared.contains(line.name)
                                    ? " is declared twice"
                                    : " cannot be a name: use letters, digits and _"));
        }
    }

    private void introduce(Line line, int given) {
        if (line.entry.part() == Equations.Part.PARAMETERS) {
            declare(line.name, given > 0 && given != line.value.size() ? Expr.variable(given) : line.value);
            return;
        }
        if (states.add(line.name) && states.size() > MAX_STATES) {
            throw error(line.entry, "a method may have at most " + MAX_STATES + " states");
        }
        if (ragged && line.entry.part() == Equations.Part.EDGES) {
            shapes.putIfAbsent(line.name, point());
        }
        declare(line.name, fit(line));
    }

    private void assign(Line line) {
        boolean moves = has(Equations.Part.STATE, line.name) || has(Equations.Part.EDGES, line.name);
        if ((line.rate || line.entry.part() == Equations.Part.CONFINE) && !moves) {
            throw error(line.entry, Text.unknown("state", line.name, states));
        }
        if (line.rate != (equations.isFlow() && moves) && line.entry.part().isList()) {
            throw error(
                    line.entry,
                    line.rate
                            ? "a round has no rates; use a flow"
                            : line.name + " is a state, so a flow gives its rate: write " + line.name + "' = ...");
        }
        if (has(Equations.Part.PARAMETERS, line.name)) {
            throw error(line.entry, line.name + " is a parameter, and cannot be assigned to; make it a state");
        }
        Expr shape = isState(line.name) || has(Equations.Part.ROUND, Equations.REPEAT) ? fit(line) : line.value;
        if (!line.rate && line.entry.part().isList()) {
            declare(line.name, shape);
        }
    }

    /** A name takes the first shape that is not a scalar's, and is a point once it is given one. */
    private Expr fit(Line line) {
        Expr shape = shapes.computeIfAbsent(line.name, _ -> line.value);
        if (line.value.size() > 1 && shape.size() > 1 && line.value.size() != shape.size()) {
            throw error(
                    line.entry,
                    "shapes differ: " + line.name + " has length " + shape.size() + ", but is given "
                            + line.value.shape());
        }
        boolean becomesPoint = tracksOrigins
                && line.value.size() == shape.size()
                && !Origins.any(origins.of(shape))
                && Origins.any(origins.of(line.value));
        if (line.value.size() <= shape.size() && !becomesPoint) {
            return shape;
        }
        shapes.put(line.name, line.value);
        widened = true;
        return line.value;
    }

    private void declare(String name, Expr shape) {
        Expr variable = Expr.variable(shape.size(), shape.columns());
        if (tracksOrigins) {
            origins.declare(variable, origins.of(shape));
        }
        names.put(name, variable);
        variables.put(variable, name);
    }

    private Line parse(Equations.Entry entry) {
        Matcher head = STATEMENT.matcher(entry.text());
        boolean statement = entry.part().isList() && entry.name().isEmpty();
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
                    statement ? head.group(1) : entry.part().isList() ? "" : entry.name(),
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
        for (Line state : lines(Equations.Part.STATE, Equations.Part.EDGES).toList()) {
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

    Stream<Line> lines(Equations.Part... parts) {
        return Stream.of(parts).flatMap(part -> lines(part).stream());
    }

    boolean has(Equations.Part part, String name) {
        return equations.entries(part).stream().anyMatch(entry -> entry.name().equals(name));
    }

    boolean isState(String name) {
        return states.contains(name);
    }

    /** Of a state, or of any name of a round that has loops. */
    int width(String name) {
        return requireNonNull(shapes.get(name)).size();
    }

    boolean isPoint(String state) {
        return tracksOrigins && Arrays.equals(origins.of(requireNonNull(shapes.get(state))), Origins.ofBlock(block));
    }

    String nameOf(Expr variable) {
        return requireNonNull(variables.get(variable));
    }

    private static Set<Expr> partsOf(Expr formula) {
        Set<Expr> seen = new LinkedHashSet<>(List.of(formula));
        for (Deque<Expr> open = new ArrayDeque<>(seen); !open.isEmpty(); ) {
            open.pop().args().stream().filter(seen::add).forEach(open::push);
        }
        return seen;
    }

    /** The variables that these lines read. */
    Stream<Expr> variablesOf(Stream<Line> some) {
        return some.flatMap(line -> partsOf(line.value).stream()).filter(variables::containsKey);
    }

    Set<String> namesIn(Stream<Line> some) {
        return variablesOf(some).map(this::nameOf).collect(Collectors.toSet());
    }

    boolean isInStep(Expr call) {
        return lines(Equations.Part.ROUND, Equations.Part.FLOW)
                .anyMatch(line -> partsOf(line.value).contains(call));
    }

    /** Whether any formula tells one component from another, by a list, an index or a product. */
    boolean seesOrder() {
        return tracksOrigins
                && lines(Equations.Part.values())
                        .flatMap(line -> partsOf(line.value).stream())
                        .anyMatch(part -> switch (part.op()) {
                            case GATHER -> part.arg(0).size() > 1;
                            case CONCAT, MATMUL -> true;
                            case OPERATOR -> part.payload() == Operator.HESSIAN || part.payload() == Operator.TOPK;
                            case CONSTANT, VARIABLE -> part.size() > 1 && !Origins.any(origins.of(part));
                            default -> false;
                        });
    }

    private String place(Equations.Entry entry) {
        return equations.source() + ": "
                + (entry.line() > 0 ? "line " + entry.line() : (entry.part().key() + " " + entry.name()).strip());
    }

    InputException error(Equations.Entry entry, String cause) {
        return new InputException(place(entry) + ", column " + Math.max(1, entry.column()) + ": " + cause);
    }
}
