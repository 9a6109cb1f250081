package org.kronflow.layout;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiFunction;
import java.util.function.DoublePredicate;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Parser;
import org.kronflow.formula.Tape;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.prox.Region;

/** Gathers the numbers of a batch's agents from their groups, and parses the formulas against them. */
public final class Binder {
    private final Problem problem;
    private final IntUnaryOperator agentId;
    private final int count;
    private final int groupIndex;
    private final Map<String, Expr> names = new HashMap<>();

    /** The bounds, demands and the like that name the time. */
    public final Map<Group.Key, Expr> timed = new EnumMap<>(Group.Key.class);

    /** The parameters whose formulas name x, directly or through each other, in their order. */
    private final Map<String, String> ofPoint = new LinkedHashMap<>();

    private final List<String> stated;
    private final List<String> shared;
    public final Group group;

    public Binder(Problem problem, IntUnaryOperator agentId, int count, Shapes.Shape shape, Templates templates) {
        this.problem = problem;
        this.agentId = agentId;
        this.count = count;
        groupIndex = problem.groupOf(agentId.applyAsInt(0));
        group = problem.groups().get(groupIndex);

        if (!group.parameters().containsKey("t")) {
            names.put("t", Expr.time(problem.instant().orElse(0)));
        }
        stated = templates.stated(groupIndex);
        shared = templates.shared(groupIndex);
        for (int slot : templates.slots(groupIndex)) {
            names.put(
                    Templates.name(slot),
                    Expr.constant(
                            new Column(
                                    IntStream.range(0, count)
                                            .mapToDouble(
                                                    k -> templates.number(problem.groupOf(agentId.applyAsInt(k)), slot))
                                            .toArray(),
                                    1),
                            0));
        }
        group.data().ifPresent(data -> bindData(data, shape.rows()));
        // Numbers first, so that a formula may use any of them.
        for (boolean formulas : new boolean[] {false, true}) {
            for (Map.Entry<String, Value> entry : group.parameters().entrySet()) {
                String name = entry.getKey();
                if (entry.getValue().text().isPresent() != formulas) {
                    continue;
                }
                Set<String> read = entry.getValue().text().map(Parser::names).orElse(Set.of());
                if (read.contains("x") || read.stream().anyMatch(ofPoint::containsKey)) {
                    ofPoint.put(name, entry.getValue().text().orElseThrow());
                    continue;
                }
                Expr value = bind(
                        "params." + name,
                        other -> requireNonNull(other.parameters().get(name)));
                Column numbers = Tape.constant(value, count);
                reject(numbers, Double::isNaN, "params." + name + " is not a number");
                names.put(name, value.isTimed() ? value : Expr.constant(numbers, value.columns()));
            }
        }
    }

    private void bindData(Dataset data, int rows) {
        int[] firstRows = new int[count];
        double[] labels = new double[count * rows];
        for (int k = 0; k < count; k++) {
            int agent = agentId.applyAsInt(k);
            int g = problem.groupOf(agent);
            firstRows[k] = data.firstRow(
                    agent - problem.firstAgent(g), problem.groups().get(g).count());
            for (int r = 0; r < rows; r++) {
                labels[k * rows + r] = data.label(firstRows[k] + r);
            }
        }
        names.put("A", Expr.sparse(data.matrix(), firstRows, rows, data.width()));
        names.put("b", Expr.constant(new Column(labels, rows), 0));
    }

    private Expr bind(String what, Function<Group, Value> pick) {
        Value first = pick.apply(group);
        return located(
                what,
                () -> first.text().isPresent()
                        ? Parser.expression(first.text().get(), names)
                        : Expr.constant(gather(pick, first), first.columns()));
    }

