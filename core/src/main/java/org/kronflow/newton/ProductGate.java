package org.kronflow.newton;

import org.kronflow.formula.Expr;

/** A product of dense matrices or vectors. */
final class ProductGate extends Gate {
    private final int inner;
    private final int width;
    private final boolean leftLive;
    private final boolean rightLive;

    ProductGate(Circuit circuit, Expr expr, int slot, int[] a, int[] b) {
        super(circuit, expr, slot, a, b);
        inner = expr.indices()[1];
        width = expr.indices()[2];
        leftLive = !expr.arg(0).isConstant();
        rightLive = !expr.arg(1).isConstant();
    }

    @Override
    void forward() {
        double[] value = circuit.value;
        double[] magnitude = circuit.magnitude;
        for (int k = 0; k < size; k++) {
            double sum = 0;
            double gross = 0;
            for (int left = k / width * inner, right = k % width; right < b.length; left++, right += width) {
                sum += value[a[left]] * value[b[right]];
                gross += magnitude[a[left]] * magnitude[b[right]];
            }
            value[slot + k] = circuit.settled(sum, gross);
            magnitude[slot + k] = gross;
        }
    }

    @Override
    void backward() {
        double[] value = circuit.value;
        double[] adjoint = circuit.adjoint;
        for (int k = 0; k < size; k++) {
            double weight = adjoint[slot + k];
            for (int left = k / width * inner, right = k % width;
                    right < b.length && weight != 0;
                    left++, right += width) {
                if (leftLive) {
                    adjoint[a[left]] += weight * value[b[right]];
                }
                if (rightLive) {
                    adjoint[b[right]] += weight * value[a[left]];
                }
            }
        }
    }

    @Override
    void addGradient(int k, double weight, SparseVector into) {
        for (int left = k / width * inner, right = k % width; right < b.length; left++, right += width) {
            if (leftLive) {
                circuit.addGradient(a[left], weight * circuit.value[b[right]], into);
            }
            if (rightLive) {
                circuit.addGradient(b[right], weight * circuit.value[a[left]], into);
            }
        }
    }

    @Override
    void addHessian(Hessian into) {
        for (int k = 0; k < size && leftLive && rightLive; k++) {
            for (int left = k / width * inner, right = k % width; right < b.length; left++, right += width) {
                circuit.addCross(into, circuit.adjoint[slot + k], a[left], b[right]);
            }
        }
    }
}
