package org.kronflow.method;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Objects;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Exchange;
import org.kronflow.compile.Routine;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.compile.Store;
import org.kronflow.language.DirectExchange;
import org.kronflow.language.LocalProblem;
import org.kronflow.language.Neighbours;
import org.kronflow.language.Vocabulary;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.IslandMeans;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Operators;
import org.kronflow.network.Channels;
import org.kronflow.network.Network;
import org.kronflow.parallel.Totals;
import org.kronflow.run.Assembly;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.TileMap;
import org.kronflow.verdict.Residuals;

/**
 * Primal-dual hybrid gradient with restarted, reflected Halpern averaging, for allocation and consensus alike. One
 * variable a must agree (the price, or the point) and its partner q = B v adds up to zero. With step 1 / (weight deg):
 * a' = resolvent(a - step q), and q' = q + weight L (2 a' - a) / 2. The edge flow v is never stored: it is the gradient of
 * a potential, which is all that its norm needs.
 */
final class NodeSplitting implements Splitting {
    private static final int POINT_MOVE = 0;
    private static final int CROSS = 1;
    private static final int FLOW_MOVE = 2;
    private static final int POINT_TRAVEL = 3;
    private static final int FLOW_TRAVEL = 4;

    private final Assembly assembly;
    private final boolean allocation;
    private final Restarts restarts;
    private final Signals s = new Signals();
    private final LocalProblem local;
    private final Store a;
    private final Store anchor;
    private final Store q;
    private final Store anchorQ;
    private final Store potential;
    private final Store answer;
    private final Store estimate;
    private final IslandMeans level;
    private final Totals totals;
    private final Residuals residuals;
    private final Sweep anchorLevel;
    private final LongConsumer prepare = this::prepare;
    private final double arcs;

    /** A round that leaves no answer behind, and one that does. */
    private final Routine quiet;

    private final Routine whole;

    /** The parts of a round under review: it is measured before it ends in one of two ways. */
    private final Routine measure;

    private final Routine average;
    private final Routine restart;
    private @Nullable Residuals violationResiduals;
    private boolean levelKnown;
    private double share;

    /** What a round works out before it hears from the neighbours, and the Laplacian of the reflection. */
    private record Resolved(Signal answer, Signal estimate, Signal reflected, Signal flow) {}

    NodeSplitting(Assembly assembly, boolean ofViolation, boolean exactMeans) {
        this.assembly = assembly;
        allocation = assembly.layout.coupling() == Coupling.BALANCE;
        double curvature = assembly.layout.goal() == Goal.FEASIBLE_POINT
                ? 1 / assembly.traits.startScale()
                : assembly.traits.typicalCurvature();
        restarts = new Restarts(
                assembly.ledger, assembly.parameters.positive("rho", allocation ? 1 / curvature : curvature));
        a = state("a");
        anchor = state("anchor");
        q = state("q");
        anchorQ = state("anchor q");
        potential = state("potential");
        answer = state("answer");
        estimate = state("estimate");

        level = new IslandMeans(assembly.layout, assembly.layout.width());
        anchorLevel = tile -> level.add(tile, anchor.field());
        totals = new Totals(assembly.domain, 5, 0);
        residuals = new Residuals(assembly.layout, assembly.demand(), false);
        arcs = exactMeans ? 2.0 * assembly.agents() : assembly.channels.weights(Channels.Weighting.UNION)[0].arcs();
        Network network = assembly.network;
        UnaryOperator<Signal> laplacian = exactMeans ? throughMeans() : throughNeighbours();
        Signal degree = exactMeans
                ? s.number(1)
                : Vocabulary.perAgent(s, network, "degree", network.field(i -> Math.max(1, network.degree(i))));
        Signal weight = s.input(restarts::weight);
        Signal levels = s.read(Store.of("level", level.field()));
        local = new LocalProblem(assembly.layout, assembly.ledger, s, assembly.settings.moving());
        local.motion.enter(s.input(() -> (double) assembly.channels.steps() * assembly.settings.period()));
        Resolved now = resolve(ofViolation, weight, degree, laplacian);
        quiet = averaged(now, weight, levels).repeated().compile();
        whole = averaged(now, weight, levels)
                .set(answer, now.answer)
                .set(estimate, now.estimate)
                .compile();
        measure = measured(now, weight, degree, levels)
                .set(answer, now.answer)
                .set(estimate, now.estimate)
                .compile();
        Resolved kept = reflect(s.read(answer), s.read(estimate), laplacian);
        average = averaged(kept, weight, levels).compile();
        Signal nextA = s.add(s.multiply(0.5, s.read(a)), s.multiply(0.5, kept.reflected));
        Signal nextQ = s.add(s.read(q), s.multiply(s.multiply(0.5, weight), kept.flow));
        restart = plan().set(a, nextA)
                .set(anchor, nextA)
                .set(q, nextQ)
                .set(anchorQ, nextQ)
                .set(potential, s.number(0))
                .compile();
        begin();
    }

