package org.kronflow.solve;

import org.kronflow.binding.FamilyRules;
import org.kronflow.method.Catalogue;
import org.kronflow.problem.Problem;

/** A tight solve by {@code central}, or where that falls short by {@code auto} on a perfect network, against which other runs are measured. */
public final class Reference {
    private static final double TOLERANCE = 1e-9;
    private static final double USABLE = 1e-6;

    private final Result result;

    private Reference(Result result) {
        this.result = result;
    }

    /** Uses the options' threads, ranks and limit of seconds only. */
    public static Reference of(Problem given, Options options) {
        Problem problem = given.at(given.instant().orElse(0));
        // A global problem's flow is slow to settle further, and its cost is already right to the square of the
        // tolerance.
        Options plain = FamilyRules.of(problem).searches()
                ? options.reference().withTolerance(USABLE).withMaxSteps(200_000)
                : options.reference()
                        .withTolerance(TOLERANCE)
                        .withMaxSteps(Math.max(20_000, 100 * (long) Math.sqrt(problem.agents())));
        Options timed =
                Double.isFinite(options.maxSeconds) ? plain.withMaxSeconds(Math.max(10, options.maxSeconds)) : plain;
        return Catalogue.central(problem)
                .map(baseline -> new Reference(Solver.solve(problem, timed.withAlgorithm(baseline))))
                .filter(Reference::usable)
                .orElseGet(() -> new Reference(Solver.solve(problem, timed)));
    }

    public Result result() {
        return result;
    }

    /** Whether the solve got far enough to measure against. */
    public boolean usable() {
        return Math.max(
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
