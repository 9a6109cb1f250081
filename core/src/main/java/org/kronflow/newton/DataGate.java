package org.kronflow.newton;

import java.util.Arrays;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.function.SparseRows;

/** A X or A' X, on one agent's rows of data. X is a vector or a matrix. */
final class DataGate extends Gate {
    private final Expr.Sparse data;
    private final SparseRows matrix;
    private final boolean transposed;
    private final int width;

    DataGate(Circuit circuit, Expr expr, int slot, int[] a) {
        super(circuit, expr, slot, a, a);
        data = expr.arg(0).sparseMatrix();
        matrix = data.matrix();
        transposed = op == Op.TIMES_SPARSE;
        width = Math.max(1, expr.arg(1).columns());
    }

    private int start(int row) {
        return matrix.start(data.firstRows()[circuit.span.first()] + row);
    }

    @Override
    void forward() {
        double[] value = circuit.value;
        double[] magnitude = circuit.magnitude;
        Arrays.fill(value, slot, slot + size, 0);
        Arrays.fill(magnitude, slot, slot + size, 0);
        for (int row = 0; row < data.rows(); row++) {
            for (int p = start(row), end = start(row + 1); p < end; p++) {
                int to = slot + (transposed ? matrix.column(p) : row) * width;
                int from = (transposed ? row : matrix.column(p)) * width;
                for (int c = 0; c < width; c++) {
                    value[to + c] += matrix.value(p) * value[a[from + c]];
                    magnitude[to + c] += Math.abs(matrix.value(p)) * magnitude[a[from + c]];
                }
            }
        }
        for (int k = slot; k < slot + size && !transposed; k++) {
            value[k] = circuit.settled(value[k], magnitude[k]);
        }
    }

    @Override
    void backward() {
        double[] adjoint = circuit.adjoint;
        for (int row = 0; row < data.rows(); row++) {
            for (int p = start(row), end = start(row + 1); p < end; p++) {
                int to = slot + (transposed ? matrix.column(p) : row) * width;
                int from = (transposed ? row : matrix.column(p)) * width;
                for (int c = 0; c < width; c++) {
                    adjoint[a[from + c]] += matrix.value(p) * adjoint[to + c];
                }
            }
        }
    }

    @Override
    void addGradient(int element, double weight, SparseVector into) {
        int k = element / width;
        for (int row = transposed ? 0 : k; row < (transposed ? data.rows() : k + 1); row++) {
            for (int p = start(row), end = start(row + 1); p < end; p++) {
                if (!transposed || matrix.column(p) == k) {
                    circuit.addGradient(
                            a[(transposed ? row : matrix.column(p)) * width + element % width],
                            weight * matrix.value(p),
                            into);
                }
            }
        }
    }

    @Override
    void addHessian(Hessian into) {}
}
