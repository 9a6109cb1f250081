package org.kronflow.solve;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import org.kronflow.Text;
import org.kronflow.algorithm.Evidence;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Goal;
import org.kronflow.parallel.Budget;
import org.kronflow.verdict.Verdict;

/** When a run stops without a verdict of the judge's, and what it then tells the user. */
final class StopRule {
    /** The places in the loop's memory, as checkpoints have them. */
    static final int MEMORY = 6;

    static final int SECONDS = 0;
    private static final int ORIGIN = 1;
    private static final int LAST_STEP = 2;
    private static final int LAST_WORST = 3;
    private static final int LAST_MAGNITUDE = 4;
    private static final int STILL = 5;

    /** A method has come to rest when its residual and its size have changed by less than this share in so many tests. */
    private static final double NO_CHANGE = 1e-9;

    private static final int STILL_TESTS = 10;
    /** A state so many times the size of its start is on its way to blowing up. */
    private static final double RUNAWAY = 1e15;
    /** What may be spent on finding out why {@code auto} blew up. */
    private static final double INQUIRY = 5 * Budget.SECOND;

    private final Engine engine;
    private final Options options;
    private final double[] memory;

    StopRule(Engine engine) {
        this.engine = engine;
        options = engine.options;
        memory = engine.loop;
    }

    /** Makes limits count from the present step. */
    void rebase() {
        Arrays.fill(memory, 0);
        memory[ORIGIN] = (double) engine.steps();
        engine.judgeSeconds.set(0);
        engine.schedule.reset();
    }

    /** The step from which limits count. */
    long origin() {
        return (long) memory[ORIGIN];
    }

    long lastStep() {
        long usual = Math.max(engine.assembly.family.usualLimit(), engine.run.usualLimit());
        return Math.min(
                        options.maxSteps >= 0 ? options.maxSteps : limited() ? Long.MAX_VALUE : usual,
                        Long.MAX_VALUE / 2)
                + origin();
    }

    /** Whether the user has bounded the run. An end time bounds flows only. */
    private boolean limited() {
        return options.maxSteps >= 0
                || Double.isFinite(options.maxSeconds)
                || (engine.isFlow() && Double.isFinite(options.until));
    }

    boolean pastEnd() {
        return engine.isPast(options.until);
    }

    /** On the state that was last measured; null means go on. */
    @Nullable
    Ending own() {
        Verdict verdict = engine.judge().verdict(engine.candidate);
        if (verdict != null) {
            return Ending.of(verdict);
        }
        if (engine.assessment().blownUp()) {
            return diverged();
        }
        if (!engine.run.concluded()) {
            return null;
        }
        return Ending.limit(
                engine.run.gaveUp()
                        ? "Newton's method can go no further: the problem is too large for it, not convex, or not well posed"
                        : engine.layout.problem().solution().isPresent()
                                ? "the method has ended, and not at the given solution"
                                : "rounding keeps the error above the tolerance");
    }

    /** With no limit given, a method that has come to rest short of the optimum need not run on. */
    @Nullable
    Ending stall() {
        if (limited()
                || options.tolerance == 0
                || !engine.run.canStall()
                || options.impairments.activation() < 1
                || memory[LAST_STEP] == (double) engine.steps()) {
            return null;
        }
        Assessment now = engine.assessment();
        boolean still = Math.abs(now.worst() - memory[LAST_WORST]) <= NO_CHANGE * now.worst()
                && Math.abs(now.magnitude - memory[LAST_MAGNITUDE]) <= NO_CHANGE * now.magnitude;
        memory[STILL] = still ? memory[STILL] + 1 : 0;
        memory[LAST_STEP] = (double) engine.steps();
        memory[LAST_WORST] = now.worst();
        memory[LAST_MAGNITUDE] = now.magnitude;
        return isAtRest() ? atRest() : null;
    }

    boolean isAtRest() {
        return memory[STILL] >= STILL_TESTS;
    }

    Ending atRest() {
        return unfinished("the method has come to rest without meeting the optimality conditions");
    }

    /** The ending of a run that is stopped from outside, unless its state has a verdict of its own. */
    Ending stopped(String reason) {
        Ending own = own();
        if (own != null) {
            return own;
        }
        double size = Math.max(1, engine.layout.traits().startScale());
        return options.algorithm != null && engine.assessment().magnitude > RUNAWAY * size
                ? diverged()
                : unfinished(reason);
    }

    /** Says what holds the run back, where that is quickly found out. */
    private Ending unfinished(String reason) {
        if (options.tolerance == 0 || engine.run.provesItself() || engine.steps() == 0) {
            return Ending.limit(reason);
        }
        Verdict certificate = engine.judge().inquire(engine.candidate);
        if (certificate != null) {
            return options.algorithm == null
                    ? Ending.of(certificate)
                    : Ending.limit(reason
                            + (certificate.kind() == Verdict.Kind.UNBOUNDED
                                    ? "; the problem is unbounded"
                                    : "; no point is feasible"));
        }
        OptionalDouble condition = engine.judge().illConditioning(engine.candidate.answer());
        return Ending.limit(
                condition.isEmpty()
                        ? reason + startFault().map(fault -> "; " + fault).orElse("")
                        : reason + "; the problem is ill-conditioned (condition number about "
                                + Text.number(condition.getAsDouble(), 1)
                                + "), which slows this method: scale and centre the data"
                                + (options.algorithm == null ? "" : ", or use auto"));
    }

    /** Only a method that takes gradients needs one at the start. */
    private Optional<String> startFault() {
        return engine.assembly.work.gradients() == 0
                ? Optional.empty()
                : engine.judge().firstOutsideDomain().stream()
                        .mapToObj(
                                agent -> "the start of agent " + agent
                                        + " is outside its cost's domain, or on its edge, where the slope is not finite; give a 'start' inside")
                        .findFirst();
    }

    private Ending diverged() {
        if (options.algorithm == null && options.step == 0 && engine.layout.goal() != Goal.STATIONARY_POINT) {
            Verdict certificate = engine.judge().bounds.certificate(INQUIRY);
            return certificate != null
                    ? Ending.of(certificate)
                    : Ending.limit("the state left the range of numbers or the cost's domain");
        }
        return new Ending(
                Status.DIVERGED,
                Evidence.RESIDUALS,
                startFault().orElseGet(() -> "the state blew up or left the cost's domain; " + stepAdvice()),
                null);
    }

    private String stepAdvice() {
        double stable = engine.stableStepAtStart();
        if (options.step > 0) {
            return "try a smaller step"
                    + (stable > 0 && stable < options.step ? ", such as " + Text.number(stable, 2) : "")
                    + ", or leave it to be derived";
        }
        return engine.isFlow() || engine.assembly.usedParameters().containsKey("step")
                ? "try a smaller step than the derived one, and see which assumptions fail with 'check'"
                : "the problem may be unbounded";
    }
}
