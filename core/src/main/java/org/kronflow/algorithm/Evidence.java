package org.kronflow.algorithm;

import java.util.Locale;

/** What backs the status of a result. */
public enum Evidence {
    /** A bound on the optimum. */
    BOUND,
    /** A proof that no point is feasible, or a direction of endless descent. */
    CERTIFICATE,
    /** The answer that the problem itself gives. */
    SOLUTION,
    /** First-order estimates alone, which prove nothing. */
    RESIDUALS;

    /** The name in results. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
