package org.kronflow.formula;

import java.util.Arrays;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Pointwise;

/** The product of two dense matrices or vectors. One lane and many add their terms in the same order. */
final class ProductStep extends Step {
    /** With fewer terms than this, packing a matrix costs more than it saves. */
    private static final int BLOCKED = 1024;

    private final Multiplier[] multipliers;
    private final int rows;
    private final int inner;
    private final int width;

    ProductStep(Expr expr, int slot, Step[] args, int workers) {
        super(expr, slot, args);
        rows = expr.indices()[0];
        inner = expr.indices()[1];
        width = expr.indices()[2];
        multipliers =
                new Multiplier[(width > 1 || args[0].live) && (long) rows * inner * width >= BLOCKED ? workers : 0];
        Arrays.setAll(
                multipliers,
                _ -> new Multiplier(Math.max(rows, Math.max(inner, width)), Math.max(width, args[0].live ? inner : 0)));
    }

    private void blockedForward(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        Arrays.fill(v, slot * m, (slot + size) * m, 0);
        for (int lane = 0; lane < m; lane++) {
            multipliers[frame.span.worker()]
                    .by(v, args[1].slot * m + lane, width * m, m, inner, width)
                    .dense(v, args[0].slot * m + lane, inner * m, m, rows)
                    .addTo(v, slot * m + lane, width * m, m, rows);
        }
    }

    private void blockedBackward(Frame frame) {
        double[] v = frame.value;
        double[] d = frame.adjoint;
        int m = frame.lanes;
        Multiplier multiplier = multipliers[frame.span.worker()];
        for (int lane = 0; lane < m; lane++) {
            int a = args[0].slot * m + lane;
            int b = args[1].slot * m + lane;
            if (args[0].live) {
                multiplier
                        .by(v, b, m, width * m, width, inner)
                        .dense(d, slot * m + lane, width * m, m, rows)
                        .addTo(d, a, inner * m, m, rows);
            }
            if (args[1].live) {
                multiplier
                        .by(d, slot * m + lane, width * m, m, rows, width)
                        .dense(v, a, m, inner * m, inner)
                        .addTo(d, b, width * m, m, inner);
            }
        }
    }

    @Override
    void forward(Frame frame) {
        if (multipliers.length > 0) {
            blockedForward(frame);
            return;
        }
        double[] v = frame.value;
        int m = frame.lanes;
        int a = args[0].slot;
        int b = args[1].slot;
        if (m == 1 && width == 1) {
            for (int r = 0; r < rows; r++) {
                v[slot + r] = Dense.dot(v, a + r * inner, v, b, inner);
            }
            return;
        }
        Arrays.fill(v, slot * m, (slot + size) * m, 0);
        for (int r = 0; r < rows; r++) {
            for (int k = 0; k < inner; k++) {
                for (int c = 0; c < width; c++) {
                    int out = (slot + r * width + c) * m;
                    Pointwise.multiplyAdd(v, out, v, out, 1, v, (a + r * inner + k) * m, v, (b + k * width + c) * m, m);
                }
            }
        }
    }

    @Override
    void backward(Frame frame) {
        if (multipliers.length > 0) {
            blockedBackward(frame);
            return;
        }
        double[] v = frame.value;
        double[] d = frame.adjoint;
        int m = frame.lanes;
        int a = args[0].slot;
        int b = args[1].slot;
        if (m == 1 && width == 1 && !args[0].live) {
            for (int r = 0; r < rows; r++) {
                Dense.add(d, b, d[slot + r], v, a + r * inner, inner);
            }
            return;
        }
        for (int r = 0; r < rows; r++) {
            for (int k = 0; k < inner; k++) {
                for (int c = 0; c < width; c++) {
                    int out = (slot + r * width + c) * m;
                    int left = (a + r * inner + k) * m;
                    int right = (b + k * width + c) * m;
                    if (args[0].live) {
                        Pointwise.multiplyAdd(d, left, d, left, 1, d, out, v, right, m);
                    }
                    if (args[1].live) {
                        Pointwise.multiplyAdd(d, right, d, right, 1, d, out, v, left, m);
                    }
                }
            }
        }
    }
}
