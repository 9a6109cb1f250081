package org.kronflow.solve;

import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;
import org.kronflow.verdict.Verdict;

/** How a run ended, on what evidence, and why. The verdict is the judge's, where it gave one. */
record Ending(
        Status status,
        @Nullable Evidence evidence,
        String message,
        @Nullable Verdict verdict) {
    static Ending limit(String message) {
        return new Ending(Status.LIMIT, null, message, null);
    }

    static Ending of(Verdict verdict) {
        Status status = switch (verdict.kind()) {
            case SOLVED -> Status.CONVERGED;
            case INFEASIBLE -> Status.INFEASIBLE;
            case UNBOUNDED -> Status.DIVERGED;
        };
        return new Ending(status, verdict.evidence(), verdict.message(), verdict);
    }
}
