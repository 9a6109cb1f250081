package org.kronflow.verdict;

import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;
import org.kronflow.tile.Field;

/**
 * What the judge has concluded, and on what evidence.
 *
 * @param point what the result reports in place of the method's answer, if the problem has no optimum
 * @param details what the result says beyond its common fields
 */
public record Verdict(
        Kind kind,
        Evidence evidence,
        String message,
        @Nullable Field point,
        Map<String, Object> details) {
    /** The conclusions. */
    public enum Kind {
        SOLVED,
        INFEASIBLE,
        UNBOUNDED
    }

    static Verdict solved(Evidence evidence, String message) {
        return new Verdict(Kind.SOLVED, evidence, message, null, Map.of());
    }

    /** For a proof that no point is feasible. */
    public static Verdict infeasible(String message, Field point, Map<String, Object> details) {
        return new Verdict(Kind.INFEASIBLE, Evidence.CERTIFICATE, message, point, details);
    }

    /** {@code violation} is the least total violation, which the point attains, or NaN if that is not known. */
    public static Verdict infeasible(Evidence evidence, Field point, double violation) {
        boolean proved = evidence == Evidence.CERTIFICATE;
        String message = proved
                ? "no point meets all the constraints, as multipliers that contradict each other prove"
                : "no feasible point was found; the residuals of a search for one suggest that there is none, which is not proven";
        return new Verdict(
                Kind.INFEASIBLE,
                evidence,
                message
                        + (Double.isNaN(violation)
                                ? ""
                                : "; the one reported violates them least" + (proved ? "" : " nearby")),
                point,
                Double.isNaN(violation) ? Map.of() : Map.of("violation", violation));
    }
}
