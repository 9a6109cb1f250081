package org.kronflow.solve;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Integrator;
import org.kronflow.family.FamilyType;
import org.kronflow.graph.Weights;
import org.kronflow.layout.Layout;
import org.kronflow.method.Catalogue;
import org.kronflow.mpi.Communicator;
import org.kronflow.network.Faults;
import org.kronflow.parallel.Budget;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.run.Settings;
import org.kronflow.tile.Disruptions;
import org.kronflow.tile.Impairments;

/** How to solve. Immutable: each {@code with} method returns a changed copy. */
public final class Options implements Cloneable {
    private static final long MOVING_STEPS = 1000;

    @Nullable
    Algorithm algorithm;

    Map<String, String> parameters = Map.of();

    @Nullable
    Integrator integrator;

    @Nullable
    DoubleUnaryOperator gain;

    double step;
    double relativeTolerance;
    double absoluteTolerance;
    double tolerance = 1e-6;
    double until = Double.POSITIVE_INFINITY;
    long maxSteps = -1;
    double maxSeconds = Double.POSITIVE_INFINITY;
    int threads = Runtime.getRuntime().availableProcessors();
    long seed;
    Impairments impairments = Impairments.NONE;
    Disruptions disruptions = Disruptions.NONE;

    @Nullable
    Weights weights;

    int batch;
    long observeEvery;
    double period = 1;
    double maxStep = Double.POSITIVE_INFINITY;

    @Nullable
    Boolean regret;

    private int @Nullable [] owners;

    /** Whether the problem changes with time, which a run finds out for itself. */
    boolean moving;

    BooleanSupplier cancellation = () -> false;
    /** In the units of a {@link Budget}. Only a reference that nobody asked for has one. */
    double workLimit = Double.POSITIVE_INFINITY;

    Communicator ranks = Communicator.SINGLE;

    @Nullable
    Path checkpoint;

    double checkpointSeconds;

    @Nullable
    Consumer<Progress> observer;

    Consumer<Progress> progress = _ -> {};
    Consumer<String> warnings = _ -> {};

    private Options() {}

    /** {@code auto}, to a tolerance of 1e-6, on all processors. */
    public static Options defaults() {
        return new Options();
    }

    /** The built-in algorithms, apart from {@code auto}. */
    public static List<Algorithm> algorithms() {
        return Catalogue.all();
    }

    private Options with(Consumer<Options> change) {
        try {
            Options copy = (Options) super.clone();
            change.accept(copy);
            return copy;
        } catch (CloneNotSupportedException e) {
            throw new AssertionError(e);
        }
    }

    private static double positive(String name, double value) {
        if (!(value > 0 && Double.isFinite(value))) {
            throw new InputException(name + " must be a positive, finite number, not " + Text.number(value));
        }
        return value;
    }

    private static double notNegative(String name, double value) {
        if (!(value >= 0 && Double.isFinite(value))) {
            throw new InputException(name + " must be finite and not negative, not " + Text.number(value));
        }
        return value;
    }

    public Options withAlgorithm(String name) {
        return with(copy -> copy.algorithm = name.equalsIgnoreCase("auto") ? null : Catalogue.named(name));
    }

    public Options withAlgorithm(Algorithm own) {
        return with(copy -> copy.algorithm = own);
    }

    public Options withAlgorithm(Equations stated) {
        return withAlgorithm(Catalogue.of(stated));
    }

    /** How an algorithm is stated; nothing if it is written in Java. */
    public static Optional<Equations> equations(Algorithm algorithm) {
        return Catalogue.equations(algorithm);
    }

    /** The algorithm that these options run on a family. For {@code auto}, Newton's method may run in its place. */
    public Algorithm algorithmFor(Family family) {
        return algorithm != null
                ? algorithm
                : Catalogue.auto(FamilyType.of(family), settings().faults().any());
    }

    Algorithm algorithmFor(Problem problem) {
        return algorithm != null
                ? algorithm
                : Catalogue.auto(FamilyType.of(problem), settings().faults().any());
    }

