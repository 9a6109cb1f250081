package org.kronflow.newton;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.BatchFunction;
import org.kronflow.batch.Lanes;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;

/** A scalar function of a vector: a sum, a norm, the largest element, log-sum-exp, or the caller's cost. */
final class ReductionGate extends Gate {
    /** The relative length of a finite difference, at which its truncation and its rounding are both small. */
    private static final double DIFFERENCE = 1e-6;

    private final double[] slopes;
    private final double[] point;
    private final double[] moved;
    private final @Nullable BatchFunction function;
    private final Lanes in = new Lanes();
    private final Lanes out = new Lanes();

    ReductionGate(Circuit circuit, Expr expr, int slot, int[] a) {
        super(circuit, expr, slot, a, a);
        function = expr.userFunction();
        slopes = new double[a.length];
        point = new double[a.length];
        moved = new double[function == null ? 0 : a.length];
        Arrays.fill(slopes, 1);
    }

    @Override
    void forward() {
        for (int k = 0; k < a.length; k++) {
            point[k] = circuit.value[a[k]];
        }
        double result = switch (op) {
            case SUM -> Dense.dot(point, 0, slopes, 0, a.length);
            case NORM -> norm();
            case USER_SMOOTH, USER_KINKED -> call();
            default -> largest();
        };
        double gross = 0;
        for (int k = 0; k < a.length; k++) {
            gross += Math.abs(slopes[k]) * circuit.magnitude[a[k]];
        }
        circuit.value[slot] = op == Op.SUM ? circuit.settled(result, gross) : result;
        circuit.magnitude[slot] = Math.max(gross, Math.abs(result));
    }

    private double norm() {
        double norm = Math.sqrt(Dense.dot(point, 0, point, 0, a.length));
        Linear.affine(slopes, 0, norm > 0 ? 1 / norm : 0, point, 0, 0, a.length);
        return norm;
    }

    private double call() {
        in.view(point, 0, 1);
        requireNonNull(function).gradient(out.view(slopes, 0, 1), in, circuit.span);
        function.value(out.view(moved, 0, 1), in, circuit.span);
        return moved[0];
    }

    private double largest() {
        double most = Double.NEGATIVE_INFINITY;
        for (double element : point) {
            most = Math.max(most, element);
        }
        double total = 0;
        for (int k = 0; k < a.length; k++) {
            slopes[k] = op == Op.LOG_SUM_EXP ? Math.exp(point[k] - most) : point[k] == most ? 1 : 0;
            total += slopes[k];
        }
        Linear.affine(slopes, 0, 1 / total, slopes, 0, 0, a.length);
        return op == Op.LOG_SUM_EXP ? most + Math.log(total) : most;
    }

    @Override
    void backward() {
        double weight = circuit.adjoint[slot];
        for (int k = 0; k < a.length && weight != 0; k++) {
            circuit.adjoint[a[k]] += weight * slopes[k];
        }
    }

    @Override
    void addGradient(int element, double weight, SparseVector into) {
        for (int k = 0; k < a.length; k++) {
            circuit.addGradient(a[k], weight * slopes[k], into);
        }
    }

    @Override
    void addHessian(Hessian into) {
        double weight = circuit.adjoint[slot];
        if (weight != 0 && function != null) {
            differences(function, weight, into);
        }
        // The variance of the arguments' gradients, as squares about their mean, so that it cannot come out negative.
        for (int k = 0; k < a.length && weight != 0 && op == Op.LOG_SUM_EXP; k++) {
            SparseVector gradient = circuit.gradientOf(a[k]);
            addGradient(0, -1, gradient);
            double below = circuit.value[slot] - point[k];
            into.addSquare(
                    weight * Math.max(slopes[k], circuit.secantShare / (4 + 2 * below) / a.length),
                    gradient,
                    circuit.magnitude[a[k]]);
        }
    }

    /** Code gives no second derivatives. Its arguments are the variables themselves. */
    private void differences(BatchFunction code, double weight, Hessian into) {
        SparseVector column = new SparseVector(circuit.variables);
        for (int k = 0; k < a.length; k++) {
            double here = point[k];
            point[k] += DIFFERENCE * (circuit.magnitude[a[k]] > 0 ? circuit.magnitude[a[k]] : 1);
            code.gradient(out.view(moved, 0, 1), in, circuit.span);
            column.clear();
            for (int j = 0; j < a.length; j++) {
                if (moved[j] != slopes[j]) {
                    column.add(a[j], (moved[j] - slopes[j]) / (point[k] - here));
                }
            }
            into.addCross(0.5 * weight, circuit.gradientOf(a[k]), column);
            point[k] = here;
        }
    }
}
