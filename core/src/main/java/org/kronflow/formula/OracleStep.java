package org.kronflow.formula;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.BatchFunction;
import org.kronflow.batch.BatchSet;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Pointwise;

/** A set, or the caller's function: something known only through its projection, prox or gradient. */
final class OracleStep extends KinkStep {
    private final @Nullable BatchSet set;
    private final @Nullable BatchFunction function;

    OracleStep(Expr expr, int slot, Step[] args) {
        super(expr, slot, args);
        function = expr.userFunction();
        set = function == null ? (BatchSet) expr.payload() : null;
    }

    @Override
    int slots() {
        return super.slots() + length;
    }

    @Override
    void forward(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        int u = args[0].slot * m;
        if (function != null && !(frame.smoothed && op.kinked())) {
            function.value(frame.out.view(v, slot * m, m), frame.in.view(v, u, m), frame.span);
            function.gradient(frame.out.view(v, slope * m, m), frame.in, frame.span);
            return;
        }
        int nearest = (width + 1) * m;
        if (frame.smoothed) {
            for (int k = 0; k < length * m; k += m) {
                Pointwise.multiplyAdd(v, slope * m + k, v, u + k, 1, v, multiplier * m + k, v, width * m, m);
            }
        } else {
            System.arraycopy(v, u, v, slope * m, length * m);
        }
        frame.in.view(v, slope * m, m);
        frame.out.view(v, nearest, m);
        if (function instanceof BatchFunction.Proximable kinked) {
            kinked.prox(frame.out, frame.in, frame.steps.view(v, width * m, m), frame.span);
            kinked.value(frame.in.view(v, slot * m, m), frame.out, frame.span);
        } else {
            requireNonNull(set).project(frame.out, frame.in, frame.span);
            Arrays.fill(v, slot * m, slot * m + m, 0);
        }
        Dense.add(v, slope * m, -1, v, nearest, length * m);
        for (int lane = 0; lane < m; lane++) {
            v[slot * m + lane] += finish(v, lane, m, frame.smoothed ? v[width * m + lane] : 0);
        }
    }

    /** Turns the offset from the nearest point into a slope, and returns the envelope's own part of the value. */
    private double finish(double[] v, int lane, int m, double mu) {
        double squares = 0;
        double before = 0;
        for (int k = lane; k < length * m; k += m) {
            squares += v[slope * m + k] * v[slope * m + k];
            before += v[multiplier * m + k] * v[multiplier * m + k];
        }
        double distance = Math.sqrt(squares);
        boolean beyond = op == Op.DISTANCE && distance > mu;
        for (int k = lane; k < length * m && distance > 0; k += m) {
            v[slope * m + k] /= beyond ? distance : mu;
        }
        return (beyond ? distance - 0.5 * mu : distance == 0 ? 0 : 0.5 * squares / mu) - 0.5 * mu * before;
    }
}
