package org.kronflow.verdict;

import static java.util.Objects.requireNonNull;

import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Text;
import org.kronflow.algorithm.Evidence;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Batched;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.Layout;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Stopwatch;
import org.kronflow.problem.PowerLines;
import org.kronflow.problem.Problem;
import org.kronflow.tile.Field;

/**
 * Says how good a state is: by its residuals, then against a bound if they are small, and then as a verdict. Residuals
 * are first-order estimates, which a flat valley or odd units can fool. The judge never changes the state.
 */
public final class Judge {
    /** A condition number beyond which first-order methods are slow. */
    private static final double ILL_CONDITIONED = 3e3;
    /** What may be spent on explaining why a run stopped short. */
    private static final double EXPLANATION = 0.5 * Budget.SECOND;

    public final Assessment assessment = new Assessment();
    public final Bounds bounds;
    public final Stopwatch clock;
    private final Layout layout;
    private final Field demand;
    private final double tolerance;
    private final @Nullable KnownSolution known;

    public Judge(Layout layout, Field demand, double tolerance, @Nullable Bounds shared) {
        this.layout = layout;
        this.demand = demand;
        this.tolerance = tolerance;
        bounds = shared != null ? shared : new Bounds(layout, demand, new Stopwatch());
        clock = bounds.clock;
        known = layout.problem()
                .solution()
                .map(points -> new KnownSolution(layout, points))
                .orElse(null);
        assessment.rough = tolerance == 0 || known != null;
    }

    /** A verdict that needs no run: the agents' bounds alone rule the demand out. */
    public @Nullable Verdict beforeRun() {
        Problem problem = layout.problem();
        boolean plain = layout.coupling() == Coupling.BALANCE
                && !problem.hasUsage()
                && problem.lines().stream().allMatch(PowerLines::isLossless);
        Verdict shortage = plain && tolerance > 0 && known == null ? Capacity.shortOf(layout, demand) : null;
        if (shortage != null) {
            new Residuals(layout, demand, false).assess(requireNonNull(shortage.point()), null, assessment);
        }
        return shortage;
    }

    /** Fills the assessment. Residuals that look good enough to end the run are put to the proof. */
    public void measure(Candidate state) {
        clock.start();
        assessment.evidence = null;
        state.assess(assessment);
        if (known != null) {
            assessment.distance = known.distance(state.answer());
        } else if (!state.provesItself() && tolerance > 0 && assessment.meets(tolerance)) {
            bounds.confirm(state, assessment);
        }
        clock.stop();
    }

    /** On the state that was last measured; null while it is open. */
    public @Nullable Verdict verdict(Candidate state) {
        if (known != null) {
            return tolerance > 0 && assessment.distance <= tolerance * known.scale
                    ? Verdict.solved(
                            Evidence.SOLUTION,
                            "the answer is within " + Text.number(tolerance) + " of the given solution")
                    : null;
        }
        Verdict certificate = state.certificate();
        if (certificate != null) {
            return withShortfall(certificate);
        }
        Evidence evidence = assessment.evidence;
        return evidence != null && tolerance > 0 && assessment.meets(tolerance) ? solved(evidence) : null;
    }

    private Verdict solved(Evidence evidence) {
        String within = Text.number(tolerance);
        if (layout.goal() == Goal.STATIONARY_POINT) {
            return Verdict.solved(
                    Evidence.RESIDUALS,
                    "by the residuals, the copies agree on a stationary point, which is not proven to be the global minimum");
        }
        if (layout.goal() == Goal.FEASIBLE_POINT) {
            return Verdict.solved(
                    evidence,
                    evidence == Evidence.BOUND
                            ? "every constraint holds to " + within
                                    + " of its own size, and 0 is a lower bound on the violation"
                            : "the residuals are below " + within + "; it is not proven that a feasible point exists");
        }
        if (!layout.traits().convexCosts() || !layout.traits().convexConstraints()) {
            return Verdict.solved(
                    Evidence.RESIDUALS,
                    "the residuals are below " + within
                            + ", which suggests a stationary point; it is an optimum only if the problem is convex");
        }
        return Verdict.solved(
                evidence,
                evidence == Evidence.BOUND
                        ? "a bound on the optimum shows the cost to be right to " + within
                        : "the residuals are below " + within
                                + ", but they are estimates and nothing else checks the cost, which may be far from its optimum if the problem is ill-conditioned");
    }

    /** Where agents have a usage, names the resources that are short. */
    private Verdict withShortfall(Verdict certificate) {
        if (certificate.kind() != Verdict.Kind.INFEASIBLE
                || !layout.problem().hasUsage()
                || certificate.details().containsKey("resource")) {
            return certificate;
        }
        clock.start();
        Verdict named = Shortfall.of(layout, demand);
        clock.stop();
        return named != null ? named : certificate;
    }

    /** For a run that stops short: a proof that there is no optimum, if one is quickly found. Otherwise the gap is corrected. */
    public @Nullable Verdict inquire(Candidate state) {
        if (known != null || !bounds.isWithin(EXPLANATION)) {
            return null;
        }
        Verdict certificate = bounds.certificate(EXPLANATION);
        if (certificate == null && assessment.evidence == null) {
            bounds.correct(state, assessment);
        }
        return certificate == null ? null : withShortfall(certificate);
    }

    /** The cost's condition number at a point, if it is quickly found and is high enough to slow a method. */
    public OptionalDouble illConditioning(Field point) {
        double condition = bounds.condition(point, EXPLANATION);
        return condition < ILL_CONDITIONED ? OptionalDouble.empty() : OptionalDouble.of(condition);
    }

    /** The first agent whose cost has no finite value or slope at its start. */
    public OptionalInt firstOutsideDomain() {
        if (layout.coupling() == Coupling.COPIES) {
            return OptionalInt.empty();
        }
        Field start = layout.start();
        Field slope = layout.domain().field(layout.width());
        Field cost = layout.domain().field(1);
        Batched gradient = layout.operators().gradient(Batch.Part.WHOLE);
        Batched value = layout.operators().value(Batch.Part.WHOLE);
        layout.domain().sweep(tile -> {
            gradient.apply(tile, slope, start);
            value.apply(tile, cost, start);
        });
        int own = IntStream.range(0, layout.network().owned())
                .filter(i -> !Double.isFinite(cost.get(i, 0)
                        + IntStream.range(0, slope.width())
                                .mapToDouble(c -> slope.get(i, c))
                                .sum()))
                .map(layout.network()::id)
                .min()
                .orElse(Integer.MAX_VALUE);
        int first = (int) -layout.domain().maxOverRanks(-(double) own);
        return first == Integer.MAX_VALUE ? OptionalInt.empty() : OptionalInt.of(first);
    }
}
