package org.kronflow.solve;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.Layout;
import org.kronflow.method.Auto;
import org.kronflow.method.Catalogue;
import org.kronflow.network.Partition;
import org.kronflow.parallel.Domain;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.run.FlowRun;
import org.kronflow.tile.Field;
import org.kronflow.tile.TileMap;
import org.kronflow.verdict.Verdict;

/**
 * Runs one method on one problem. It prints nothing and shares nothing with other solvers. Use it from one thread at a
 * time, apart from {@link #cancel}, and close it to end its threads. Bad input is an {@link InputException}.
 */
public final class Solver implements AutoCloseable {
    private final Options options;
    private final List<String> warnings = new ArrayList<>();
    private final AtomicBoolean cancelled = new AtomicBoolean();
    private Engine engine;
    private @Nullable Checkpoint checkpoint;
    private boolean closed;
    private @Nullable OwnedNumbers numbers;
    private final Assessment spare = new Assessment();

    /** Whether the demand has changed in place since the problem, its bounds and its derived steps were made. */
    private boolean stale;
    /** Set-up counts against the limit of seconds. */
    private double setUpSeconds;
    /** Whether it was cut short, which leaves derived steps unfit for use. */
    private final boolean rushed;

    public Solver(Problem problem, Options options) {
        this(options, deadline -> Engine.start(problem, options, null, deadline));
    }

    Solver(Options options, Function<Deadline, Engine> start) {
        this.options = options;
        Deadline deadline = new Deadline(options.cancellation, options.maxSeconds);
        engine = start.apply(deadline);
        rushed = wasCutShort();
        engine.layout.domain().interruption().listenTo(options.cancellation);
        setUpSeconds = deadline.elapsed();
        engine.warnings().forEach(this::warn);
    }

    public static Result solve(Problem problem, Options options) {
        try (Solver solver = new Solver(problem, options)) {
            return solver.solve();
        }
    }

    /** Takes a finished run. The view is valid only during the call, which may come from any thread. */
    @FunctionalInterface
    public interface RunVisitor {
        void visit(int index, Result result, Progress end, double setUpSeconds);
    }

    /**
     * Solves one problem under each of the options, with the results that each gives alone. Runs that differ only in their step
     * or in single numbers among their parameters go side by side in the vector lanes, and small runs are shared out among the
     * threads and ranks of the first options. After a cancellation, runs that have not begun are left out.
     */
    public static void solveAll(Problem problem, List<Options> options, RunVisitor visitor) {
        new Ensemble(problem, options, visitor).solve();
    }

    double setUpSeconds() {
        return setUpSeconds;
    }

    Result resultOf(Ending ending) {
        return new Result(engine, ending, warnings);
    }

    /** Runs from the present state until the tolerance or a limit is reached. */
    public Result solve() {
        refresh();
        Verdict known = engine().judge().beforeRun();
        if (known != null) {
            return new Result(engine, Ending.of(known), warnings);
        }
        double used = setUpSeconds + engine.loop[StopRule.SECONDS] + engine.judgeSeconds();
        Deadline deadline = new Deadline(
                () -> cancelled.get() || options.cancellation.getAsBoolean(), rushed ? 0 : options.maxSeconds - used);
        engine.layout.domain().interruption().listenTo(deadline::hasPassed);
        try {
            Ending ending = run(deadline);
            engine.warnings().forEach(this::warn);
            if (wasCutShort()) {
                warn(
                        "local solves were cut short by the stop, so the last step and its residuals are less accurate than the others");
            }
            if (ending.status() != Status.DIVERGED && !engine.assessment().blownUp()) {
                checkpointIfAsked();
            }
            return new Result(engine, ending, warnings);
        } finally {
            cancelled.set(false);
            engine.layout.domain().interruption().listenTo(options.cancellation);
        }
    }

    private boolean wasCutShort() {
        Domain domain = engine.layout.domain();
        return domain.maxOverRanks(domain.interruption().hasCutShort() ? 1 : 0) > 0;
    }

    /** A tight solve of the same problem, if that is estimated to take about a second at most. */
    public Optional<Reference> quickReference() {
        refresh();
        return Auto.solvesWithin(engine().assembly, Reference.QUICK_WORK)
                        && engine.layout.goal() != Goal.STATIONARY_POINT
                ? Optional.of(Reference.quick(engine.layout.problem(), options)).filter(Reference::usable)
                : Optional.empty();
    }

