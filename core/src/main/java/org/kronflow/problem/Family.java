package org.kronflow.problem;

import java.util.Locale;

/** The kinds of problem. */
public enum Family {
    /** Minimise the sum of f_i(y_i), with the y_i adding up to the demands. */
    ALLOCATION,
    /** Minimise the sum of f_i(x_i), with the x_i agreeing in their shared components. */
    CONSENSUS,
    /** Find one point that meets every agent's constraints. */
    FEASIBILITY,
    /** Each agent owns a block, and its cost and set involve its neighbours' blocks too. */
    PARTITIONED,
    /** Search for the least value of one smooth, possibly nonconvex cost. */
    GLOBAL;

    /** The name in problem files. */
    public String key() {
        return name().toLowerCase(Locale.ROOT);
    }
}
