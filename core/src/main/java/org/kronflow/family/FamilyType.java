package org.kronflow.family;

import java.util.Optional;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;
import org.kronflow.graph.Graph;
import org.kronflow.layout.Layout;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.tile.Field;
import org.kronflow.verdict.Criterion;
import org.kronflow.verdict.Residuals;

/** A family of problems, as the code that runs and scores methods sees it. The defaults are those of a consensus problem. */
public sealed interface FamilyType permits Allocation, Consensus, Global, Partitioned, PowerFlow {
    /** Enough for any method of rounds that converges at a useful rate. Flows and dual methods need the second. */
    long ROUNDS = 200_000;

    long SHORT_STEPS = 5_000_000;

    static FamilyType of(Problem problem) {
        if (problem.lines().isPresent()) {
            return new PowerFlow();
        }
        return problem.family() == Family.ALLOCATION
                ? new Allocation(problem.hasUsage(), problem.topology() instanceof Graph graph && !graph.isDirected())
                : of(problem.family());
    }

    /** Of a problem of which nothing more is known. */
    static FamilyType of(Family family) {
        return switch (family) {
            case ALLOCATION -> new Allocation(false, false);
            case CONSENSUS, FEASIBILITY -> new Consensus();
            case PARTITIONED -> new Partitioned();
            case GLOBAL -> new Global();
        };
    }

    /** The method that {@code auto} starts with. A splitting's restarts need exact sums, and so a perfect network. */
    String usualMethod(boolean impaired);

    /** The method whose answer errors are measured against. */
    default String referenceMethod() {
        return "central";
    }

    default double referenceTolerance() {
        return 1e-9;
    }

    /** A splitting needs about as many rounds as a mesh of the agents is wide. */
    default long referenceSteps(int agents) {
        return Math.max(20_000, 100 * (long) Math.sqrt(agents));
    }

    /** Why a method cannot serve the family, to follow its name; nothing if it can. */
    default Optional<String> refusal(String method, boolean builtIn) {
        return Optional.empty();
    }

    /** The steps after which a run that was given no limit stops. */
    default long usualLimit() {
        return ROUNDS;
    }

    /** The optimality conditions of a method that answers with these fields. */
    default Criterion criterion(
            Layout layout, Field demand, Field answer, @Nullable Field multipliers, double tolerance) {
        return new Residuals(layout, demand, false);
    }

    /** The length of an agent's multipliers, where its point has this length in formulas. */
    default int multiplierLength(Layout layout, int pointLength) {
        return pointLength;
    }

    /** The cost that is set against the optimum: the agents' own, or the one at their mean point. */
    default double scoredCost(double own, DoubleSupplier atMean, int agents) {
        return own;
    }
}
