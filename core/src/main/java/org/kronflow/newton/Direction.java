package org.kronflow.newton;

/** A Newton step of the point, the shifts, the slacks and the multipliers, towards sigma times the barrier parameter. */
final class Direction {
    final double sigma;
    final double[] shifts;
    final double[] slacks;
    final double[] multipliers;
    double[] x = new double[0];
    /** The step's squared length in the Hessian of the barrier function. */
    double decrement;

    Direction(int rows, double sigma) {
        this.sigma = sigma;
        shifts = new double[rows];
        slacks = new double[rows];
        multipliers = new double[rows];
    }

    /** The longest step that goes this share of the way to where a slack would vanish. */
    double primalLimit(Iterate state, Evaluation at, double share) {
        double limit = Double.POSITIVE_INFINITY;
        for (int row = 0; row < slacks.length; row++) {
            limit = slacks[row] < 0 ? Math.min(limit, -share * state.slack(at, row) / slacks[row]) : limit;
        }
        return limit;
    }

    /** The same for the multipliers, and at most 1. */
    double dualLimit(Iterate state, double share) {
        double limit = 1;
        for (int row = 0; row < multipliers.length; row++) {
            limit = multipliers[row] < 0 ? Math.min(limit, -share * state.multipliers[row] / multipliers[row]) : limit;
        }
        return limit;
    }
}
