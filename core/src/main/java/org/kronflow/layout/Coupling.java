package org.kronflow.layout;

import org.kronflow.problem.Problem;

/** What ties a problem's agents together, and so what each of them holds. */
public enum Coupling {
    /** Their points add up to the demand, and they agree on a price. */
    BALANCE,
    /** Their points agree, and their prices add up to zero. */
    AGREEMENT,
    /** Each holds its own block and copies of its neighbours', so lengths differ and work goes agent by agent. */
    COPIES;

    static Coupling of(Problem problem) {
        return switch (problem.family()) {
            case ALLOCATION -> BALANCE;
            case PARTITIONED -> COPIES;
            case CONSENSUS, FEASIBILITY, GLOBAL -> AGREEMENT;
        };
    }
}