    private Ending run(Deadline deadline) {
        while (true) {
            Ending ending = new Loop(engine(), deadline, this::checkpointIfAsked).run();
            if (ending != null) {
                return ending;
            }
            replace(engine.handOver());
        }
    }

    private void replace(Engine next) {
        engine = next;
        checkpoint = null;
        numbers = null;
        engine.warnings().forEach(this::warn);
    }

    /** Takes this many steps with no test, or fewer if a flow reaches its end time. */
    public void step(long count) {
        for (long left = count; left > 0 && !engine().isPast(options.until); ) {
            long taken = engine.advance(left);
            left -= taken;
            if (engine.needsAlternative()) {
                refresh();
                replace(engine.handOver());
            } else if (taken == 0) {
                return;
            }
        }
    }

    /** Judges the present state, without changing it. */
    public Result result() {
        refresh();
        engine().measureUnbooked();
        engine.warnings().forEach(this::warn);
        return new Result(engine, new StopRule(engine).stopped("not converged yet"), warnings);
    }

    /** The state that was last judged, until the next step. */
    public Progress progress() {
        refresh();
        return new Progress(engine());
    }

    /** Makes the running or next {@link #solve} return the state it has reached. Any thread may call it. */
    public void cancel() {
        cancelled.set(true);
    }

    /**
     * Goes on from the present state with other numbers, as from {@link Problem#withDemand}. The graph and the shapes must
     * be the same. Limits count from here.
     */
    public void update(Problem changed) {
        Problem old = engine().layout.problem();
        if (changed.family() != old.family()
                || engine.layout.domain().maxOverRanks(changed.topology().isSameAs(old.topology()) ? 0 : 1) > 0
                || !shapes(changed).equals(shapes(old))) {
            throw new InputException("an update must keep the family, the graph and the agents' shapes");
        }
        rebind(changed, engine.layout.hasLiveDemand());
    }

    /** Binds the method to other numbers, with the agents in their places if they can stay there. A refusal changes nothing. */
    private void rebind(Problem changed, boolean liveDemand) {
        Layout kept = engine.layout.with(changed);
        Layout layout = kept != null ? kept : options.layOut(changed, options.cancellation);
        Engine next;
        try {
            if (liveDemand) {
                layout.makeDemandLive();
            }
            next = Engine.on(
                    layout,
                    engine.run instanceof FlowRun flow && engine.options.integrator != null
                            ? options.withIntegrator(flow.integrator())
                            : options,
                    engine.algorithm,
                    null);
            next.inherit(engine);
        } catch (RuntimeException e) {
            if (kept == null) {
                layout.close();
            }
            throw e;
        }
        if (kept == null) {
            engine.close();
        }
        replace(next);
        stale = false;
        setUpSeconds = 0;
        new StopRule(engine).rebase();
    }

    private void refresh() {
        if (stale) {
            rebind(problem(), true);
        }
    }

    /** The problem with its present numbers. */
    public Problem problem() {
        return stale
                ? numbers().withDemand(numbers().readDemand())
                : engine().layout.problem();
    }

    private OwnedNumbers numbers() {
        if (numbers == null) {
            numbers = new OwnedNumbers(engine().layout);
        }
        return numbers;
    }

    /** The agents that this rank's arrays cover, in ascending order: on one rank, all. */
    public int[] ownedAgents() {
        Partition partition = engine().layout.network().partition();
        return IntStream.range(0, partition.count()).map(partition::agent).toArray();
    }

    /**
     * Gives each agent a new demand, and goes on from the present state. From the second call on, the numbers are written in
     * place and nothing is allocated, unless the problem has a usage, lines or a time, or Newton's method runs.
     */
    public void setDemand(double[] demands) {
        Layout layout = engine().layout;
        if (layout.coupling() != Coupling.BALANCE) {
            throw new InputException("only allocation problems have a demand");
        }
        numbers().require("the demand", demands, layout.network().owned() * layout.shared(), true);
        boolean inPlace = engine.run.followsDemand() && layout.booked() == 0 && !engine.isMoving();
        if (inPlace && layout.hasLiveDemand()) {
            numbers().writeDemand(demands);
            engine.run.demandChanged();
            stale = true;
        } else {
            rebind(numbers().withDemand(demands), inPlace);
        }
    }

