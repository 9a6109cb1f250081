package org.kronflow.problem;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.formula.Parser;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.Topology;

/** A problem over a network. Agents are numbered group by group, and formulas are checked when a solver is made. */
public final class Problem {
    private final Family family;
    private final Topology topology;
    private final List<Group> groups;
    private final List<String> equalities;
    private final boolean islands;
    private final String unit;
    private final int[] firsts;
    private final List<Balance> balances;
    private final @Nullable PowerLines lines;
    private final boolean usage;

    /** The instant at which formulas see {@code t}, or NaN if a run moves it. Only {@link #at} sets it, on a fresh copy. */
    private double instant = Double.NaN;
    /** Only {@link #withSolution} sets it, on a fresh copy. */
    private @Nullable List<double[]> solution;

    private Problem(
            Family family,
            Topology topology,
            List<Group> groups,
            List<String> equalities,
            boolean islands,
            String unit) {
        this(family, topology, groups, equalities, islands, unit, List.of(Balance.EQUAL), null);
    }

    private Problem(
            Family family,
            Topology topology,
            List<Group> groups,
            List<String> equalities,
            boolean islands,
            String unit,
            List<Balance> balances,
            @Nullable PowerLines lines) {
        this.balances = balances;
        this.lines = lines;
        usage = balances.stream().anyMatch(balance -> balance != Balance.EQUAL)
                || groups.stream().anyMatch(group -> group.usage().isPresent());
        if (family != Family.ALLOCATION && (usage || lines != null)) {
            throw new InputException("only allocation problems have a usage, a balance or lines");
        }
        this.family = family;
        this.topology = topology;
        this.groups = List.copyOf(groups);
        this.equalities = List.copyOf(equalities);
        this.islands = islands;
        this.unit = unit;
        long agents = groups.stream().mapToLong(Group::count).sum();
        if (agents != topology.nodes()) {
            throw new InputException(
                    "the graph has " + topology.nodes() + " nodes, but there are " + agents + " agents");
        }
        firsts = new int[groups.size() + 1];
        int shared = groups.getFirst().shared().size();
        for (int g = 0; g < groups.size(); g++) {
            firsts[g + 1] = firsts[g] + groups.get(g).count();
            try {
                check(groups.get(g), shared);
            } catch (InputException e) {
                throw e.at(label(g));
            }
        }
    }

    public static Problem of(Family family, Topology topology, List<Group> groups) {
        return new Problem(family, topology, groups, List.of(), false, "");
    }

    public static Problem allocation(Topology topology, Group... groups) {
        return of(Family.ALLOCATION, topology, List.of(groups));
    }

    /** With no cost, set or constraint at all, this is averaging: each cost is half the squared distance from the start. */
    public static Problem consensus(Topology topology, Group... groups) {
        return of(Family.CONSENSUS, topology, List.of(groups));
    }

    public static Problem feasibility(Topology topology, Group... groups) {
        return of(Family.FEASIBILITY, topology, List.of(groups));
    }

    /** In a cost or set, x is the agent's block, then its neighbours' by ascending number. */
    public static Problem partitioned(Graph graph, Group... groups) {
        return of(Family.PARTITIONED, graph, List.of(groups));
    }

    /** One copy per agent of the group, each from its own start, subject to formulas that must be zero. */
    public static Problem global(Group copies, String... equalities) {
        return new Problem(Family.GLOBAL, Graphs.path(copies.count()), List.of(copies), List.of(equalities), false, "");
    }

    private void check(Group group, int shared) {
        if (family != Family.ALLOCATION && group.values().containsKey(Group.Key.DEMAND)) {
            throw new InputException("only allocation problems have a demand");
        }
        if (family == Family.FEASIBILITY
                && (group.cost().isPresent() || group.function().isPresent())) {
            throw new InputException("a feasibility problem has no cost; use 'problem: consensus' to minimise one");
        }
        if (!group.isScored()
                && ((family != Family.CONSENSUS && family != Family.FEASIBILITY)
                        || groups.stream().noneMatch(Group::isScored))) {
            throw new InputException(
                    "only in a consensus or feasibility problem can agents be left unscored, and not all of them");
        }
        if (family == Family.GLOBAL && group.isRestricted()) {
            throw new InputException("a global problem takes equalities, but no sets or inequalities");
        }
        boolean partial = family == Family.CONSENSUS || family == Family.FEASIBILITY;
        if (!partial
                && group.dimension() > 1
                && !group.shared()
                        .equals(IntStream.range(0, group.dimension()).boxed().toList())) {
            throw new InputException("only consensus and feasibility problems have shared components");
        }
        if (usage && (group.function().isPresent() || group.set().isPresent())) {
            throw new InputException("with a usage or an unequal balance, costs and sets must be formulas, not code");
        }
        if (family != Family.PARTITIONED && !usage && group.shared().size() != shared) {
            throw new InputException(
                    partial
                            ? "these agents share " + group.shared().size() + " components, but the first share "
                                    + shared + "; say which must agree with 'shared'"
                            : "the dimension is " + group.dimension() + ", but the first agents' is " + shared);
        }
    }

    /** Lets each connected component of an allocation problem balance by itself, as the islands of a grid do. */
    public Problem withIslands() {
        if (family != Family.ALLOCATION) {
            throw new InputException("only allocation problems can have islands");
        }
        return keeping(new Problem(family, topology, groups, equalities, true, unit, balances, lines));
    }

    /** Names the unit of the resource in messages. */
    public Problem withUnit(String name) {
        return keeping(new Problem(family, topology, groups, equalities, islands, name, balances, lines));
    }

    /** One for all resources, or one for each. */
    public Problem withBalance(Balance... each) {
        if (each.length == 0) {
            throw new InputException("the balance is an empty list");
        }
        return keeping(new Problem(family, topology, groups, equalities, islands, unit, List.of(each), lines));
    }

