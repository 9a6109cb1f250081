package org.kronflow.formula;

import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;

/** Operations that move or add up elements. */
final class ShapeStep extends Step {
    private final int[] indices;

    ShapeStep(Expr expr, int slot, Step[] args) {
        super(expr, slot, args);
        indices = op == Op.GATHER ? expr.indices() : new int[0];
    }

    @Override
    void forward(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        int a = args[0].slot;
        if (op == Op.CONCAT) {
            int at = slot * m;
            for (Step arg : args) {
                System.arraycopy(v, arg.slot * m, v, at, arg.size * m);
                at += arg.size * m;
            }
        } else if (op == Op.GATHER) {
            if (m == 1) {
                for (int k = 0; k < size; k++) {
                    v[slot + k] = v[a + indices[k]];
                }
            } else {
                for (int k = 0; k < size; k++) {
                    System.arraycopy(v, (a + indices[k]) * m, v, (slot + k) * m, m);
                }
            }
        } else if (m == 1) {
            double sum = v[a];
            for (int k = 1; k < args[0].size; k++) {
                sum += v[a + k];
            }
            v[slot] = sum;
        } else {
            System.arraycopy(v, a * m, v, slot * m, m);
            for (int k = 1; k < args[0].size; k++) {
                Dense.add(v, slot * m, 1, v, (a + k) * m, m);
            }
        }
    }

    @Override
    void backward(Frame frame) {
        double[] d = frame.adjoint;
        int m = frame.lanes;
        int a = args[0].slot;
        if (op == Op.CONCAT) {
            int at = slot * m;
            for (Step arg : args) {
                if (arg.live) {
                    Dense.add(d, arg.slot * m, 1, d, at, arg.size * m);
                }
                at += arg.size * m;
            }
        } else if (op == Op.GATHER) {
            if (m == 1) {
                for (int k = 0; k < size; k++) {
                    d[a + indices[k]] += d[slot + k];
                }
            } else {
                for (int k = 0; k < size; k++) {
                    Dense.add(d, (a + indices[k]) * m, 1, d, (slot + k) * m, m);
                }
            }
        } else if (m == 1) {
            Linear.affine(d, a, 1, d, a, d[slot], args[0].size);
        } else {
            for (int k = 0; k < args[0].size; k++) {
                Dense.add(d, (a + k) * m, 1, d, slot * m, m);
            }
        }
    }

    @Override
    boolean reads(int argument) {
        return false;
    }
}