    public Options withParameter(String name, double... values) {
        return withParameter(
                name, Arrays.stream(values).mapToObj(Double::toString).collect(Collectors.joining(",")));
    }

    /** A number, a comma-separated list, or a word. */
    public Options withParameter(String name, String value) {
        return with(copy -> {
            copy.parameters = new TreeMap<>(parameters);
            copy.parameters.put(name, value);
        });
    }

    public Options withIntegrator(Integrator scheme) {
        return with(copy -> copy.integrator = scheme);
    }

    /** b(t) of the feasibility and saddle flows: not increasing, with a divergent integral and a convergent integral of its square. */
    public Options withGain(DoubleUnaryOperator b) {
        return with(copy -> copy.gain = b);
    }

    /** A flow's fixed step, or an iterative method's step size. */
    public Options withStep(double h) {
        return with(copy -> copy.step = positive("the step", h));
    }

    public Options withRelativeTolerance(double rtol) {
        return with(copy -> copy.relativeTolerance = positive("rtol", rtol));
    }

    public Options withAbsoluteTolerance(double atol) {
        return with(copy -> copy.absoluteTolerance = Math.max(Double.MIN_NORMAL, notNegative("atol", atol)));
    }

    /** The relative residual at which to stop; 0 never stops early. */
    public Options withTolerance(double tol) {
        return with(copy -> copy.tolerance = notNegative("the tolerance", tol));
    }

    /** Ends a flow exactly at this model time. */
    public Options withUntil(double time) {
        return with(copy -> copy.until = notNegative("the end time", time));
    }

    /** With no limit at all, flows and partitioned problems stop after 5,000,000 steps, and others after 200,000. */
    public Options withMaxSteps(long steps) {
        notNegative("the step limit", (double) steps);
        return with(copy -> copy.maxSteps = steps);
    }

    public Options withMaxSeconds(double seconds) {
        return with(copy -> copy.maxSeconds = notNegative("the time limit", seconds));
    }

    /** The most threads to use. Small problems use fewer, and no result depends on the number. */
    public Options withThreads(int count) {
        if (count < 1 || count > 4096) {
            throw new InputException("threads must be from 1 to 4096, not " + count);
        }
        return with(copy -> copy.threads = count);
    }

    public Options withSeed(long value) {
        return with(copy -> copy.seed = value);
    }

    public Options withImpairments(Impairments faults) {
        return with(copy -> copy.impairments = faults);
    }

    public Options withDisruptions(Disruptions faults) {
        return with(copy -> copy.disruptions = faults);
    }

    public Options withWeights(Weights choice) {
        return with(copy -> copy.weights = choice);
    }

    /** A gradient uses so many of the agent's rows of data, drawn afresh in each round and scaled to have no bias. */
    public Options withBatch(int rows) {
        return with(copy -> copy.batch = (int) positive("the batch", rows));
    }

    /** In round k, formulas see the time (k - 1) times this. */
    public Options withPeriod(double time) {
        return with(copy -> copy.period = positive("the period", time));
    }

    /** A problem that changes with time is never solved, so its run goes on to a limit. */
    Options forMovingProblem() {
        return with(copy -> {
            copy.moving = true;
            copy.tolerance = 0;
            copy.maxSteps =
                    maxSteps < 0 && Double.isInfinite(until) && Double.isInfinite(maxSeconds) ? MOVING_STEPS : maxSteps;
        });
    }

    /** Shows the run to the observer at steps 0, K, 2K and so on, and at its end. */
    public Options withObserverEvery(long steps) {
        return with(copy -> copy.observeEvery = (long) positive("the interval of a trace", (double) steps));
    }

    /** Spreads the problem over these ranks, each of which must then make the same calls on its solver. */
    public Options withRanks(Communicator communicator) {
        return with(copy -> copy.ranks = communicator);
    }

    /** Each agent's rank, in place of the built-in partition. */
    public Options withPartition(int... ranksOfAgents) {
        return with(copy -> copy.owners = ranksOfAgents.clone());
    }

