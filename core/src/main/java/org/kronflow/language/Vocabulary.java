package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.compile.Call;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Tape;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Topology;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Layout;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Channels;
import org.kronflow.network.Network;
import org.kronflow.problem.Balance;
import org.kronflow.tile.Field;

/** The names that every method knows, unless it gives them another meaning. */
public final class Vocabulary {
    static final List<String> SCALARS = List.of(
            "degree",
            "outdegree",
            "agents",
            "id",
            "k",
            "t",
            "smoothness",
            "convexity",
            "lambda2",
            "lambdaMax",
            "curvature",
            "scale",
            "margin",
            "meandegree",
            "directed",
            "changing",
            "perfect",
            "conditions",
            "booked",
            "modulus",
            "dualstep",
            "weight",
            "scored");
    static final List<String> BLOCKS = List.of("start", "demand", "shared", "value", "leastprice", "mostprice");

    private static final String OF_EDGE = "edge.";
    private static final String OF_AGENT = "agent.";

    private final Layout layout;
    private final Network network;
    private final @Nullable Copies copies;
    private final Channels channels;
    private final Facts facts;
    private final Arcs arcs;
    private final Motion motion;
    private final Signals s;
    private final Map<String, Signal> known = new HashMap<>();

    private final Map<String, Field> firsts = new HashMap<>();

    Vocabulary(Layout layout, LocalProblem local, Channels channels, Arcs arcs, Facts facts, Signals signals) {
        copies = local.copies();
        motion = local.motion;
        this.arcs = arcs;
        this.layout = layout;
        this.channels = channels;
        this.facts = facts;
        network = layout.network();
        s = signals;
    }

    Signal get(String name) {
        return known.computeIfAbsent(name, this::make);
    }

    /** Lets go of what only first values have needed. */
    void releaseStart(Set<String> stillRead) {
        firsts.forEach((name, field) -> {
            if (!stillRead.contains(name)) {
                field.release();
            }
        });
    }

    private Signal first(String name, Field field) {
        firsts.put(name, field);
        return s.read(Store.of(name, field));
    }

    private Signal make(String name) {
        Topology topology = layout.problem().topology();
        if (name.startsWith(OF_EDGE)) {
            return arcs.parameter(name.substring(OF_EDGE.length()));
        }
        if (name.startsWith(OF_AGENT)) {
            return parameter(name.substring(OF_AGENT.length()));
        }
        return switch (name) {
            case "start" -> copies == null ? first(name, layout.start()) : copies.start();
            case "modulus", "dualstep" -> perAgent(s, network, name, facts.measuredEach(name));
            case "value" -> first(name, facts.values());
            case "demand" -> demand(s, layout, layout.demand());
            case "scored" ->
                perAgent(
                        s,
                        network,
                        name,
                        network.field(agent -> layout.problem()
                                        .groups()
                                        .get(layout.problem().groupOf(network.id(agent)))
                                        .isScored()
                                ? 1
                                : 0));
            case "id" -> s.read(Store.of(name, network.field(network::id)));
            case "shared" ->
                layout.shared() == layout.width()
                        ? s.number(1)
                        : s.fixed(IntStream.range(0, layout.width())
                                .mapToDouble(c -> c < layout.shared() ? 1 : 0)
                                .toArray());
            case "degree" -> degrees(List.of(channels.weights(Channels.Weighting.UNIT)));
            case "outdegree" ->
                degrees(topology.phases().stream()
                        .map(graph -> ArcWeights.of(network, graph.isDirected() ? graph.reversed() : graph, false))
                        .toList());
            case "leastprice" -> priceBound(Balance.AT_LEAST, Double.NEGATIVE_INFINITY);
            case "mostprice" -> priceBound(Balance.AT_MOST, Double.POSITIVE_INFINITY);
            case "booked" -> s.number(layout.booked());
            case "agents" -> s.number(layout.problem().agents());
            case "meandegree" ->
                s.number(channels.weights(Channels.Weighting.UNION)[0].arcs()
                        / layout.problem().agents());
            case "directed" -> s.number(topology.directed() ? 1 : 0);
            case "changing" -> s.number(topology instanceof Graph ? 0 : 1);
            case "perfect" -> s.number(channels.impaired() ? 0 : 1);
            case "conditions" -> s.number(layout.conditions());
            default -> s.number(facts.measured(name));
        };
    }

    /** The problem's own parameters, each with a value of its shape. An agent's must be one that every group has. */
    static Map<String, Expr> ofProblem(Layout layout) {
        Map<String, Expr> names = new HashMap<>();
        layout.batches().getFirst().parameters.forEach((name, value) -> {
            if (layout.problem().groups().stream()
                    .allMatch(group -> group.parameters().containsKey(name))) {
                names.put(OF_AGENT + name, value);
            }
        });
        layout.problem()
                .topology()
                .phases()
                .forEach(graph -> graph.edgeValueNames().forEach(name -> names.put(OF_EDGE + name, Expr.number(0))));
        return names;
    }

    private Signal parameter(String name) {
        Field field = layout.domain()
                .field(requireNonNull(layout.batches().getFirst().parameters.get(name))
                        .size());
        boolean timed = false;
        for (Batch batch : layout.batches()) {
            Expr value = batch.parameters.get(name);
            if (value == null || value.size() != field.width()) {
                throw new InputException(OF_AGENT + name + " must have one shape in all groups, and not depend on x");
            }
            timed |= value.isTimed();
            Column numbers = Tape.constant(value, batch.count);
            for (int k = 0; k < batch.count * field.width(); k++) {
                field.set(
                        batch.first + k / field.width(),
                        k % field.width(),
                        numbers.get(k / field.width(), k % field.width()));
            }
        }
        if (layout.domain().maxOverRanks(timed ? 1 : 0) > 0) {
            motion.freeze();
        }
        return s.read(Store.of(name, network.shared(field)));
    }

    private Signal priceBound(Balance signed, double none) {
        return !layout.problem().hasUsage()
                ? s.number(none)
                : s.fixed(IntStream.range(0, layout.width())
                        .mapToDouble(
                                c -> c >= layout.shared() || layout.problem().balance(c) == signed ? 0 : none)
                        .toArray());
    }

    private Signal degrees(List<ArcWeights> phases) {
        List<Field> fields = phases.stream()
                .map(weights -> network.field(i -> weights.degree(network, i)))
                .toList();
        return fields.size() == 1
                ? perAgent(s, network, "degree", fields.getFirst())
                : s.call(
                        Call.of(
                                "the degrees, because the graph switches",
                                (tile, out, _) -> tile.copy(out.field(), fields.get(channels.phase()))),
                        1,
                        Holder.AGENT);
    }

    /** A demand that may change in place is always read from its field. */
    public static Signal demand(Signals s, Layout layout, Field demand) {
        return layout.hasLiveDemand()
                ? s.read(Store.of("demand", demand))
                : perAgent(s, layout.network(), "demand", demand);
    }

    /** What each agent holds; or numbers, if all agents on all ranks hold the same. */
    public static Signal perAgent(Signals s, Network network, String name, Field field) {
        double[] common = new double[field.width()];
        for (int c = 0; c < common.length; c++) {
            int first = field.index(0, c);
            DoubleSummaryStatistics range = Arrays.stream(
                            field.data(), first, first + (field.isWhole() ? network.owned() : 1))
                    .summaryStatistics();
            common[c] = network.domain().maxOverRanks(range.getMax());
            if (-network.domain().maxOverRanks(-range.getMin()) != common[c]) {
                return s.read(Store.of(name, field));
            }
        }
        return common.length == 1 ? s.number(common[0]) : s.fixed(common);
    }
}
