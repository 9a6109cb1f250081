package org.kronflow.solve;

import java.util.Optional;
import org.kronflow.family.FamilyType;
import org.kronflow.parallel.Budget;
import org.kronflow.problem.Problem;

/** A tight solve by {@code central}, or for a grid or a global problem by {@code auto}, against which other runs are measured. */
public final class Reference {

    private static final double USABLE = 1e-6;

    /** What a reference that nobody asked for may be estimated at. It is cut off at twice that. */
    static final double QUICK_WORK = Budget.SECOND;
    /** However short the limit of a run, its reference gets these seconds. */
    private static final double LEAST_SECONDS = 1;

    private final Result result;

    private Reference(Result result) {
        this.result = result;
    }

    /** Uses the options' threads, ranks, cancellation and limit of seconds only. */
    public static Reference of(Problem given, Options options) {
        return of(given, options, Double.POSITIVE_INFINITY);
    }

    static Reference quick(Problem given, Options options) {
        return of(given, options, 2 * QUICK_WORK);
    }

    private static Reference of(Problem given, Options options, double work) {
        // Naming a group anew drops a given solution, which must not end this solve.
        Problem problem = given.withGroup(0, given.groups().getFirst())
                .scoredPart()
                .at(given.instant().orElse(0));
        FamilyType family = FamilyType.of(problem);
        Options own = problem.agents() == given.agents() ? options : options.alone();
        Options plain = own.reference(work)
                .withTolerance(family.referenceTolerance())
                .withMaxSteps(family.referenceSteps(problem.agents()));
        Options timed = Double.isFinite(options.maxSeconds)
                ? plain.withMaxSeconds(Math.max(LEAST_SECONDS, options.maxSeconds))
                : plain;
        return new Reference(Solver.solve(problem, timed.withAlgorithm(family.referenceMethod())));
    }

    public Result result() {
        return result;
    }

    /** Whether the solve got far enough to measure against. */
    public boolean usable() {
        return Double.isFinite(result.objective())
                && (result.status() == Status.CONVERGED || result.status() == Status.LIMIT)
                && Math.max(
                                Math.max(result.stationarity(), result.feasibility()),
                                Math.max(result.consensus(), result.gap()))
                        <= USABLE;
    }

    /** The distance of a cost from the optimum: relative, or absolute if the optimum is about zero. NaN if not usable, or if the optimum moves. */
    public double gap(double objective) {
        double optimum = result.objective();
        return usable() && !result.details().containsKey("instant")
                ? Math.abs(objective - optimum) / scale(optimum)
                : Double.NaN;
    }

    static double scale(double optimum) {
        return Math.abs(optimum) > 1e-8 ? Math.abs(optimum) : 1;
    }

    /** A warning, if it is not usable. */
    public Optional<String> failure() {
        return usable()
                ? Optional.empty()
                : Optional.of("the reference solve did not converge (" + result.message()
                        + "), so no errors are measured against it");
    }
}
