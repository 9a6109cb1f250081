package org.kronflow.io.matpower;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.io.GridModel;
import org.kronflow.io.Loaded;
import org.kronflow.io.text.Doubles;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.PowerLines;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/**
 * A case as an economic dispatch, with its lines if the model has them. Each bus is an agent, together with its first
 * generator; each further generator is an agent linked to its bus alone.
 */
public final class Dispatch {
    private static final int ISOLATED = -1;
    private static final int VERSION_1_BRANCH_COLUMNS = 11;

    private final Map<Double, Integer> buses = new HashMap<>();
    private final List<Generator> agents = new ArrayList<>();
    private final Doubles demands = new Doubles();
    private final IntArrayList links = new IntArrayList();
    private final IntArrayList generators = new IntArrayList();

    private final IntArrayList rowOfAgent = new IntArrayList();
    private final List<PowerLines.@Nullable Bus> busList = new ArrayList<>();
    private final List<PowerLines.@Nullable Line> lines = new ArrayList<>();

    private Dispatch() {}

    public static Loaded of(Case script, GridModel model, boolean dcLines, Consumer<String> warn) {
        Dispatch dispatch = new Dispatch();
        dispatch.buses(table(script, "bus", 5));
        Matrix gen = table(script, "gen", 10);
        Matrix costs = script.table("gencost");
        if (costs == null || costs.rows == 0) {
            throw new InputException(
                    "the case has no generator costs (mpc.gencost), so there is nothing to minimise; it is a power flow case");
        }
        if (costs.rows < gen.rows || costs.columns < 4) {
            throw new InputException("mpc.gencost has " + costs.rows + " rows of " + costs.columns
                    + " values, too few for " + gen.rows + " generators");
        }
        dispatch.generators(gen, costs);
        Matrix branch =
                withoutOldColumns(table(script, "branch", 11), script, model == GridModel.DISPATCH ? _ -> {} : warn);
        Matrix base = script.table("basemva");
        if (model != GridModel.DISPATCH && (base == null || !base.isScalar() || !(base.get(0, 0) > 0))) {
            throw new InputException("a power flow needs a positive mpc.baseMVA");
        }
        dispatch.connect(
                branch,
                "branch",
                10,
                (row, from, to) -> Branches.ac(
                        branch, row, from, to, model, base == null || !base.isScalar() ? 1 : base.get(0, 0)));
        Matrix links = script.table("dcline");
        boolean linked = links != null
                && links.columns > 2
                && IntStream.range(0, links.rows).anyMatch(row -> links.get(row, 2) != 0);
        if (linked && dcLines) {
            Matrix whole = table(script, "dcline", 17);
            dispatch.connect(whole, "dcline", 2, (row, from, to) -> Branches.dc(whole, row, from, to));
            dispatch.chargeLinks(whole.rows, script.table("dclinecost"));
        } else if (linked) {
            warn.accept(
                    "the case has DC lines in service (mpc.dcline), which are left out; model them with --dc-lines");
        }
        script.warnOfIgnored(warn);
        if (model != GridModel.DISPATCH
                && new PowerLines(List.of(), dispatch.busList, dispatch.lines, 0).fixedAngles().length > 0) {
            warn.accept(
                    "an island has several reference buses; each keeps its angle, as in MATPOWER, which restricts the flows");
        }
        return dispatch.problem(
                model != GridModel.DISPATCH || (linked && dcLines), dispatch.lines.size() - branch.rows);
    }

    private static Matrix table(Case script, String name, int columns) {
        Matrix table = script.table(name);
        if (table == null) {
            throw new InputException("the table mpc." + name + " is missing; is this a MATPOWER case?");
        }
        if (table.rows > 0 && table.columns < columns) {
            throw table.error(0, name, "has " + table.columns + " columns, and needs at least " + columns);
        }
        return table;
    }

