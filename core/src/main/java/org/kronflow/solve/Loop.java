package org.kronflow.solve;

import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One call of {@link Solver#solve}: steps in chunks, and between them tests, looks, limits and checkpoints. */
final class Loop {
    private static final int CANCEL = 0;
    private static final int SECONDS = 1;
    private static final int CHUNK_SECONDS = 2;

    private final Engine engine;
    private final Options options;
    private final StopRule rule;
    private final BooleanSupplier cancelled;
    private final Runnable checkpoint;
    private final Progress progress;
    private final double[] shared = new double[3];
    private long mark = System.nanoTime();
    private double sincePoll;
    private double lastCheckpoint;
    private long chunk = 1;

    Loop(Engine engine, Options options, BooleanSupplier cancelled, Runnable checkpoint) {
        this.engine = engine;
        this.options = options;
        this.cancelled = cancelled;
        this.checkpoint = checkpoint;
        rule = new StopRule(engine, options);
        progress = new Progress(engine);
    }

    /** Null if the method has given up, and another is to go on. */
    StopRule.@Nullable Ending run() {
        long test = rule.nextTest(engine.steps());
        long look = options.observer == null ? Long.MAX_VALUE : engine.steps();
        long poll = engine.steps();
        lastCheckpoint = engine.layout.domain().maxOverRanks(engine.loop[StopRule.SECONDS]);
        while (true) {
            long steps = engine.steps();
            String reason = steps >= rule.lastStep()
                    ? "stopped at the limit of steps"
                    : rule.pastEnd() ? "stopped at the end time" : null;
            if (reason == null && steps >= poll) {
                reason = poll();
                poll = steps + chunk;
            }
            if (engine.needsAlternative()) {
                clock();
                return null;
            }
            boolean testing = steps == test || engine.run.concluded();
            if (testing || reason != null) {
                engine.assess();
                StopRule.Ending ending = reason != null ? rule.stopped(reason) : rule.verdict();
                if (ending == null) {
                    ending = rule.stall();
                }
                clock();
                options.progress.accept(progress);
                if (ending != null) {
                    observe();
                    return ending;
                }
                test = rule.nextTest(steps + 1);
            }
            if (steps == look) {
                clock();
                if (!testing) {
                    engine.assess();
                }
                observe();
                look = options.observeEvery > 0
                        ? (steps / options.observeEvery + 1) * options.observeEvery
                        : steps + Math.max(1, steps / 64);
            }
            advance(Math.min(Math.min(test, look), Math.min(poll, rule.lastStep())));
        }
    }

    private void advance(long target) {
        while (engine.steps() < target && !rule.pastEnd() && !engine.run.concluded()) {
            engine.advance(target - engine.steps());
        }
    }

    /** The time that observers take is not the method's. */
    private void observe() {
        if (options.observer != null) {
            options.observer.accept(progress);
        }
        mark = System.nanoTime();
    }

    private void clock() {
        long now = System.nanoTime();
        engine.loop[StopRule.SECONDS] += (now - mark) * 1e-9;
        sincePoll += (now - mark) * 1e-9;
        mark = now;
    }

    /** What depends on wall clocks and signals is agreed among the ranks first. Returns a reason to stop, or null. */
    private @Nullable String poll() {
        clock();
        shared[CANCEL] = cancelled.getAsBoolean() ? 1 : 0;
        shared[SECONDS] = engine.loop[StopRule.SECONDS];
        shared[CHUNK_SECONDS] = sincePoll;
        sincePoll = 0;
        options.ranks.max(shared, shared.length);
        // Short chunks answer quickly, but the largest problems need a few steps per chunk to use the cache well.
        double wanted = chunk < 32 ? 0.25 : 0.02;
        chunk = shared[CHUNK_SECONDS] < wanted / 2
                ? 2 * chunk
                : shared[CHUNK_SECONDS] > 0.5 || (chunk > 32 && shared[CHUNK_SECONDS] > 2 * wanted)
                        ? Math.max(1, chunk / 2)
                        : chunk;
        if (shared[CANCEL] > 0) {
            return "interrupted";
        }
        if (shared[SECONDS] >= options.maxSeconds) {
            return "stopped at the limit of seconds";
        }
        if (options.checkpoint != null && shared[SECONDS] - lastCheckpoint >= options.checkpointSeconds) {
            engine.run.assess(engine.assessment);
            if (!engine.assessment.blownUp()) {
                checkpoint.run();
            }
            lastCheckpoint = shared[SECONDS];
            mark = System.nanoTime();
        }
        return null;
    }
}
