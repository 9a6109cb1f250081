package org.kronflow.newton;

import java.util.Arrays;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.SparseRows;

/** A x or v A, on one agent's rows of data. */
final class DataGate extends Gate {
    private final Expr.Sparse data;
    private final SparseRows matrix;
    private final boolean transposed;

    DataGate(Circuit circuit, Expr expr, int slot, int[] a) {
        super(circuit, expr, slot, a, a);
        data = expr.arg(0).sparseMatrix();
        matrix = data.matrix();
        transposed = op == Op.TIMES_SPARSE;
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
            if (transposed) {
                for (int p = start(row), end = start(row + 1); p < end; p++) {
                    value[slot + matrix.column(p)] += matrix.value(p) * value[a[row]];
                    magnitude[slot + matrix.column(p)] += Math.abs(matrix.value(p)) * magnitude[a[row]];
                }
                continue;
            }
            double sum = 0;
            double gross = 0;
            for (int p = start(row), end = start(row + 1); p < end; p++) {
                int from = a[matrix.column(p)];
                sum += matrix.value(p) * value[from];
                gross += Math.abs(matrix.value(p)) * magnitude[from];
            }
            value[slot + row] = circuit.settled(sum, gross);
            magnitude[slot + row] = gross;
        }
    }

    @Override
    void backward() {
        double[] adjoint = circuit.adjoint;
        for (int row = 0; row < data.rows(); row++) {
            for (int p = start(row), end = start(row + 1); p < end; p++) {
                int column = matrix.column(p);
                adjoint[a[transposed ? row : column]] += matrix.value(p) * adjoint[slot + (transposed ? column : row)];
            }
        }
    }

    @Override
    void addGradient(int k, double weight, SparseVector into) {
        for (int row = transposed ? 0 : k; row < (transposed ? data.rows() : k + 1); row++) {
            for (int p = start(row), end = start(row + 1); p < end; p++) {
                if (!transposed || matrix.column(p) == k) {
                    circuit.addGradient(a[transposed ? row : matrix.column(p)], weight * matrix.value(p), into);
                }
            }
        }
    }

    @Override
    void addHessian(Hessian into) {}
}