    /** Gives one parameter of a group a new value for each of its agents, in the shape that it has. */
    public void setParameter(int group, String name, double[] values) {
        Problem problem = problem();
        if (group < 0 || group >= problem.groups().size()) {
            throw new InputException("there is no group " + group + "; they are numbered from 0 to "
                    + (problem.groups().size() - 1));
        }
        Value old = problem.groups().get(group).parameters().get(name);
        if (old == null) {
            throw new InputException(Text.unknown(
                    "parameter", name, problem.groups().get(group).parameters().keySet()));
        }
        numbers()
                .require(
                        "the parameter " + name,
                        values,
                        (numbers().before(group + 1) - numbers().before(group)) * old.size(),
                        false);
        rebind(
                problem.withParameter(group, name, numbers().value(group, values, old.size(), old.columns())),
                engine.layout.hasLiveDemand());
    }

    /** How many numbers {@link #copyAnswer} writes. */
    public int answerLength() {
        return numbers().answerLength();
    }

    /** Writes the agents' present answers end to end, with no judging. */
    public void copyAnswer(double[] into) {
        numbers().copyPoints(engine().run.presentAnswer(spare), into);
    }

    public int stateLength(String name) {
        return numbers().lengthOf(engine().state(name));
    }

    /** The same for a state of a method that is stated as equations. State on edges goes arc by arc, by the senders' numbers. */
    public void copyState(String name, double[] into) {
        numbers().copy(engine().state(name), into);
    }

    private static List<?> shapes(Problem problem) {
        return problem.groups().stream()
                .map(group -> List.of(
                        group.count(),
                        group.dimension(),
                        group.shared(),
                        group.constraints().size()))
                .toList();
    }

    /** Saves the state, replacing the file atomically. A failure is an {@link UncheckedIOException} on rank 0. */
    public void checkpoint(Path file) {
        refresh();
        engine().schedule.bookSteps(engine.layout.domain());
        engine.judgeSeconds();
        checkpoint().write(file);
    }

    /** Continues a saved run of the same problem and method. Call it before taking any step. */
    public void resume(Path file) {
        if (engine().steps() > 0) {
            throw new IllegalStateException("resume before taking any step");
        }
        if (options.algorithm == null || options.algorithm.equals(Catalogue.named("central"))) {
            // The library may have chosen another method then, or handed over to one.
            Checkpoint.writer(file)
                    .filter(writer -> !writer.equals(engine.algorithm)
                            && (options.algorithm == null
                                    ? Catalogue.mayRunAsAuto(
                                            writer, engine.layout.problem().family())
                                    : writer.name().startsWith("central")))
                    .ifPresent(writer -> replace(engine.switchedTo(writer)));
        }
        if (options.integrator == null && engine.run instanceof FlowRun flow) {
            // An earlier release may have chosen another scheme.
            Checkpoint.integrator(file)
                    .filter(scheme -> scheme != flow.integrator())
                    .ifPresent(scheme -> replace(engine.switchedTo(scheme)));
        }
        checkpoint().read(file);
        engine.forgetMeasurement();
    }

    /** The listed agents' nearest points to the given one within their own sets and constraints, by component, then agent. */
    public double[][] nearestFeasible(double[] point, int[] agents) {
        Layout layout = engine().layout;
        Field from = layout.domain().field(layout.width());
        Field nearest = layout.domain().field(layout.width());
        for (int i = 0; i < layout.network().owned(); i++) {
            for (int c = 0; c < layout.problem().dimension(layout.network().id(i)); c++) {
                from.set(i, layout.place(i, c), point[c]);
            }
        }
        TileMap restriction = layout.operators().restriction();
        layout.domain().sweep(tile -> restriction.apply(tile, nearest, from));
        return IntStream.range(0, point.length)
                .mapToObj(c -> Progress.sample(layout, nearest, agents, c))
                .toArray(double[][]::new);
    }

    private Checkpoint checkpoint() {
        if (checkpoint == null) {
            checkpoint = new Checkpoint(engine());
        }
        return checkpoint;
    }

    /** A run is worth more than its checkpoint, so it goes on if one cannot be written. */
    private void checkpointIfAsked() {
        if (options.checkpoint == null) {
            return;
        }
        try {
            checkpoint(options.checkpoint);
        } catch (UncheckedIOException e) {
            warn(e.getMessage() + "; the last good checkpoint is kept");
        }
    }

    private void warn(String warning) {
        if (!warnings.contains(warning)) {
            warnings.add(warning);
            options.warnings.accept(warning);
        }
    }

    Engine engine() {
        if (closed) {
            throw new IllegalStateException("the solver is closed");
        }
        return engine;
    }

    @Override
    public void close() {
        closed = true;
        numbers = null;
        engine.close();
    }
}