    /** In version 1, the columns after the status hold results, not angle limits. */
    private static Matrix withoutOldColumns(Matrix branch, Case script, Consumer<String> warn) {
        if (!script.isVersion1() || branch.columns <= VERSION_1_BRANCH_COLUMNS) {
            return branch;
        }
        if (!script.statesVersion()) {
            warn.accept(
                    "with no mpc.version and a short mpc.gen, the case is taken as version 1, as in MATPOWER, so it has no angle limits");
        }
        return branch.firstColumns(VERSION_1_BRANCH_COLUMNS);
    }

    /** The cost of a DC line falls to an agent of its own, whose output is the line's flow. */
    private void chargeLinks(int count, @Nullable Matrix costs) {
        if (costs == null || costs.rows == 0) {
            return;
        }
        if (costs.rows < count || costs.columns < 4) {
            throw new InputException("mpc.dclinecost needs a row like those of mpc.gencost for each DC line");
        }
        for (int row = 0; row < count; row++) {
            PowerLines.Line line = lines.get(lines.size() - count + row);
            if (line != null) {
                links.addInt(rowOfAgent.indexOf(line.from()));
                links.addInt(agents.size());
                agents.add(Generator.costed(line.lower(), line.upper(), costs, "dclinecost", row));
                demands.add(0);
                rowOfAgent.addInt(busList.size() + row);
            }
        }
    }

    private void buses(Matrix bus) {
        for (int row = 0; row < bus.rows; row++) {
            double type = bus.get(row, 1);
            double demand = bus.get(row, 2) + bus.get(row, 4);
            if (type != 1 && type != 2 && type != 3 && type != 4) {
                throw bus.error(row, "bus", "the type must be 1, 2, 3 or 4, not " + Text.number(type));
            }
            if (buses.put(bus.get(row, 0), type == 4 ? ISOLATED : agents.size()) != null) {
                throw bus.error(row, "bus", "bus " + Text.number(bus.get(row, 0), 15) + " is listed twice");
            }

            busList.add(
                    type == 4
                            ? null
                            : new PowerLines.Bus(
                                    type == 3,
                                    bus.columns > 8 && Double.isFinite(bus.get(row, 8))
                                            ? Math.toRadians(bus.get(row, 8))
                                            : 0));
            if (type == 4) {
                continue;
            }
            rowOfAgent.addInt(row);
            if (!Double.isFinite(demand)) {
                throw bus.error(row, "bus", "Pd and Gs must be finite");
            }
            agents.add(Generator.NONE);
            demands.add(demand);
        }
        if (agents.isEmpty()) {
            throw new InputException("the case has no bus in service");
        }
    }

    private int bus(Matrix table, String name, int row, int column) {
        Integer agent = buses.get(table.get(row, column));
        if (agent == null) {
            throw table.error(row, name, "there is no bus " + Text.number(table.get(row, column), 15));
        }
        return agent;
    }

    private static double status(Matrix table, String name, int row, int column) {
        if (Double.isNaN(table.get(row, column))) {
            throw table.error(row, name, "the status is not a number");
        }
        return table.get(row, column);
    }

    private void generators(Matrix gen, Matrix costs) {
        BitSet taken = new BitSet();
        for (int row = 0; row < gen.rows; row++) {
            int bus = status(gen, "gen", row, 7) > 0 ? bus(gen, "gen", row, 0) : ISOLATED;
            if (bus == ISOLATED) {
                continue;
            }
            Generator generator = Generator.read(gen, costs, row);
            generators.addInt(taken.get(bus) ? agents.size() : bus);
            if (taken.get(bus)) {
                links.addInt(bus);
                links.addInt(agents.size());
                agents.add(generator);
                demands.add(0);
                rowOfAgent.addInt(rowOfAgent.getInt(bus));
            } else {
                agents.set(bus, generator);
                taken.set(bus);
            }
        }
    }

    /** Makes the line of a row, between the buses of these rows. */
    private interface LineMaker {
        PowerLines.Line of(int row, int from, int to);
    }

