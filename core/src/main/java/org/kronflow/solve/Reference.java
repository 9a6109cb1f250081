package org.kronflow.solve;

import org.kronflow.binding.FamilyRules;
import org.kronflow.method.Catalogue;
import org.kronflow.parallel.Budget;
import org.kronflow.problem.Problem;

/** A tight solve by {@code central}, or for a grid or a global problem by {@code auto}, against which other runs are measured. */
public final class Reference {
    private static final double TOLERANCE = 1e-9;
    private static final double USABLE = 1e-6;

    /** What a reference that nobody asked for may be estimated at. It is cut off at twice that. */
    static final double QUICK_WORK = Budget.SECOND;
    /** However short the limit of a run, its reference gets these seconds. */
    private static final double LEAST_SECONDS = 1;
    /** A splitting gets so many rounds, or so many per root of the agents if that is more. A global problem's flow gets the last. */
    private static final long ROUNDS = 20_000;

    private static final long ROUNDS_PER_ROOT = 100;
    private static final long SEARCH_STEPS = 200_000;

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
        Problem problem =
                given.withGroup(0, given.groups().getFirst()).at(given.instant().orElse(0));
        // A global problem's flow is slow to settle further, and its cost is already right to the square of the
        // tolerance.
        Options plain = FamilyRules.of(problem).searches()
                ? options.reference(work).withTolerance(USABLE).withMaxSteps(SEARCH_STEPS)
                : options.reference(work)
                        .withTolerance(TOLERANCE)
                        .withMaxSteps(Math.max(ROUNDS, ROUNDS_PER_ROOT * (long) Math.sqrt(problem.agents())));
        Options timed = Double.isFinite(options.maxSeconds)
                ? plain.withMaxSeconds(Math.max(LEAST_SECONDS, options.maxSeconds))
                : plain;
        return new Reference(Solver.solve(
                problem, Catalogue.central(problem).map(timed::withAlgorithm).orElse(timed)));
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
}
