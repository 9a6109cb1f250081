package org.kronflow.formula;

import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;

/** Elementwise kinks whose slope lies in an interval: abs, max of two, and the wall of a constraint. */
final class HingeStep extends KinkStep {
    private final double least;
    private final double most;
    private final double tie;

    HingeStep(Expr expr, int slot, Step[] args) {
        super(expr, slot, args);
        least = op == Op.ABS ? -1 : 0;
        most = op == Op.NONPOSITIVE ? Double.POSITIVE_INFINITY : 1;
        // At a tie with a constant, the constant's slope of zero is the least.
        tie = op != Op.MAX || !args[1].live ? 0 : args[0].live ? 0.5 : 1;
    }

    @Override
    public double argument(Frame frame, int k, int lane) {
        double first = super.argument(frame, k, lane);
        return op == Op.MAX ? first - frame.value[(args[1].slot + k) * frame.lanes + lane] : first;
    }

    @Override
    void forward(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        int n = size * m;
        int a = args[0].slot * m;
        if (frame.smoothed && live) {
            smooth(frame);
        } else if (op == Op.MAX) {
            Pointwise.max(v, slot * m, v, a, v, args[1].slot * m, n);
            Pointwise.above(v, slope * m, v, a, v, args[1].slot * m, tie, n);
        } else {
            Linear.affine(v, slot * m, -1, v, a, 0, n);
            Pointwise.above(v, slope * m, v, a, v, slot * m, 0.5, n);
            Linear.affine(v, slope * m, 2, v, slope * m, -1, n);
            Pointwise.abs(v, slot * m, v, a, n);
        }
    }

    private void smooth(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        for (int k = 0; k < size; k++) {
            for (int lane = 0; lane < m; lane++) {
                int i = k * m + lane;
                double u = argument(frame, k, lane);
                double mu = v[width * m + i];
                double before = v[multiplier * m + i];
                double after = Math.max(least, Math.min(most, before + u / mu));
                v[slope * m + i] = after;
                double envelope = (after == 0 ? 0 : after * u) - 0.5 * mu * (after - before) * (after - before);
                v[slot * m + i] = op == Op.MAX ? envelope + v[args[1].slot * m + i] : envelope;
            }
        }
    }

    @Override
    void backward(Frame frame) {
        double[] d = frame.adjoint;
        int m = frame.lanes;
        int n = size * m;
        if (args[0].live) {
            Pointwise.multiplyAdd(d, args[0].slot * m, d, args[0].slot * m, 1, d, slot * m, frame.value, slope * m, n);
        }
        if (op == Op.MAX && args[1].live) {
            int b = args[1].slot * m;
            // The multipliers' adjoints are otherwise unused, and this step's own must stay for the local solver to
            // read.
            Pointwise.multiplyAdd(d, multiplier * m, d, slot * m, -1, d, slot * m, frame.value, slope * m, n);
            Dense.add(d, b, 1, d, multiplier * m, n);
        }
    }
}
