package org.kronflow.solve;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One call of {@link Solver#solve}: steps in chunks, and between them tests, looks, limits and checkpoints. */
final class Loop {
    // What the ranks agree on at each poll.
    private static final int CANCELLED = 0;
    private static final int PASSED = 1;
    private static final int SECONDS = 2;
    private static final int CHUNK_SECONDS = 3;
    /** Chunks aim at these seconds. Up to so many steps they may be longer, since large problems need that to use the cache. */
    private static final double CHUNK = 0.02;

    private static final double LONG_CHUNK = 0.25;
    private static final long FEW_STEPS = 32;
    /** An observer sees every step at first, and then the run grown by this share. */
    private static final long LOOKS_PER_GROWTH = 64;

    private final Engine engine;
    private final Options options;
    private final StopRule rule;
    private final Deadline deadline;
    private final Runnable checkpoint;
    private final Progress progress;
    private final double[] shared = new double[4];
    private double lastPoll;
    private double lastCheckpoint;
    private long chunk = 1;

    // The steps at which the next test, look and poll are due.
    private long test;
    private long look;
    private long poll;
    private boolean ended;
    private @Nullable Ending ending;

    Loop(Engine engine, Deadline deadline, Runnable checkpoint) {
        this.engine = engine;
        this.deadline = deadline;
        this.checkpoint = checkpoint;
        options = engine.options;
        rule = new StopRule(engine);
        progress = new Progress(engine);
        test = nextTest(engine.steps());
        look = options.observer == null ? Long.MAX_VALUE : engine.steps();
        poll = engine.steps();
        lastCheckpoint = engine.layout.domain().maxOverRanks(deadline.elapsed());
    }

    /** Null if the method has given up, and another is to go on. */
    @Nullable
    Ending run() {
        while (review()) {
            if (!advance(Math.min(nextFixedStop(), poll))) {
                poll = engine.steps();
            }
        }
        return ending;
    }

    /** The next step at which the run must be reviewed, whatever the wall clock says. */
    long nextFixedStop() {
        return Math.min(Math.min(test, look), rule.lastStep());
    }

    /** Ends a run that was stopped elsewhere at this state. */
    Ending conclude() {
        engine.measure();
        return rule.isAtRest() ? rule.atRest() : rule.stopped(Objects.requireNonNullElse(limit(), "stopped early"));
    }

    private @Nullable String limit() {
        return engine.steps() >= rule.lastStep()
                ? "stopped at the limit of steps"
                : rule.pastEnd() ? "stopped at the end time" : null;
    }

    long nextPoll() {
        return poll;
    }

    /** Does all that is due at the present step, once. Returns whether the run goes on. */
    boolean review() {
        if (ended) {
            return false;
        }
        long steps = engine.steps();
        String reason = limit();
        if (reason == null && steps >= poll) {
            reason = poll();
            poll = steps + chunk;
        }
        boolean due = steps == test;
        if (engine.needsAlternative()) {
            ended = true;
        } else if (reason != null || engine.run.concluded() || (due && wantsTest(steps))) {
            ending = test(reason);
            ended = ending != null;
        } else if (due && options.tolerance == 0 && options.ranks.size() == 1) {
            options.progress.accept(progress);
        }
        test = due ? nextTest(steps + 1) : test;
        if (steps == look && !ended) {
            engine.measureUnbooked();
            observe();
            look = options.observeEvery > 0
                    ? (steps / options.observeEvery + 1) * options.observeEvery
                    : steps + Math.max(1, steps / LOOKS_PER_GROWTH);
        }
        return !ended;
    }

    private long nextTest(long from) {
        return rule.origin() + TestSchedule.next(from - rule.origin(), options.tolerance > 0);
    }

    private boolean wantsTest(long steps) {
        return options.tolerance == 0
                ? engine.mayHaveBlownUp()
                : engine.schedule.affords(engine.assembly, steps - rule.origin());
    }

    /** {@code reason} is why the run must stop in any case, or null. */
    private @Nullable Ending test(@Nullable String reason) {
        engine.schedule.bookSteps(engine.layout.domain());
        engine.measure();
        Ending found = reason != null ? rule.stopped(reason) : rule.own();
        found = found != null ? found : rule.stall();
        if (found == null) {
            engine.schedule.bookTest(engine.assembly, engine.steps() - rule.origin());
        } else {
            engine.layout.domain().takeLocalWork();
        }
        options.progress.accept(progress);
        if (found != null) {
            observe();
        }
        return found;
    }

    /** Returns false if a step was interrupted. */
    private boolean advance(long target) {
        while (engine.steps() < target && !rule.pastEnd() && !engine.run.concluded()) {
            if (engine.advance(target - engine.steps()) == 0) {
                return false;
            }
        }
        return true;
    }

    /** An observer measures errors, so its time is the judge's. */
    private void observe() {
        if (options.observer != null) {
            engine.judge().clock.start();
            options.observer.accept(progress);
            engine.judge().clock.stop();
            engine.layout.domain().takeLocalWork();
        }
    }

    /** What depends on wall clocks and signals is agreed among the ranks first. Returns a reason to stop, or null. */
    private @Nullable String poll() {
        double now = deadline.elapsed();
        shared[CANCELLED] = deadline.isCancelled() ? 1 : 0;
        shared[PASSED] = engine.layout.domain().interruption().isRequested() ? 1 : 0;
        shared[SECONDS] = now;
        shared[CHUNK_SECONDS] = now - lastPoll;
        lastPoll = now;
        options.ranks.max(shared, shared.length);
        double taken = shared[CHUNK_SECONDS];
        if (taken < (chunk < FEW_STEPS ? LONG_CHUNK : CHUNK) / 2) {
            chunk = Math.min(2 * chunk, Integer.MAX_VALUE);
        } else if (taken > 2 * (chunk > FEW_STEPS ? CHUNK : LONG_CHUNK)) {
            chunk = Math.max(1, chunk / 2);
        }
        if (shared[CANCELLED] + shared[PASSED] > 0) {
            return shared[CANCELLED] > 0 ? "interrupted" : "stopped at the limit of seconds";
        }
        if (Double.isFinite(options.workLimit) && engine.schedule.stepWork(engine.assembly) > options.workLimit) {
            return "stopped at the limit of work";
        }
        if (options.checkpoint != null && shared[SECONDS] - lastCheckpoint >= options.checkpointSeconds) {
            if (!engine.mayHaveBlownUp() || !engine.measureUnbooked().blownUp()) {
                checkpoint.run();
            }
            lastCheckpoint = shared[SECONDS];
        }
        return null;
    }
}
