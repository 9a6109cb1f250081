package org.kronflow.layout;

import org.kronflow.problem.Problem;

/** What counts as an answer. */
public enum Goal {
    LEAST_COST,
    /** The total violation stands in for the cost. */
    FEASIBLE_POINT,
    /** The agents are copies of one nonconvex search, whose conditions are equalities and which proves no optimum. */
    STATIONARY_POINT;

    static Goal of(Problem problem) {
        return switch (problem.family()) {
            case FEASIBILITY -> FEASIBLE_POINT;
            case GLOBAL -> STATIONARY_POINT;
            case ALLOCATION, CONSENSUS, PARTITIONED -> LEAST_COST;
        };
    }
}