    private UnaryOperator<Signal> throughNeighbours() {
        Exchange laplacian = new DirectExchange(
                assembly.network,
                assembly.channels,
                assembly.channels.laplacians(Channels.Weighting.UNION),
                assembly.layout.shared(),
                () -> {});
        return sent -> s.message(laplacian, sent, s.number(0));
    }

    /** Twice the distance from the mean is a Laplacian whose eigenvalues all lie at the bound for degree 1. */
    private UnaryOperator<Signal> throughMeans() {
        Exchange mean = Neighbours.mean(assembly.layout, assembly.layout.width(), () -> {});
        return sent -> onShared(s.multiply(2, s.subtract(sent, s.message(mean, sent, s.number(0)))), s.number(0));
    }

    private Signal onShared(Signal shared, Signal own) {
        Layout layout = assembly.layout;
        return layout.shared() == layout.width()
                ? shared
                : s.ifLess(
                        s.fixed(IntStream.range(0, layout.width())
                                .asDoubleStream()
                                .toArray()),
                        s.number(layout.shared()),
                        shared,
                        own);
    }

    private Store state(String name) {
        return Store.of(name, assembly.remember(name, assembly.domain.field(assembly.layout.width())), assembly.domain);
    }

    private Routine.Plan plan() {
        return new Routine.Plan(s, assembly.network);
    }

    /** In allocation the resolvent is that of the cost's conjugate, which Moreau's identity turns into the cost's own prox. */
    private Resolved resolve(boolean ofViolation, Signal weight, Signal degree, UnaryOperator<Signal> laplacian) {
        Signal step = allocation ? s.multiply(weight, degree) : s.divide(s.divide(s.number(1), weight), degree);
        Signal v = allocation
                ? s.add(
                        s.subtract(
                                Objects.requireNonNullElseGet(
                                        local.movingDemand(),
                                        () -> Vocabulary.demand(s, assembly.layout, assembly.demand())),
                                s.read(q)),
                        s.multiply(s.read(a), step))
                : s.subtract(s.read(a), s.multiply(s.read(q), step));
        v = coupled(v, s.read(a));
        Signal point = ofViolation
                ? local.violationProx(true, Operators.Accuracy.TRACKING, v, step, "prox")
                : local.prox(Batch.Part.WHOLE, true, Operators.Accuracy.TRACKING, v, step, "prox");
        return reflect(point, s.divideByShared(s.subtract(v, point), step), laplacian);
    }

    /** Where agents have a usage, a holds the prices and then the agent's own point, which no other agent sees. */
    private Signal coupled(Signal forPrices, Signal forOwn) {
        return assembly.layout.problem().hasUsage() ? onShared(forPrices, forOwn) : forPrices;
    }

    private Signal asPrice(Signal move, Signal step) {
        return coupled(move, s.divide(move, step));
    }

    private Resolved reflect(Signal point, Signal slope, UnaryOperator<Signal> laplacian) {
        Signal reflected = s.subtract(s.multiply(2, allocation ? coupled(slope, point) : point), s.read(a));
        return new Resolved(point, slope, reflected, laplacian.apply(reflected));
    }

    private Routine.Plan averaged(Resolved now, Signal weight, Signal levels) {
        Signal kept = s.input(() -> share);
        Signal rest = s.subtract(s.number(1), kept);
        Signal pull = s.multiply(kept, weight);
        return plan().set(
                        q,
                        s.add(
                                s.add(s.multiply(kept, s.read(q)), s.multiply(pull, now.flow)),
                                s.multiply(rest, s.read(anchorQ))))
                // Only differences of the potential matter, and taking out its level keeps them clear of rounding.
                .set(
                        potential,
                        s.add(s.multiply(kept, s.read(potential)), s.multiply(pull, s.subtract(now.reflected, levels))))
                .set(a, s.add(s.multiply(kept, now.reflected), s.multiply(rest, s.read(anchor))));
    }

