package org.kronflow.newton;

/** Every number that steers the interior-point method. All are ratios, so no choice of units changes a decision. */
final class Tolerances {
    private Tolerances() {}

    /** The error of a computed value, as a share of the magnitude of the numbers that went into it. */
    static final double ROUNDING = 0x1p-52;
    /** No slack is driven below this share of its row's terms, where its first digit is still right. */
    static final double LEAST_SLACK = 4 * ROUNDING;
    /** A shift never falls below this share of its row's terms, so that an equality keeps an interior. */
    static final double LEAST_SHIFT = 32 * ROUNDING;
    /** The terms of a row such as x >= 0 vanish where it binds, so this share of its size counts among them. */
    static final double AFFINE_SIZE_SHARE = 1e-2;
    /** Less for a curved row, whose size at a far start says little about it. */
    static final double CURVED_SIZE_SHARE = 1e-12;
    /** A row's size is at least this share of its terms, so that a row which holds by cancellation has one. */
    static final double LEAST_SIZE = 1e-3;
    /** A row is admitted with a shift of so many times its size, which leaves it a slack of at least that size. */
    static final double FIRST_SHIFT = 2;
    /** The shift, as a share of the size, that gives the cost room to move a point that lies on a row. */
    static final double REOPENED_SHIFT = 1e-4;
    /** A guard loses its shift once this share of its slack is its own. */
    static final double OWN_SLACK = 0.25;
    /** A row with less slack than this share of its terms is one side of an equality, and tells nothing of widths. */
    static final double THIN = 1e-9;
    /** After phase I, a row's size is at most so many times its slack, which measures the feasible set's width. */
    static final double SIZE_PER_SLACK = 10;
    /** An affine row's damping length follows its slack at this ratio, so that a poor guess cannot hold a point back. */
    static final double DAMPING_REACH = 100;

    /** A slack of so many times its length is stretched; if a step is then blocked, all lengths grow by the next factor. */
    static final double STRETCHED = 3;

    static final double WIDENING = 30;

    /** A point counts as central if Newton's decrement is at most this share of the duality gap. */
    static final double CENTRAL = 0.25;
    /** A step goes at most this share of the way to a boundary. */
    static final double TO_BOUNDARY = 0.99;
    /** The range of the centring parameter sigma. */
    static final double LEAST_SIGMA = 1e-3;

    static final double MOST_SIGMA = 0.5;
    /** A predictor step this short is blocked, and its second-order correction would mislead. */
    static final double SHORT_STEP = 0.1;
    /** A curved row must keep this share of the slack that its tangent promises. */
    static final double KEPT_SLACK = 0.3;
    /** A multiplier stays within this factor of its value on the central path. */
    static final double MULTIPLIER_RANGE = 1e4;

    /** The Wolfe conditions: the share of the promised fall that is needed, and of the first slope that may remain. */
    static final double ARMIJO = 1e-4;

    static final double WOLFE = 0.25;
    /** A step is stretched at most this far. An exponential needs that: Newton lowers its exponent by 1 at a time. */
    static final double LONGEST_STEP = 64;
    /** Enough trials to shorten a step by the whole range of doubles. */
    static final int TRIALS = 60;

    /** Regularisation by the cost's own curvature: a little above what rounding leaves in a dependent column. */
    static final double COST_REGULARISATION = 1e-15;
    /** By the forces on a variable: their rounding then moves it by about a hundredth of its extent. */
    static final double FORCE_REGULARISATION = 1e-14;
    /** By all curvature: the factorisation has 31 digits, and keeps five. */
    static final double PIVOT_REGULARISATION = 1e-26;
    /** While the inertia is wrong, regularisation grows by this factor, up to the limit; past that the problem is not convex. */
    static final double REGULARISATION_GROWTH = 100;

    static final double MOST_REGULARISATION = 1e9;
    /** The share of a flattening function's secant that stands in for its curvature at first, and at least. */
    static final double FIRST_SECANT_SHARE = 1e-4;

    static final double LEAST_SECANT_SHARE = 1e-14;
    /** That share grows by this factor after a short step, and falls by it after a whole one. */
    static final double SECANT_GROWTH = 100;
    /** Beyond this exponent exp goes on as a parabola, whose square is still finite. */
    static final double STEEPEST_EXPONENT = 200;

    /** Multipliers prove infeasibility if their contradiction is so many times what they leave unbalanced. */
    static final double CERTAIN = 1e9;
    /** The same, once the slacks are down to their rounding, which allows no better. */
    static final double CERTAIN_AT_ROUNDING = 100;

    /** A step of this share of a variable's extent is tried as a direction of endless descent. */
    static final double RUNAWAY = 0.5;
    /** Terms that cancel to this share along a ray count as cancelling exactly. */
    static final double CANCELLATION = 1e-10;

    /** The cost is taken to the square of the tolerance, since the point's error is the root of the cost's; within these. */
    static final double LOOSEST_GAP = 1e-8;

    static final double TIGHTEST_GAP = 1e-14;
    /** The tolerance that stands for a given one of 0. */
    static final double DEFAULT_TOLERANCE = 1e-9;
    /** Where rounding ends progress, the gap may be so many times the tolerance: the cost is promised to ten times. */
    static final double ROUNDED_GAP = 5;
    /** A cost within so many times its rounding is zero. */
    static final double ZERO_IN_ROUNDINGS = 100;
    /** A point that itself tends to zero has no rounding. Its cost is zero below both this and the next share of its peak. */
    static final double ZERO_COST = 1e-20;

    static final double ZERO_SHARE = 1e-24;
    /** Below this, squares underflow. */
    static final double TINY = 1e-110;
    /** After the gap has closed, so many more steps may settle blocks whose costs are too small to show in it. */
    static final int POLISHING_STEPS = 4;
    /** The steps without a halving of the gap after which a good point is accepted, and any point is given up. */
    static final int PATIENCE = 10;

    static final int STALLED = 80;
    /** Several times what any problem that was solved has needed. */
    static final int MAX_ITERATIONS = 600;
}
