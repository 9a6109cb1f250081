package org.kronflow.newton;

import org.kronflow.network.Ledger;

/** Which function Newton's method is minimising at present.  */
@SuppressWarnings("EnumOrdinal") // State lies in flat arrays, which a checkpoint copies.
final class Stage {
    /** One number of the stage. */
    enum Key {
        /** 0 while a feasible point is sought, and 1 from then on. */
        WITH_COST,
        /** The barrier's weight, mu. */
        BARRIER,
        /** The cost of a unit of relaxation. */
        PENALTY,
        /** What no relaxation may exceed. Without it, the relaxed problem could be unbounded. */
        CAP,
        /** See {@link Circuit#caution}. */
        CAUTION,
        /** The size of the cost, against which a slope is rounding. */
        ENERGY,
        /** 1 once curvatures are kept in two doubles. */
        PRECISE,
        /** The share of the barrier's weight at which the step under way aims; 1 for a step that only centres. */
        SHRINK,
        /** The same for one over the penalty. At most one of the two is below 1. */
        TIGHTEN,
        /** How many times the barrier's weight holds the relaxation up, against the penalty. */
        LIFT,
        /** 1 if the step under way is to leave the relaxation as it is. */
        EASE,
        /** 1 once the limits alone have shown a direction with no curvature. */
        SINGULAR
    }

    private final double[] saved;

    Stage(Ledger ledger) {
        saved = ledger.numbers("stage", Key.values().length);
    }

    double get(Key key) {
        return saved[key.ordinal()];
    }

    void set(Key key, double value) {
        saved[key.ordinal()] = value;
    }

    boolean withCost() {
        return get(Key.WITH_COST) > 0;
    }

    double barrier() {
        return get(Key.BARRIER);
    }

    double shrink() {
        return get(Key.SHRINK);
    }

    /** The share of its slack at which the step aims to leave a limit that binds. */
    double aim() {
        return Math.min(get(Key.SHRINK), get(Key.TIGHTEN));
    }
}