    private Routine.Plan measured(Resolved now, Signal weight, Signal degree, Signal levels) {
        Signal move = s.multiply(0.5, s.subtract(now.reflected, s.read(a)));
        Signal push = s.multiply(s.multiply(0.5, weight), now.flow);
        Signal relative = s.subtract(now.reflected, levels);
        Signal travel = s.subtract(s.add(move, s.read(a)), s.read(anchor));
        Signal potentialTravel = s.add(s.read(potential), s.multiply(s.multiply(0.5, weight), relative));
        move = asPrice(move, s.multiply(weight, degree));
        travel = asPrice(travel, s.multiply(weight, degree));
        return plan().also(s.total(totals, POINT_MOVE, s.multiply(move, s.multiply(move, degree))))
                .also(s.total(totals, CROSS, s.multiply(move, push)))
                .also(s.total(totals, FLOW_MOVE, s.multiply(relative, push)))
                .also(s.total(totals, POINT_TRAVEL, s.multiply(travel, s.multiply(travel, degree))))
                .also(s.total(
                        totals,
                        FLOW_TRAVEL,
                        s.multiply(potentialTravel, s.subtract(s.add(s.read(q), push), s.read(anchorQ)))));
    }

    private void begin() {
        Field start = assembly.layout.start();
        TileMap projection = assembly.layout.operators().projection();
        assembly.domain.sweep(tile -> {
            projection.apply(tile, answer.field(), start);
            if (!allocation) {
                tile.copy(a.field(), answer.field());
            }
        });
        reanchor();
    }

    @Override
    public void reanchor() {
        assembly.domain.sweep(tile -> {
            tile.copy(anchor.field(), a.field());
            tile.copy(anchorQ.field(), q.field());
            tile.fill(potential.field(), 0);
        });
        restarts.reset(true);
        levelKnown = false;
    }

    @Override
    public long advance(long most) {
        if (!levelKnown) {
            assembly.domain.sweep(anchorLevel);
            level.collect();
            levelKnown = true;
        }
        long silent = Math.min(most - 1, restarts.quietRounds());
        quiet.run(silent, prepare);
        if (restarts.reviews()) {
            review();
        } else {
            whole.run(1, prepare);
        }
        assembly.channels.count(arcs * (double) (silent + 1), 64.0 * assembly.layout.shared());
        return silent + 1;
    }

    private void prepare(long done) {
        share = restarts.share();
        restarts.endRound(false);
    }

    private void review() {
        measure.run();
        totals.collect();
        if (!restarts.due(Math.sqrt(Math.max(
                0, restarts.weight() * totals.sum(POINT_MOVE) - 2 * totals.sum(CROSS) + totals.sum(FLOW_MOVE))))) {
            average.run(1, prepare);
            return;
        }
        restart.run();
        // Agents that are alike trade nothing, which asks for a step of zero. With a usage, that would freeze their own
        // points.
        restarts.rebalance(Math.max(
                Math.sqrt(2 * Math.abs(totals.sum(FLOW_TRAVEL)) / totals.sum(POINT_TRAVEL)),
                assembly.layout.problem().hasUsage() ? 0.1 * restarts.firstWeight() : 0));
        restarts.endRound(true);
        levelKnown = false;
    }

    @Override
    public int exchanges() {
        return 1;
    }

    @Override
    public List<String> explain() {
        return quiet.explain();
    }

    @Override
    public void assess(Assessment into, boolean ofViolation) {
        if (ofViolation && violationResiduals == null) {
            violationResiduals = new Residuals(assembly.layout, assembly.demand(), true);
        }
        (ofViolation ? requireNonNull(violationResiduals) : residuals).assess(answer.field(), estimate.field(), into);
    }

    @Override
    public Field answer() {
        return answer.field();
    }

    @Override
    public IslandMeans prices() {
        return residuals.prices();
    }

    @Override
    public Restarts restarts() {
        return restarts;
    }

    @Override
    public Field estimate() {
        return estimate.field();
    }

    @Override
    public boolean followsTime() {
        return local.motion.isFollowed();
    }
}
