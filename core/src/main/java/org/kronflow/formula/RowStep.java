package org.kronflow.formula;

import org.kronflow.kernel.Exponentials;

/** The log-sum-exp of each row of a matrix. It stores the softmax, which is its slope. */
final class RowStep extends Step {
    private final int width;

    RowStep(Expr expr, int slot, Step[] args) {
        super(expr, slot, args);
        width = args[0].size / size;
    }

    @Override
    int slots() {
        return size + args[0].size;
    }

    @Override
    boolean storesSlopes() {
        return true;
    }

    @Override
    void forward(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        int scores = args[0].slot * m;
        int softmax = (slot + size) * m;
        for (int r = 0; r < size; r++) {
            for (int lane = 0; lane < m; lane++) {
                int first = r * width * m + lane;
                double most = v[scores + first];
                for (int k = first + m; k < first + width * m; k += m) {
                    most = Math.max(most, v[scores + k]);
                }
                for (int k = first; k < first + width * m; k += m) {
                    v[softmax + k] = v[scores + k] - most;
                }
                v[(slot + r) * m + lane] = most;
            }
        }
        Exponentials.exp(v, softmax, v, softmax, size * width * m);
        for (int r = 0; r < size; r++) {
            for (int lane = 0; lane < m; lane++) {
                int first = softmax + r * width * m + lane;
                double total = 0;
                for (int k = first; k < first + width * m; k += m) {
                    total += v[k];
                }
                double share = 1 / total;
                for (int k = first; k < first + width * m; k += m) {
                    v[k] *= share;
                }
                v[(slot + r) * m + lane] += wanted ? Math.log(total) : 0;
            }
        }
    }

    @Override
    void backward(Frame frame) {
        double[] d = frame.adjoint;
        int m = frame.lanes;
        for (int r = 0; r < size; r++) {
            for (int lane = 0; lane < m; lane++) {
                double weight = d[(slot + r) * m + lane];
                for (int k = r * width * m + lane; k < (r + 1) * width * m; k += m) {
                    d[args[0].slot * m + k] += weight * frame.value[(slot + size) * m + k];
                }
            }
        }
    }
}