    Layout layOut(Problem problem, BooleanSupplier stop) {
        return new Layout(problem, ranks, threads, owners, stop);
    }

    /** Writes a checkpoint at this interval, and when a run ends without diverging. */
    public Options withCheckpoint(Path file, double everySeconds) {
        return with(copy -> {
            copy.checkpoint = file;
            copy.checkpointSeconds = notNegative("the checkpoint interval", everySeconds);
        });
    }

    /** Shows the run at every step at first, then at intervals that grow with it: about 150 times per tenfold. */
    public Options withObserver(Consumer<Progress> callback) {
        return with(copy -> copy.observer = callback);
    }

    /** Shows the run at its stopping tests, which costs nothing. Without a tolerance, one rank shows it now and then. */
    public Options withProgress(Consumer<Progress> callback) {
        return with(copy -> copy.progress = callback);
    }

    /** Gets each warning as it arises. The result lists them in any case. */
    public Options withWarnings(Consumer<String> callback) {
        return with(copy -> copy.warnings = callback);
    }

    /** Runs whose keys are equal differ only in what lanes can hold apart. */
    Object laneKey() {
        if (algorithm == null || checkpoint != null || Double.isFinite(maxSeconds)) {
            return new Object();
        }
        Map<String, String> lists = new TreeMap<>(parameters);
        lists.values().removeIf(value -> Text.finite(value).isPresent());
        return Arrays.asList(
                algorithm,
                lists,
                integrator,
                gain,
                seed,
                impairments,
                disruptions,
                weights,
                batch,
                period,
                cancellation);
    }

    /** The names that {@link #withSetting} knows beside a method's parameters. */
    public static List<String> settingNames() {
        return NamedSettings.NAMES;
    }

    /** Sets an option or a parameter by its name and text on the command line, such as "loss" and "0.1". */
    public Options withSetting(String name, String value) {
        return NamedSettings.apply(this, name, value);
    }

    Options derivingStep(Integrator scheme) {
        return withIntegrator(scheme).with(copy -> copy.step = 0);
    }

    /** Each rank by itself. */
    Options alone() {
        return withRanks(Communicator.SINGLE).with(copy -> copy.owners = null);
    }

    /** The longest step that an adaptive integrator may take. */
    public Options withMaxStep(double h) {
        return with(copy -> copy.maxStep = positive("the longest step", h));
    }

    /** Whether to add up the regret of a moving consensus problem, which takes a solve in every round. By default, only if the run is small. */
    public Options withRegret(boolean wanted) {
        return with(copy -> copy.regret = wanted);
    }

    Settings settings() {
        return new Settings(
                parameters,
                integrator,
                step,
                relativeTolerance,
                absoluteTolerance,
                tolerance,
                seed,
                new Faults(impairments, disruptions),
                gain,
                algorithm == null,
                weights,
                batch,
                period,
                moving,
                workLimit,
                maxStep);
    }

    /** The same options for a plain, perfect run of {@code auto}. */
    Options reference(double work) {
        return defaults().withThreads(threads).withRanks(ranks).withSeed(seed).with(copy -> {
            copy.owners = owners;
            copy.cancellation = cancellation;
            copy.workLimit = work;
        });
    }

    /** Once this is true, a solve ends with the state it has reached, as after {@link Solver#cancel}. So do set-up and references. */
    public Options withCancellation(BooleanSupplier requested) {
        return with(copy -> copy.cancellation = requested);
    }

    public long seed() {
        return seed;
    }

    /** Whether any rank's {@link #withCancellation cancellation} is true. Every rank must ask. */
    public boolean isCancelled() {
        double[] any = {cancellation.getAsBoolean() ? 1 : 0};
        ranks.max(any, 1);
        return any[0] > 0;
    }

    /** Lowers the limit of steps, unless it is lower already. {@link Long#MAX_VALUE} changes nothing. */
    public Options withStepsAtMost(long steps) {
        return steps == Long.MAX_VALUE || (maxSteps >= 0 && maxSteps <= steps) ? this : withMaxSteps(steps);
    }
}