    /** Makes a dispatch an optimal power flow. */
    public Problem withLines(PowerLines grid) {
        if (grid.busOfAgent().size() != agents()
                || usage
                || groups.stream().anyMatch(group -> group.dimension() != 1)) {
            throw new InputException("lines need a bus for each agent, one number per agent, and no usage");
        }
        return keeping(new Problem(family, topology, groups, equalities, islands, unit, balances, grid));
    }

    private Problem keeping(Problem changed) {
        changed.solution = solution;
        return changed;
    }

    /**
     * Gives a known answer: one point for all agents, or one for each. A run is then judged by its distance from that,
     * and by nothing else. A point of one number serves for every component. A change of a group drops it.
     */
    public Problem withSolution(List<double[]> points) {
        if (points.size() != 1 && points.size() != agents()) {
            throw new InputException(
                    "the solution has " + points.size() + " points, but there are " + agents() + " agents");
        }
        for (int agent = 0; agent < agents(); agent++) {
            double[] point = points.get(points.size() == 1 ? 0 : agent);
            if (point.length != 1 && point.length != dimension(agent)) {
                throw new InputException("the solution has " + point.length + " components for agent " + agent
                        + ", whose dimension is " + dimension(agent));
            }
        }
        if (!points.stream().flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
            throw new InputException("the solution holds a number that is not finite");
        }
        Problem known = withUnit(unit);
        known.solution = points.stream().map(double[]::clone).toList();
        return known;
    }

    /** The numbers of the agents that are scored. */
    public int[] scoredAgents() {
        return IntStream.range(0, groups.size())
                .filter(g -> groups.get(g).isScored())
                .flatMap(g -> IntStream.range(firsts[g], firsts[g + 1]))
                .toArray();
    }

    /** The problem of those agents alone, on a path. It is this one if all are scored. */
    public Problem scoredPart() {
        if (groups.stream().allMatch(Group::isScored)) {
            return this;
        }
        int[] agents = scoredAgents();
        Problem part = of(
                family,
                Graphs.path(agents.length),
                groups.stream().filter(Group::isScored).toList());
        part.instant = instant;
        List<double[]> known = solution;
        part.solution = known == null || known.size() == 1
                ? known
                : Arrays.stream(agents).mapToObj(known::get).toList();
        return part;
    }

    /** The known answer. Do not change its arrays. */
    public Optional<List<double[]>> solution() {
        return Optional.ofNullable(solution);
    }

    /** The problem as it stands at one instant, with {@code t} held there. Call it after any other change. */
    public Problem at(double time) {
        Problem held = withUnit(unit);
        held.instant = time;
        return held;
    }

    /** Nothing if a run moves {@code t} on from 0. */
    public OptionalDouble instant() {
        return Double.isNaN(instant) ? OptionalDouble.empty() : OptionalDouble.of(instant);
    }

    public Optional<PowerLines> lines() {
        return Optional.ofNullable(lines);
    }

    public List<Balance> balances() {
        return balances;
    }

    public Balance balance(int resource) {
        return balances.get(balances.size() == 1 ? 0 : resource);
    }

    /** Whether the agents are coupled by anything but the plain sum of their points. */
    public boolean hasUsage() {
        return usage;
    }

    public Problem withDemand(int group, Value demand) {
        return withGroup(group, groups.get(group).toBuilder().demand(demand).build());
    }

    public Problem withParameter(int group, String name, Value value) {
        Set<String> known = groups.get(group).parameters().keySet();
        if (!known.contains(name)) {
            throw new InputException(Text.unknown("parameter", name, known));
        }
        return withGroup(
                group, groups.get(group).toBuilder().parameter(name, value).build());
    }

    public Problem withGroup(int index, Group group) {
        List<Group> changed = new ArrayList<>(groups);
        changed.set(index, group);
        return withGroups(changed);
    }

    /** With these in place of all its groups. */
    public Problem withGroups(List<Group> changed) {
        return new Problem(family, topology, changed, equalities, islands, unit, balances, lines);
    }

    public Family family() {
        return family;
    }

    public Topology topology() {
        return topology;
    }

    public List<Group> groups() {
        return groups;
    }

    public List<String> equalities() {
        return equalities;
    }

    /** Whether this is a consensus problem with no cost, set or constraint. */
    public boolean isAveraging() {
        return family == Family.CONSENSUS
                && groups.stream()
                        .noneMatch(group ->
                                group.cost().isPresent() || group.function().isPresent() || group.isRestricted());
    }

    /** Whether any formula reads the time {@code t}. */
    public boolean namesTime() {
        return groups.stream()
                .filter(group -> !group.parameters().containsKey("t"))
                .flatMap(group -> Stream.of(
                                group.cost().stream(),
                                group.usage().stream(),
                                group.constraints().stream(),
                                Stream.concat(group.values().values().stream(), group.parameters().values().stream())
                                        .flatMap(value -> value.text().stream()))
                        .flatMap(texts -> texts))
                .anyMatch(text -> Parser.names(text).contains("t"));
    }

    public boolean hasIslands() {
        return islands;
    }

    public String unit() {
        return unit;
    }

    public int agents() {
        return topology.nodes();
    }

    /** The index of the agent's group. */
    public int groupOf(int agent) {
        int found = Arrays.binarySearch(firsts, agent);
        return found >= 0 ? found : -found - 2;
    }

    public int firstAgent(int group) {
        return firsts[group];
    }

    public int dimension(int agent) {
        return groups.get(groupOf(agent)).dimension();
    }

    /** What messages call a group. */
    public String label(int group) {
        return groups.get(group).label().isEmpty()
                ? "agents[" + group + "]"
                : groups.get(group).label();
    }
}