    private Column gather(Function<Group, Value> pick, Value first) {
        int start = problem.firstAgent(groupIndex);
        int firstAgent = agentId.applyAsInt(0);
        boolean inPlace = true;
        for (int k = 0; k < count && inPlace; k++) {
            int agent = agentId.applyAsInt(k);
            inPlace =
                    agent >= start && agent < start + group.count() && (!first.isPerAgent() || agent == firstAgent + k);
        }
        if (inPlace) {
            return new Column(first.view(firstAgent - start, count), first.size());
        }
        double[] values = new double[Heap.length((double) count * first.size(), "a parameter")];
        if (problem.groups().size() == 1 && first.isPerAgent() && first.holds(group.count()) && first.size() == 1) {
            double[] all = first.view(0, group.count());
            Arrays.parallelSetAll(values, k -> all[agentId.applyAsInt(k)]);
            return new Column(values, 1);
        }
        for (int k = 0; k < count; k++) {
            int agent = agentId.applyAsInt(k);
            int g = problem.groupOf(agent);
            pick.apply(problem.groups().get(g)).copyTo(values, k * first.size(), agent - problem.firstAgent(g), 1);
        }
        return new Column(values, first.size());
    }

    /** A scalar, or a vector of the given length; null if the group has none. */
    @Nullable
    public Column vector(Group.Key key, int length) {
        if (!group.values().containsKey(key)) {
            return null;
        }
        Expr value = value(key);
        if (value.size() != 1 && (value.size() != length || (value.columns() > 1 && value.columns() < length))) {
            throw error(key.path() + " is " + value.shape() + ", but must be a scalar"
                    + (length > 1 ? " or a vector of length " + length : ""));
        }
        return numbers(key, value);
    }

    private Expr value(Group.Key key) {
        if (!group.values().containsKey(key)) {
            throw error(key.path() + " is missing");
        }
        return bind(key.path(), other -> requireNonNull(other.values().get(key)));
    }

    private Column numbers(Group.Key key, Expr value) {
        if (value.isTimed()) {
            timed.put(key, value);
        }
        Column numbers = Tape.constant(value, count);
        boolean bound = key == Group.Key.LOWER || key == Group.Key.UPPER;
        reject(
                numbers,
                number -> bound ? Double.isNaN(number) : !Double.isFinite(number),
                key.path() + " is not a finite number");
        return numbers;
    }

    public Region region(int n) {
        return new Region(
                n,
                count,
                vector(Group.Key.LOWER, n),
                vector(Group.Key.UPPER, n),
                round(Group.Key.BALL_CENTER, Group.Key.BALL_RADIUS, n),
                faces(Group.Key.POLYHEDRON_A, Group.Key.POLYHEDRON_B, n),
                faces(Group.Key.AFFINE_A, Group.Key.AFFINE_B, n),
                vector(Group.Key.SIMPLEX, 1),
                round(Group.Key.L1_CENTER, Group.Key.L1_RADIUS, n));
    }

    private Region.@Nullable Round round(Group.Key centerKey, Group.Key radiusKey, int n) {
        Column radius = vector(radiusKey, 1);
        return radius == null
                ? null
                : new Region.Round(Objects.requireNonNullElse(vector(centerKey, n), Column.of(0)), radius);
    }

    private Region.@Nullable Faces faces(Group.Key matrixKey, Group.Key boundsKey, int n) {
        if (!group.values().containsKey(matrixKey) && !group.values().containsKey(boundsKey)) {
            return null;
        }
        Expr matrix = value(matrixKey);
        if (matrix.columns() > 0 ? matrix.columns() != n : n > 1 && matrix.size() != n) {
            throw error(matrixKey.path() + " is " + matrix.shape() + ", but its rows must have the length of x, " + n);
        }
        Column bounds = vector(boundsKey, matrix.size() / n);
        if (bounds == null) {
            throw error(boundsKey.path() + " is missing");
        }
        return new Region.Faces(numbers(matrixKey, matrix), bounds);
    }

    Map<String, Expr> parameters() {
        Map<String, Expr> bound = new TreeMap<>(names);
        bound.keySet().removeIf(name -> !group.parameters().containsKey(name) || ofPoint.containsKey(name));
        return bound;
    }

    /** Makes x known to the formulas that are parsed from now on. */
    public void declare(Expr variable) {
        names.put("x", variable);
        ofPoint.forEach((name, text) ->
                names.put(name, located("params." + name, () -> Parser.expression(text, names))));
    }