    /** A line is in service unless its status is 0. */
    private void connect(Matrix table, String name, int statusColumn, LineMaker maker) {
        for (int row = 0; row < table.rows; row++) {
            boolean on = status(table, name, row, statusColumn) != 0;
            int from = on ? bus(table, name, row, 0) : ISOLATED;
            int to = on ? bus(table, name, row, 1) : ISOLATED;
            lines.add(
                    from == ISOLATED || to == ISOLATED
                            ? null
                            : maker.of(row, rowOfAgent.getInt(from), rowOfAgent.getInt(to)));
            if (lines.getLast() != null) {
                links.addInt(from);
                links.addInt(to);
            }
        }
    }

    private Loaded problem(boolean withLines, int dcLinks) {
        Map<Integer, IntArrayList> byKind = new TreeMap<>();
        for (int agent = 0; agent < agents.size(); agent++) {
            byKind.computeIfAbsent(agents.get(agent).kind(), _ -> new IntArrayList())
                    .addInt(agent);
        }
        int[] number = new int[agents.size()];
        int next = 0;
        for (IntArrayList members : byKind.values()) {
            for (int agent : members.toIntArray()) {
                number[agent] = next++;
            }
        }
        Graph.Builder graph = Graph.undirected(number.length);
        for (int k = 0; k < links.size(); k += 2) {
            graph.edge(number[links.getInt(k)], number[links.getInt(k + 1)]);
        }
        List<Group> groups = byKind.values().stream()
                .map(members -> group(members.toIntArray()))
                .toList();
        Problem problem = Problem.of(Family.ALLOCATION, graph.build(), groups)
                .withIslands()
                .withUnit("MW");
        List<Integer> busOfAgent = byKind.values().stream()
                .flatMap(IntArrayList::stream)
                .map(rowOfAgent::getInt)
                .toList();
        return new Loaded(
                withLines ? problem.withLines(new PowerLines(busOfAgent, busList, lines, dcLinks)) : problem,
                Optional.of(generators.stream().map(agent -> number[agent]).toList()));
    }

    private Group group(int[] members) {
        List<Generator> all = Arrays.stream(members).mapToObj(agents::get).toList();
        Group.Builder group = Group.of(members.length)
                .label("generators")
                .lower(column(all, Generator::lower))
                .upper(column(all, Generator::upper))
                .demand(Value.perAgent(
                        Arrays.stream(members).mapToDouble(demands::get).toArray()));
        int lines = all.stream()
                .mapToInt(generator -> generator.slopes().size())
                .max()
                .orElse(0);
        if (lines > 0) {
            return group.cost("max(slopes*x + offsets)")
                    .parameter("slopes", padded(all, Generator::slopes, lines))
                    .parameter("offsets", padded(all, Generator::offsets, lines))
                    .build();
        }
        int terms = Math.max(
                3,
                all.stream()
                        .mapToInt(generator -> generator.coefficients().size())
                        .max()
                        .orElse(0));
        IntStream.range(0, terms)
                .forEach(power -> group.parameter("c" + power, column(all, generator -> generator.coefficient(power))));
        return group.cost(IntStream.range(1, terms)
                        .mapToObj(power -> " + c" + power + "*x^" + power)
                        .collect(Collectors.joining("", "c0", "")))
                .build();
    }

    private static Value column(List<Generator> all, ToDoubleFunction<Generator> value) {
        return Value.perAgent(all.stream().mapToDouble(value).toArray());
    }

    /** Repeating the last line changes no maximum. */
    private static Value padded(List<Generator> all, Function<Generator, List<Double>> values, int length) {
        return Value.perAgentVectors(
                all.stream()
                        .map(values)
                        .flatMapToDouble(list ->
                                IntStream.range(0, length).mapToDouble(k -> list.get(Math.min(k, list.size() - 1))))
                        .toArray(),
                length);
    }
}
