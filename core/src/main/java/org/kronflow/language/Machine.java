package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleSupplier;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Equations;
import org.kronflow.compile.PerRun;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.formula.Expr;
import org.kronflow.formula.RowSampler;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.Layout;
import org.kronflow.network.Channels;
import org.kronflow.network.Network;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Ledger;
import org.kronflow.problem.Group;
import org.kronflow.tile.Field;

/** A stated method on one problem. Bind its parameters in order, start it, and then take its round or its flow. */
public final class Machine {
    final Script script;
    final Layout layout;
    final Channels channels;
    final Signals signals = new Signals();
    final LocalProblem local;
    final Vocabulary vocabulary;
    final Links links;
    final Holders holders;
    final Arcs arcs;
    final Components components;
    final Memories memories;
    final Facts facts;
    public final Counts counts;

    /** The comparisons of numbers that all agents share. */
    final Set<Signal> sharedTests = new LinkedHashSet<>();

    final @Nullable RowSampler sampler;
    final @Nullable DoubleBinaryOperator gain;
    final Signal round = signals.input(() -> this.roundNow);
    /** What random numbers are drawn for: the round, and within it the pass of a loop. */
    final Signal draw = signals.input(() -> this.drawNow);

    final Signal time = signals.input(() -> this.timeNow);
    final Map<String, Store> stores = new LinkedHashMap<>();

    private final Ledger ledger;
    private final Network network;
    private final long seed;
    private final Map<String, Signal> parameters = new HashMap<>();
    private final Map<Signal, Field> lists = new HashMap<>();
    private final Map<Object, Long> keys = new HashMap<>();
    private final Map<Object, String> solvers = new HashMap<>();
    private final Map<String, DoubleSupplier> changing = new HashMap<>();
    private double roundNow = 1;
    private double drawNow = 1;
    private double timeNow;

    /** How many gradients, local solves, values of the cost and Hessians each agent takes in a round, or for one rate. */
    public record Cost(int gradients, int solves, int values, int hessians) {}

    /** A field, and what must be run to bring it up to date. */
    public record Output(Field field, Runnable refresh) {
        public Field refreshed() {
            refresh.run();
            return field;
        }
    }

    public Machine(Equations equations, Layout layout, Channels channels, Ledger ledger, Facts facts) {
        this.layout = layout;
        this.facts = facts;
        this.channels = channels;
        this.ledger = ledger;
        network = layout.network();
        seed = facts.seed();
        sampler = facts.batch() == 0
                ? null
                : new RowSampler(facts.batch(), seed, layout.domain().workers());
        local = new LocalProblem(layout, ledger, signals, facts.moving());
        script = new Script(
                equations,
                layout,
                local.width(),
                local.conditions(),
                name -> blockLength(name, facts.given(name).length));
        if (local.copies() != null && equations.isFlow()) {
            throw new InputException("a method for partitioned problems must be a round, not a flow")
                    .at(equations.source());
        }
        holders = new Holders(layout, local.copies(), signals);
        arcs = new Arcs(layout, channels, holders, signals);
        vocabulary = new Vocabulary(layout, local, channels, arcs, facts, signals);
        components = new Components(layout, signals, script.seesOrder());
        counts = new Counts(ledger, layout.domain());
        memories = new Memories(this, ledger);
        links = new Links(layout, local.copies(), channels, facts);
        DoubleUnaryOperator own = facts.gain();
        gain = own == null ? null : (t, _) -> checked(own, t);
    }

    private static double checked(DoubleUnaryOperator gain, double time) {
        double b = gain.applyAsDouble(time);
        if (!(b > 0 && Double.isFinite(b))) {
            throw new InputException(
                    "b(t) must be positive and finite, but b(" + Text.number(time) + ") is " + Text.number(b));
        }
        return b;
    }

    /** A list has a value for each agent, each component, both, or each edge of a chain. */
    private int blockLength(String name, int count) {
        long agents = layout.problem().agents();
        if (count <= 1 || count == agents) {
            return Math.min(count, 1);
        }
        if (layout.goal() == Goal.STATIONARY_POINT && count == agents - 1) {
            return 1;
        }
        int width = layout.coupling() == Coupling.COPIES ? 1 : layout.width();
        if (count != width && count != agents * width) {
            throw new InputException("parameter " + name + " takes one value or " + agents
                    + (width > 1 ? ", " + width + " or " + agents * width : "") + ", not " + count);
        }
        return width;
    }

