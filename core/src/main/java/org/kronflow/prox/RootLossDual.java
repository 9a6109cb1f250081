package org.kronflow.prox;

import org.kronflow.kernel.Dense;

/**
 * Newton's method on the dual of a {@link RootLoss} problem: maximise over u in the unit ball, with x(u) in closed form.
 * The dual is piecewise quadratic, so a full step that leaves every component of x on its piece is exact.
 */
final class RootLossDual {
    /** Per component: square, slope, kink, the kink's weight, lower and upper bound. */
    private static final int FIELDS = 6;

    private static final int MAX_STEPS = 200;

    private final int rows;
    private final int n;
    private final double[] data;
    private final double[] inverse;
    private final double[] freedom;
    private final byte[] pieces;
    private final double[] residual;
    private final double[] trial;
    private final double[] target;
    private final BallQuadratic model;
    private int at;
    private double step;
    private double weight;

    final double[] pull;
    final double[] x;

    /** u, then the ball's multiplier. */
    final double[] state;

    double error;

    RootLossDual(int rows, int n, double[] data) {
        this.rows = rows;
        this.n = n;
        this.data = data;
        inverse = new double[n];
        freedom = new double[n];
        pieces = new byte[n];
        pull = new double[n];
        x = new double[n];
        residual = new double[rows];
        trial = new double[rows];
        target = new double[rows];
        state = new double[rows + 1];
        model = new BallQuadratic(rows);
    }

    /** An agent's numbers: B, -c, the weight, and the components' fields. */
    static int size(int rows, int n) {
        return rows * n + rows + 1 + FIELDS * n;
    }

    void solve(int start, double step, double proximal) {
        at = start;
        this.step = step;
        weight = step * data[at + rows * n + rows];
        for (int k = 0; k < n; k++) {
            inverse[k] = 1 / (proximal + 2 * step * data[fields(k)]);
        }
        evaluate(state);
        for (int pass = 0; pass < MAX_STEPS && weight > 0; pass++) {
            buildModel();
            state[rows] = model.maximise(target, state, residual, state[rows]);
            double ascent = slope();
            boolean exact = evaluate(target);
            double share = exact || !(ascent > 0) ? 1 : search(ascent);
            for (int r = 0; r < rows; r++) {
                state[r] = share == 1 ? target[r] : trial[r];
            }
            if (exact || !(ascent > 0)) {
                return;
            }
        }
        // The duality gap bounds the distance from the minimiser.
        double gap = weight
                * (Math.sqrt(Dense.dot(residual, 0, residual, 0, rows)) - Dense.dot(residual, 0, state, 0, rows));
        error = Math.max(error, Math.sqrt(2 * Math.abs(gap)));
    }

    private int fields(int k) {
        return at + rows * n + rows + 1 + FIELDS * k;
    }

    /** Sets x and the residual for this u, and returns whether every component stayed on its piece. */
    private boolean evaluate(double[] u) {
        boolean same = true;
        for (int k = 0; k < n; k++) {
            int f = fields(k);
            double force = 0;
            for (int r = 0; r < rows; r++) {
                force += data[at + r * n + k] * u[r];
            }
            double free = (pull[k] - step * data[f + 1] - weight * force) * inverse[k];
            double reach = step * data[f + 3] * inverse[k];
            int piece = reach == 0 || free - reach > data[f + 2] ? 1 : free + reach < data[f + 2] ? -1 : 0;
            double value = piece == 0 ? data[f + 2] : free - piece * reach;
            if (value < data[f + 4]) {
                value = data[f + 4];
                piece = -2;
            } else if (value > data[f + 5]) {
                value = data[f + 5];
                piece = 2;
            }
            x[k] = value;
            freedom[k] = (piece & 1) * weight * inverse[k];
            same &= pieces[k] == piece;
            pieces[k] = (byte) piece;
        }
        for (int r = 0; r < rows; r++) {
            residual[r] = Dense.dot(data, at + r * n, x, 0, n) + data[at + rows * n + r];
        }
        return same;
    }

    private void buildModel() {
        for (int r = 0; r < rows; r++) {
            for (int c = 0; c <= r; c++) {
                double sum = 0;
                for (int k = 0; k < n; k++) {
                    sum += data[at + r * n + k] * freedom[k] * data[at + c * n + k];
                }
                model.set(r, c, sum);
            }
        }
    }

    /** The dual's slope at the last point evaluated, along the step. */
    private double slope() {
        double sum = 0;
        for (int r = 0; r < rows; r++) {
            sum += residual[r] * (target[r] - state[r]);
        }
        return sum;
    }

    /** Goes back along the step, by secant and bisection in turn, to about the dual's highest point. */
    private double search(double ascent) {
        double low = 0;
        double high = 1;
        double lowSlope = ascent;
        double highSlope = slope();
        double share = 1;
        for (int pass = 0; pass < 100 && highSlope < 0; pass++) {
            share = pass % 2 == 0 ? low + (high - low) * lowSlope / (lowSlope - highSlope) : 0.5 * (low + high);
            for (int r = 0; r < rows; r++) {
                trial[r] = state[r] + share * (target[r] - state[r]);
            }
            evaluate(trial);
            double slope = slope();
            if (Math.abs(slope) <= 1e-3 * ascent) {
                break;
            }
            if (slope > 0) {
                low = share;
                lowSlope = slope;
            } else {
                high = share;
                highSlope = slope;
            }
        }
        return share;
    }
}
