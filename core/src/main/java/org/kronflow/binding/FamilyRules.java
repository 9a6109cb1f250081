package org.kronflow.binding;

import org.kronflow.problem.Problem;

/**
 * All that sets one family of problems apart from the others. Code asks these, and never for the family itself.
 *
 * @param priced the agents agree on a price and their points balance; otherwise the points agree and the prices balance
 * @param costless the total violation stands in for the cost
 * @param ragged an agent holds its own block and copies of its neighbours', so lengths differ and work goes agent by agent
 * @param searches the agents are copies of one nonconvex search, whose conditions are equalities and which proves no optimum
 */
public record FamilyRules(boolean priced, boolean costless, boolean ragged, boolean searches) {
    public static FamilyRules of(Problem problem) {
        return switch (problem.family()) {
            case ALLOCATION -> new FamilyRules(true, false, false, false);
            case CONSENSUS -> new FamilyRules(false, false, false, false);
            case FEASIBILITY -> new FamilyRules(false, true, false, false);
            case PARTITIONED -> new FamilyRules(false, false, true, false);
            case GLOBAL -> new FamilyRules(false, false, false, true);
        };
    }

    /** Whether all agents seek the same point. */
    public boolean sharesPoint() {
        return !priced && !ragged;
    }
}
