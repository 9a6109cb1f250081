package org.kronflow.solve;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.optimality.Finding;
import org.kronflow.optimality.Judge;
import org.kronflow.residual.Assessment;
import org.kronflow.util.Text;

/**
 * When to test, and when to stop. Tests fall on steps that depend on nothing but the step count, so a run ends at the
 * same state whether or not it was observed, interrupted or resumed.
 */
final class StopRule {
    static final int MEMORY = 6;
    static final int SECONDS = 0;

    private static final int ORIGIN = 1;
    private static final int LAST_STEP = 2;
    private static final int LAST_WORST = 3;
    private static final int LAST_MAGNITUDE = 4;
    private static final int STILL = 5;

    private static final long SLOW_STEPS = 5_000_000;
    private static final long OTHER_STEPS = 200_000;

    /** A verdict and its reason. */
    record Ending(Status status, String message, @Nullable Finding finding) {
        Ending(Status status, String message) {
            this(status, message, null);
        }

        Ending(Finding finding) {
            this(finding.unbounded() ? Status.DIVERGED : Status.INFEASIBLE, finding.message(), finding);
        }
    }

    private final Engine engine;
    private final Options options;
    private final double[] memory;

    StopRule(Engine engine, Options options) {
        this.engine = engine;
        this.options = options;
        memory = engine.loop;
    }

    /** Makes limits count from the present step. */
    void rebase() {
        Arrays.fill(memory, 0);
        memory[ORIGIN] = (double) engine.steps();
    }

    /** The first test at or after this step. Tests thin out as a run grows, and cost it a few percent at most. */
    long nextTest(long from) {
        long taken = 0;
        while ((long) memory[ORIGIN] + taken < from || (taken == 0 && options.tolerance == 0)) {
            taken += options.tolerance > 0 ? Math.max(20, taken / 32) : Math.max(256, taken / 2);
        }
        return (long) memory[ORIGIN] + taken;
    }

    long lastStep() {
        long most = options.maxSteps >= 0
                ? options.maxSteps
                : limited()
                        ? Long.MAX_VALUE
                        : engine.isFlow()
                                        || engine.run.provesItself()
                                        || engine.layout.rules().ragged()
                                ? SLOW_STEPS
                                : OTHER_STEPS;
        return Math.min(most, Long.MAX_VALUE / 2) + (long) memory[ORIGIN];
    }

    /** Whether the user has bounded the run. An end time bounds flows only. */
    private boolean limited() {
        return options.maxSteps >= 0
                || Double.isFinite(options.maxSeconds)
                || (engine.isFlow() && Double.isFinite(options.until));
    }

    boolean pastEnd() {
        return engine.run.time() >= options.until;
    }

    /** Judges the present assessment; null means go on. */
    @Nullable
    Ending verdict() {
        Assessment now = engine.assessment;
        Finding finding = engine.run.finding();
        if (finding != null) {
            return new Ending(finding);
        }
        if (now.blownUp()) {
            return diverged();
        }
        if (options.tolerance > 0 && now.proved && now.meets(options.tolerance)) {
            return new Ending(
                    Status.CONVERGED,
                    engine.layout.rules().searches()
                            ? "the copies agree on a stationary point, which is not proven to be the global minimum"
                            : "the optimality conditions hold to " + Text.number(options.tolerance)
                                    + (engine.assembly.convexityInDoubt()
                                            ? ", which proves an optimum only if the problem is convex"
                                            : ""));
        }
        if (engine.run.concluded()) {
            return new Ending(
                    Status.LIMIT,
                    engine.run.gaveUp()
                            ? "Newton's method can go no further: the problem is not convex, or not well posed"
                            : "rounding keeps the error above the tolerance");
        }
        return null;
    }

    /** With no limit given, a method that has come to rest short of the optimum need not run on. */
    @Nullable
    Ending stall() {
        if (limited()
                || options.tolerance == 0
                || !engine.run.canStall()
                || memory[LAST_STEP] == (double) engine.steps()) {
            return null;
        }
        Assessment now = engine.assessment;
        boolean still = Math.abs(now.worst() - memory[LAST_WORST]) <= 1e-9 * now.worst()
                && Math.abs(now.magnitude - memory[LAST_MAGNITUDE]) <= 1e-9 * now.magnitude;
        memory[STILL] = still ? memory[STILL] + 1 : 0;
        memory[LAST_STEP] = (double) engine.steps();
        memory[LAST_WORST] = now.worst();
        memory[LAST_MAGNITUDE] = now.magnitude;
        return memory[STILL] < 10
                ? null
                : unfinished("the method has come to rest without meeting the optimality conditions");
    }

    /** The ending of a run that is stopped from outside, unless its state has a verdict of its own. */
    Ending stopped(String reason) {
        Ending own = verdict();
        if (own != null) {
            return own;
        }
        double size = Math.max(1, engine.layout.traits().startScale());
        return options.algorithm != null && engine.assessment.magnitude > 1e15 * size ? diverged() : unfinished(reason);
    }

    /** Says what holds the run back, where that is quickly found out. */
    private Ending unfinished(String reason) {
        Judge judge = engine.assembly.judge();
        if (options.tolerance == 0
                || engine.run.provesItself()
                || reason.equals("interrupted")
                || engine.steps() == 0) {
            return new Ending(Status.LIMIT, reason);
        }
        Finding finding = judge.quick() ? judge.finding() : null;
        if (finding != null) {
            return options.algorithm == null
                    ? new Ending(finding)
                    : new Ending(
                            Status.LIMIT,
                            reason + (finding.unbounded() ? "; the problem is unbounded" : "; no point is feasible"));
        }
        if (judge.quick() && !engine.assessment.proved) {
            judge.confirm(engine.run.answer(), engine.run.prices(), engine.assessment);
        }
        double condition = judge.condition(engine.run.answer());
        return new Ending(
                Status.LIMIT,
                condition < Judge.ILL_CONDITIONED
                        ? reason
                        : reason + "; the problem is ill-conditioned (condition number about "
                                + Text.number(condition, 1) + "), which slows this method: scale and centre the data"
                                + (options.algorithm == null ? "" : ", or use auto"));
    }

    private Ending diverged() {
        if (options.algorithm == null
                && options.step == 0
                && !engine.layout.rules().searches()) {
            Finding finding = engine.assembly.judge().finding();
            return finding != null
                    ? new Ending(finding)
                    : new Ending(Status.LIMIT, "the state left the range of numbers or the cost's domain");
        }
        double stable = engine.run.stableStep();
        String advice = options.step > 0
                ? "try a smaller step"
                        + (stable > 0 && stable < options.step ? ", such as " + Text.number(stable, 2) : "")
                        + ", or leave it to be derived"
                : engine.isFlow() || engine.assembly.usedParameters().containsKey("step")
                        ? "try a smaller step than the derived one, and see which assumptions fail with 'check'"
                        : "the problem may be unbounded";
        return new Ending(Status.DIVERGED, "the state blew up or left the cost's domain; " + advice);
    }
}