    /** The scores whose largest gives a row's class: those that the group names, or else what it gives to crossentropy. */
    public Optional<Expr> scores() {
        Stream<String> formulas = Stream.concat(group.cost().stream(), ofPoint.values().stream());
        return group.predict()
                .or(() -> formulas.flatMap(text -> Parser.firstArgument(text, "crossentropy").stream())
                        .findFirst())
                .map(text -> located("data.predict", () -> Parser.expression(text, names)));
    }

    /** The formula as it was written comes first, so that a message points into that. */
    private Expr formula(String what, int index, BiFunction<String, Map<String, Expr>, Expr> parse) {
        Expr own = located(what, () -> parse.apply(stated.get(index), names));
        return shared.equals(stated) ? own : located(what, () -> parse.apply(shared.get(index), names));
    }

    public Expr usage(Expr x) {
        return group.usage()
                .map(text -> located("usage", () -> Algebra.reshape(Parser.expression(text, names), 0)))
                .orElse(x);
    }

    private static boolean reads(Expr formula, Expr part, Set<Expr> seen) {
        return formula.equals(part)
                || (seen.add(formula) && formula.args().stream().anyMatch(arg -> reads(arg, part, seen)));
    }

    public Expr cost() {
        Expr cost = formula("cost", 0, Parser::expression);
        // Infinite parameters make good bounds, but no cost.
        for (String name : group.parameters().keySet()) {
            if (ofPoint.containsKey(name)) {
                continue;
            }
            Column numbers = Tape.constant(requireNonNull(names.get(name)), count);
            if (numbers.find(Double::isInfinite) >= 0
                    && reads(cost, requireNonNull(names.get(name)), new HashSet<>())) {
                reject(numbers, Double::isInfinite, "the cost uses " + name + ", which is infinite");
            }
        }
        if (cost.size() != 1) {
            throw error("cost: must be a scalar, but is " + cost.shape() + "; add it up with sum(...)");
        }
        return cost;
    }

    /** The inequalities, or a global problem's equalities, end to end; null if there are none. */
    @Nullable
    public Expr conditions() {
        boolean equal = Goal.of(problem) == Goal.STATIONARY_POINT;
        List<String> texts = equal ? problem.equalities() : group.constraints();
        List<Expr> parts = IntStream.range(0, texts.size())
                .mapToObj(k -> equal
                        ? located("equalities[" + k + "]", () -> Parser.equality(texts.get(k), names))
                        : formula("constraints[" + k + "]", k + 1, Parser::inequality))
                .toList();
        return parts.isEmpty() ? null : Algebra.concat(parts);
    }

    private void reject(Column numbers, DoublePredicate bad, String cause) {
        int member = numbers.find(bad);
        if (member >= 0) {
            throw error(member, cause);
        }
    }

    private Expr located(String what, Supplier<Expr> parse) {
        try {
            return parse.get();
        } catch (InputException e) {
            throw e.at(what).at(problem.label(groupIndex));
        }
    }

    /** For the first agent of a group alone, with other rows of data in place of its own. */
    public static Binder onRows(Group group, Dataset rows) {
        Group.Builder one = Group.of(1).dimension(group.dimension()).data(rows).label(group.label());
        group.cost().ifPresent(one::cost);
        group.predict().ifPresent(one::predict);
        group.parameters().forEach((name, value) -> one.parameter(name, value.ofFirstAgent()));
        Problem alone = Problem.consensus(Graphs.path(1), one.build());
        return new Binder(
                alone, agent -> agent, 1, new Shapes.Shape(0, group.dimension(), rows.rows()), new Templates(alone));
    }

    public InputException error(String cause) {
        return new InputException(cause).at(problem.label(groupIndex));
    }

    public InputException error(int member, String cause) {
        int agent = agentId.applyAsInt(member);
        return new InputException("agent " + agent + ": " + cause).at(problem.label(problem.groupOf(agent)));
    }
}
