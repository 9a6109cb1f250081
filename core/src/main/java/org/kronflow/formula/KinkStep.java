package org.kronflow.formula;

import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Pointwise;

/**
 * A step that keeps its slope, and may have a kink. When the frame is smoothed, a kink gives its Moreau envelope of a
 * given width, shifted by a multiplier. Setting the multiplier to the slope is then a step of the method of multipliers.
 */
public abstract class KinkStep extends Step {
    /** The length of the argument, and so of the slope and the multiplier. */
    public final int length;

    public final int slope;
    public final int multiplier;
    public final int width;

    KinkStep(Expr expr, int slot, Step[] args) {
        super(expr, slot, args);
        length = args[0].size;
        slope = slot + size;
        multiplier = slope + length;
        width = multiplier + length;
    }

    @Override
    int slots() {
        return 2 * size + 2 * length;
    }

    /** Element k of what the kink is a function of. */
    public double argument(Frame frame, int k, int lane) {
        return frame.value[(args[0].slot + k) * frame.lanes + lane];
    }

    @Override
    void backward(Frame frame) {
        int m = frame.lanes;
        double[] d = frame.adjoint;
        if (m == 1) {
            Dense.add(d, args[0].slot, d[slot], frame.value, slope, length);
            return;
        }
        for (int k = 0; k < length; k++) {
            int at = (args[0].slot + k) * m;
            Pointwise.multiplyAdd(d, at, d, at, 1, d, slot * m, frame.value, (slope + k) * m, m);
        }
    }

    @Override
    boolean storesSlopes() {
        return true;
    }
}
