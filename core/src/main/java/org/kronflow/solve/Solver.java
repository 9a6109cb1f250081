package org.kronflow.solve;

import static java.util.Objects.requireNonNull;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.layout.Layout;
import org.kronflow.optimality.Capacity;
import org.kronflow.optimality.Finding;
import org.kronflow.optimality.Shortfall;
import org.kronflow.problem.PowerLines;
import org.kronflow.problem.Problem;
import org.kronflow.residual.Residuals;
import org.kronflow.tile.Field;
import org.kronflow.tile.TileMap;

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

    public Solver(Problem problem, Options options) {
        this.options = options;
        engine = Engine.start(problem, options, null);
        engine.warnings().forEach(this::warn);
    }

    public static Result solve(Problem problem, Options options) {
        try (Solver solver = new Solver(problem, options)) {
            return solver.solve();
        }
    }

    /** Runs from the present state until the tolerance or a limit is reached. */
    public Result solve() {
        Finding shortage = engine().options.tolerance > 0
                        && engine().layout.rules().priced()
                        && !engine.layout.problem().hasUsage()
                        && engine.layout.problem().lines().stream().allMatch(PowerLines::isLossless)
                ? Capacity.shortOf(engine.layout, engine.assembly.demand())
                : null;
        if (shortage != null) {
            new Residuals(engine.layout, engine.assembly.demand(), false)
                    .assess(shortage.point(), null, engine.assessment);
            return new Result(engine, new StopRule.Ending(shortage), warnings);
        }
        StopRule.Ending ending = run();
        Finding lack = ending.status() == Status.INFEASIBLE
                        && engine.layout.problem().hasUsage()
                        && !requireNonNull(ending.finding()).details().containsKey("resource")
                ? Shortfall.of(engine.layout, engine.assembly.demand())
                : null;
        ending = lack == null ? ending : new StopRule.Ending(lack);
        if (ending.status() != Status.DIVERGED && !engine.assessment.blownUp()) {
            checkpointIfAsked();
        }
        return new Result(engine, ending, warnings);
    }

    private StopRule.Ending run() {
        while (true) {
            StopRule.Ending ending =
                    new Loop(engine(), engine.options, () -> cancelled.getAndSet(false), this::checkpointIfAsked).run();
            if (ending != null) {
                return ending;
            }
            replace(engine.handOver());
        }
    }

    private void replace(Engine next) {
        engine = next;
        checkpoint = null;
        engine.warnings().forEach(this::warn);
    }

    /** Takes this many steps with no test, or fewer if a flow reaches its end time. */
    public void step(long count) {
        for (long left = count; left > 0 && !(engine().run.time() >= options.until); ) {
            left -= engine.advance(left);
            if (engine.needsAlternative()) {
                replace(engine.handOver());
            }
        }
    }

    /** Judges the present state, without changing it. */
    public Result result() {
        engine().assess();
        return new Result(engine, new StopRule(engine, engine.options).stopped("not converged yet"), warnings);
    }

    /** The state that was last judged, until the next step. */
    public Progress progress() {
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
                || !changed.topology().equals(old.topology())
                || !shapes(changed).equals(shapes(old))) {
            throw new InputException("an update must keep the family, the graph and the agents' shapes");
        }
        Engine next = Engine.start(changed, options, engine.algorithm);
        try {
            next.inherit(engine);
        } catch (RuntimeException e) {
            next.close();
            throw e;
        }
        engine.close();
        replace(next);
        new StopRule(engine, options).rebase();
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
        checkpoint().write(file);
    }

    /** Continues a saved run of the same problem and method. Call it before taking any step. */
    public void resume(Path file) {
        if (engine().steps() > 0) {
            throw new IllegalStateException("resume before taking any step");
        }
        Algorithm second = engine.alternative();
        if (second != null && Checkpoint.writer(file).equals(second.name())) {
            replace(engine.switched());
        }
        checkpoint().read(file);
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

    private Engine engine() {
        if (closed) {
            throw new IllegalStateException("the solver is closed");
        }
        return engine;
    }

    @Override
    public void close() {
        closed = true;
        engine.close();
    }
}
