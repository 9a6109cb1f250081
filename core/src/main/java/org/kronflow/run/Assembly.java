package org.kronflow.run;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Assumption;
import org.kronflow.compile.CompiledNoise;
import org.kronflow.family.FamilyType;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Topology;
import org.kronflow.graph.Weights;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Traits;
import org.kronflow.network.Channels;
import org.kronflow.network.Network;
import org.kronflow.network.Sleepers;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Ledger;
import org.kronflow.problem.Group;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Bounds;
import org.kronflow.verdict.Judge;

/** The parts that one run is assembled from. It does no work of its own. */
public final class Assembly {
    public final Layout layout;
    public final FamilyType family;
    public final Domain domain;
    public final Network network;
    public final Traits traits;
    public final Settings settings;
    public final Parameters parameters;
    public final Theory theory;
    public final Ledger ledger = new Ledger();
    public final Work work;
    public final Channels channels;

    /** Null if all agents are scored. */
    public final @Nullable ScoredAgents scored;

    final Field judgedDemand;
    /** Whether the method averages the agents' values, rather than solving their problem. */
    boolean averages;

    /** Whether the method's gradients can use drawn rows of data. */
    public boolean drawsRows;

    private final String name;
    private final Field demand;
    private final Judge judge;
    private @Nullable Sleepers sleepers;

    /** With {@code thorough}, assumptions are checked even where that is expensive. */
    public Assembly(Layout layout, String name, Settings settings, boolean thorough) {
        this(layout, name, settings, thorough, null);
    }

    /** Runs on one layout can share the bounds on its optimum. */
    public Assembly(Layout layout, String name, Settings settings, boolean thorough, @Nullable Bounds bounds) {
        this.layout = layout;
        this.name = name;
        this.settings = settings;
        family = FamilyType.of(layout.problem());
        domain = layout.domain();
        network = layout.network();
        traits = layout.traits();
        parameters = new Parameters(settings);
        theory = new Theory(layout, thorough);
        work = new Work(ledger, layout);
        channels = new Channels(
                network,
                ledger,
                settings.faults(),
                Objects.requireNonNullElse(settings.weights(), Weights.of(Weights.Rule.METROPOLIS)),
                new CompiledNoise(network),
                settings.seed());
        demand = layout.demand();
        scored = layout.problem().groups().stream().allMatch(Group::isScored) || network.copies() > 1
                ? null
                : new ScoredAgents(layout);
        judgedDemand = scored == null ? demand : scored.layout.demand();
        judge = new Judge(judged(), judgedDemand, settings.tolerance(), scored == null ? bounds : null);
    }

    /** The agents that the judge sees. */
    public Layout judged() {
        return scored == null ? layout : scored.layout;
    }

    /** Starts a method on these parts, and notes the options that it has no use for. */
    public Run start(Algorithm algorithm) {
        require(
                scored == null || algorithm.factory() instanceof Recipe,
                "solves for all agents; where some are not scored, name a method that is stated as equations");
        Run run = Starter.of(algorithm).start(this);
        if (channels.mixes()
                && settings.weights() == null
                && topology().phases().stream().anyMatch(Graph::isWeighted)) {
            theory.notes.add("W has Metropolis weights, and ignores the graph's own; choose with --weights");
        }
        if (settings.weights() != null && !channels.mixes()) {
            theory.notes.add(name + " has no W, so the weights have no effect");
        }
        if (settings.batch() > 0
                && (!drawsRows
                        || layout.problem().groups().stream()
                                .allMatch(group -> group.data().isEmpty()))) {
            theory.notes.add(name + " takes no gradients on rows of data here, so the batch has no effect");
        }
        admitSleepers();
        return run;
    }

    /** Call once all state is in the ledger. */
    void admitSleepers() {
        sleepers = settings.faults().haveSleepers() ? new Sleepers(channels, ledger, network) : null;
    }

    /** Whether some agents sleep, so that steps must be taken one at a time. */
    public boolean isSleepy() {
        return sleepers != null;
    }

    public void beforeSteps() {
        if (sleepers != null) {
            work.setAwake(sleepers.save());
        }
    }

    /** Puts the agents that slept back as they were. */
    public void afterSteps() {
        if (sleepers != null) {
            sleepers.restore();
        }
    }

    /** Counts the work of an earlier method as this one's. */
    public void carryCounts(Assembly earlier) {
        work.carry(earlier.work);
        channels.addSteps(earlier.channels.steps());
        channels.count(earlier.channels.messages(), earlier.channels.bits() / Math.max(1, earlier.channels.messages()));
    }

    public Judge judge() {
        return judge;
    }

    public Ledger ledger() {
        return ledger;
    }

    public Channels channels() {
        return channels;
    }

    public Work work() {
        return work;
    }

    public Field demand() {
        return demand;
    }

    public List<Assumption> assumptions() {
        return theory.assumptions;
    }

    /** Values that the theory suggests. */
    public Map<String, Object> suggestions() {
        return theory.suggestions;
    }

    public List<String> notes() {
        return theory.notes;
    }

    public Map<String, Object> usedParameters() {
        return parameters.used;
    }

    public int agents() {
        return layout.problem().agents();
    }

    public Topology topology() {
        return layout.problem().topology();
    }

    /** Stops a method that cannot run on this problem at all. */
    public void require(boolean condition, String need) {
        if (!condition) {
            throw new InputException(name + " " + need);
        }
    }

    public void requireFixedUndirected() {
        require(
                topology() instanceof Graph graph && !graph.isDirected(),
                "needs an undirected graph that does not change; auto runs on any");
    }

    public Field remember(String key, Field field) {
        ledger.state(key, AgentStore.of(field));
        return field;
    }

    public Batched warm(Batched prox) {
        ledger.keep("prox", prox.memory(layout));
        return prox;
    }
}