    private Script.Line parameterLine(String name) {
        return script.lines(Equations.Part.PARAMETERS).stream()
                .filter(line -> line.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    /** Gives a parameter its default. Returns that, or NaN if it is not one number. */
    public double bindDefault(String name) {
        Signal value = new Evaluation(this, time).of(parameterLine(name));
        if (value.isLiteral() && !Double.isFinite(value.literal())) {
            throw script.error(
                    parameterLine(name).entry(),
                    "the default of " + name + " is not finite for this problem; give it a value");
        }
        parameters.put(name, value);
        return value.literal();
    }

    /** The value of a name that every method knows, if it is one number. */
    public double known(String name) {
        return vocabulary.get(name).literal();
    }

    public boolean watches() {
        return !script.lines(Equations.Part.WATCH).isEmpty();
    }

    public boolean defaultUses(String parameter, String name) {
        return script.namesIn(Stream.of(parameterLine(parameter))).contains(name);
    }

    public void bind(String name, DoubleSupplier source) {
        changing.put(name, source);
        parameters.put(name, signals.input(source));
    }

    /** Gives a parameter the number that it has in each of these runs. Returns false if it is no single number. */
    public boolean bindAsIn(List<Machine> runs, String name) {
        DoubleSupplier[] each = runs.stream()
                .map(run -> run.changing.getOrDefault(name, requireNonNull(run.parameters.get(name))::literal))
                .toArray(DoubleSupplier[]::new);
        double[] now = Arrays.stream(each)
                .mapToDouble(DoubleSupplier::getAsDouble)
                .distinct()
                .toArray();
        if (now.length > 1 && Arrays.stream(now).anyMatch(Double::isNaN)) {
            throw new PerRun.NotInLanes();
        }
        if (Double.isNaN(now[0])) {
            return false;
        }
        boolean alike = now.length == 1 && runs.stream().noneMatch(run -> run.changing.containsKey(name));
        parameters.put(
                name,
                alike ? signals.number(now[0]) : signals.input(new PerRun(run -> each[run].getAsDouble(), false)));
        return true;
    }

    public boolean hasLocalSolvers() {
        return local.iterates;
    }

    public void bind(String name, double... values) {
        int width = blockLength(name, values.length);
        if (values.length == width) {
            parameters.put(name, width == 1 ? signals.number(values[0]) : signals.fixed(values));
            return;
        }
        Field field = layout.domain().field(width);
        for (int i = 0; i < network.owned() + network.ghosts(); i++) {
            for (int c = 0; c < width; c++) {
                field.set(i, c, values[Math.min(values.length - 1, network.id(i) * width + c)]);
            }
        }
        parameters.put(name, signals.read(Store.of(name, field)));
        lists.put(parameters.get(name), field);
    }

    Field listed(Signal parameter) {
        Field field = lists.get(parameter);
        if (field == null) {
            throw new InputException(
                    "the weights must be the same for all agents, or a parameter that is given as a list");
        }
        return field;
    }

    /** A parameter or a state, or null if it is neither. A flow's memory comes into being when it is first read. */
    @Nullable
    Signal lookUp(String name) {
        script.lines(Equations.Part.MEMORY).stream()
                .filter(line -> line.name().equals(name) && !stores.containsKey(name))
                .forEach(this::start);
        Store store = stores.get(name);
        return store != null ? signals.read(store) : parameters.get(name);
    }

    /** Whether a formula has drawn random numbers. */
    public boolean isRandom() {
        return !keys.isEmpty() || sampler != null;
    }

    /** Whether the rates do not name the time. */
    public boolean isAutonomous() {
        return !script.namesIn(script.lines(Equations.Part.FLOW).stream()).contains("t");
    }

    long keyOf(Expr call) {
        return keys.computeIfAbsent(call, _ -> Hashing.mix(Hashing.mixText(seed, "method"), keys.size()));
    }

    String solverName(Object site, boolean remembers) {
        return remembers
                ? solvers.computeIfAbsent(site, _ -> solvers.isEmpty() ? "prox" : "prox " + (solvers.size() + 1))
                : "looking " + ((Expr) site).payload();
    }

    /** Works out the first values. */
    public void start() {
        script.lines(Equations.Part.STATE).forEach(this::start);
        script.lines(Equations.Part.EDGES).forEach(this::start);
        Set<String> stillRead = script.namesIn(script.lines(Equations.Part.values())
                .filter(line -> !List.of(Equations.Part.STATE, Equations.Part.EDGES)
                        .contains(line.entry().part())));
        vocabulary.releaseStart(stillRead);
        if (stillRead.contains("value")
                || (stillRead.contains("start") && layout.traits().times(Group.Key.START::equals))) {
            local.motion.freeze();
        }
    }

    private void start(Script.Line line) {
        Signal value = new Evaluation(this, signals.number(0)).of(line);
        int width = script.width(line.name());
        Store store = Store.of(
                line.name(),
                line.entry().part() == Equations.Part.EDGES ? holders.edges : holders.of(width),
                width,
                layout.domain());
        stores.put(line.name(), store);
        ledger.state(line.name(), store.byAgent());
        if (!value.is(0)) {
            new Routine.Plan(signals, network)
                    .set(store, fitted(line, store, value))
                    .compile()
                    .run();
        }
    }

    Store field(String name, int width) {
        return Store.of(name, holders.of(width), width, layout.domain());
    }

    Signal fitted(Script.Line line, Store store, Signal value) {
        if (value.holder().isOnEdges() && !store.holder().isOnEdges()) {
            throw script.error(
                    line.entry(), "this is a value on edges; add it up with edgesum, or declare it under 'edges'");
        }
        try {
            return holders.raise(value, store.holder());
        } catch (InputException e) {
            throw script.error(line.entry(), String.valueOf(e.getMessage()));
        }
    }

    /** Sets the round, from 1, and the time that formulas see. */
    public void enter(long number, double now) {
        roundNow = (double) number;
        drawNow = roundNow;
        timeNow = now;
    }

    /** Rounds count in the lower 32 bits, and passes above them. */
    void nextDraw() {
        drawNow += 0x1p32;
    }

    /** What the outputs need of a round's own names is kept like a state. Call this before {@link #output}. */
    public Round round() {
        script.variablesOf(script.lines(
                        Equations.Part.ANSWER,
                        Equations.Part.PRICE,
                        Equations.Part.MULTIPLIERS,
                        Equations.Part.WATCH,
                        Equations.Part.RECORD))
                .forEach(this::keepIfTemporary);
        return new Round(this);
    }

    private void keepIfTemporary(Expr variable) {
        String name = script.nameOf(variable);
        if (!stores.containsKey(name)
                && script.lines(Equations.Part.ROUND).stream()
                        .anyMatch(line -> line.name().equals(name))) {
            Store store = field(name, variable.size());
            stores.put(name, store);
            ledger.state(name, store.byAgent());
        }
    }

    /** Null if the method has no such formula, or watches a number that is known now. */
    public @Nullable Output output(Equations.Part part, int width) {
        return script.lines(part).isEmpty() ? null : output(script.lines(part).getFirst(), width);
    }

    /** What the method records, by name. */
    public Map<String, Output> records() {
        Map<String, Output> records = new LinkedHashMap<>();
        script.lines(Equations.Part.RECORD).forEach(line -> records.put(line.name(), requireNonNull(output(line, 1))));
        return records;
    }

    private @Nullable Output output(Script.Line line, int width) {
        Equations.Part part = line.entry().part();
        signals.nextStep();
        Evaluation pass = new Evaluation(this, time);
        script.lines(Equations.Part.FLOW).stream()
                .filter(each -> !each.rate() && !script.isState(each.name()))
                .forEach(each -> pass.values.put(each.name(), pass.of(each)));
        Signal value = pass.of(line);
        if (part == Equations.Part.WATCH && value.uniform()) {
            return null;
        }
        if (value.width() != 1 && value.width() != width && part != Equations.Part.WATCH) {
            throw script.error(line.entry(), "shapes differ: this must have length " + width);
        }
        if (part != Equations.Part.RECORD
                && part != Equations.Part.WATCH
                && width == local.width()
                && !value.holder().isOnEdges()) {
            value = components.toAnswer(value);
        }
        for (Store state : stores.values()) {
            if (value.equals(signals.read(state))
                    && state.width() == width
                    && !state.holder().isOnEdges()) {
                return new Output(state.field(), () -> {});
            }
        }
        Store store = field(part.key(), Math.max(width, value.width()));
        Routine routine = new Routine.Plan(signals, network)
                .set(store, fitted(line, store, value))
                .compile();
        return new Output(store.field(), routine::run);
    }

    /** A state as users see it: a point in the problem's own order of components, and state on edges arc by arc. */
    public AgentStore visible(String name) {
        Store store = stores.get(name);
        if (store == null) {
            throw new InputException(Text.unknown("state", name, stores.keySet()));
        }
        return !store.holder().isListed()
                        && script.isState(name)
                        && script.isPoint(name)
                        && components.areStored()
                        && layout.booked() == 0
                ? layout.answers(store.field())
                : store.byAgent();
    }

    public Field state(String name) {
        return requireNonNull(stores.get(name)).field();
    }

    /** The length of a point in formulas. */
    public int width() {
        return local.width();
    }

    /** Whether the problem moves, and the steps that have been made follow it by themselves. */
    public boolean followsTime() {
        return local.motion.isFollowed();
    }
}
