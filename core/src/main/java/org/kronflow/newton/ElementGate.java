package org.kronflow.newton;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.RuleProgram;
import org.kronflow.formula.ScalarFunction;

/** Elementwise operations. A kink has only its value here, since {@link Program} keeps kinks out of all derivatives. */
final class ElementGate extends Gate {
    /** The runs of {@link #numbers}: the arguments, then what a function's rules give, in their order. */
    private final int second;

    private final int result;
    private final int slope;
    private final int secondSlope;
    private final int curvature;
    private final int tilt;
    private final int secant;
    private final double[] numbers;
    private final @Nullable RuleProgram rules;
    private final boolean firstLive;
    private final boolean secondLive;

    ElementGate(Circuit circuit, Expr expr, int slot, int[] a, int[] b) {
        super(circuit, expr, slot, a, b);
        firstLive = !expr.arg(0).isConstant();
        secondLive = expr.args().size() == 2 && !expr.arg(1).isConstant();
        second = size;
        result = second + size;
        slope = result + size;
        secondSlope = slope + size;
        curvature = secondSlope + size;
        tilt = curvature + size;
        secant = tilt + size;
        numbers = new double[secant + size];
        ScalarFunction f = op == Op.FUNCTION ? expr.function() : null;
        rules = f == null
                ? null
                : new RuleProgram(List.of(f.value, f.slope, f.secondSlope, f.curvature, f.tilt, f.secant), size);
    }

    @Override
    void forward() {
        double[] value = circuit.value;
        double[] magnitude = circuit.magnitude;
        for (int k = 0; k < size; k++) {
            if (rules == null) {
                arithmetic(k, value[a[k]], value[b[k]]);
            } else {
                numbers[k] = value[a[k]];
                numbers[second + k] = value[b[k]];
            }
        }
        if (rules != null) {
            rules.run(numbers, result, 0, second, size);
        }
        boolean sum = op == Op.ADD || op == Op.SUBTRACT;
        for (int k = 0; k < size; k++) {
            double own = numbers[result + k];
            double gross = Math.abs(numbers[slope + k]) * magnitude[a[k]];
            gross += secondLive || sum ? Math.abs(numbers[secondSlope + k]) * magnitude[b[k]] : 0;
            gross = Math.max(Math.abs(own), gross);
            magnitude[slot + k] = Double.isFinite(gross) ? gross : 0;
            value[slot + k] = sum ? circuit.settled(own, gross) : own;
        }
    }

    private void arithmetic(int k, double u, double w) {
        switch (op) {
            case ADD -> set(k, u + w, 1, 1);
            case SUBTRACT -> set(k, u - w, 1, -1);
            case MULTIPLY -> set(k, u * w, w, u);
            case DIVIDE -> set(k, u / w, 1 / w, -u / w / w);
            case SQUARE -> set(k, u * u, 2 * u, 0);
            case ABS -> set(k, Math.abs(u), 1, 0);
            default -> set(k, Math.max(u, w), u > w ? 1 : 0, u > w ? 0 : 1);
        }
    }

    private void set(int k, double value, double byFirst, double bySecond) {
        numbers[result + k] = value;
        numbers[slope + k] = byFirst;
        numbers[secondSlope + k] = bySecond;
    }

    @Override
    void backward() {
        double[] adjoint = circuit.adjoint;
        for (int k = 0; k < size; k++) {
            double weight = adjoint[slot + k];
            if (weight != 0) {
                adjoint[a[k]] += firstLive ? weight * numbers[slope + k] : 0;
                adjoint[b[k]] += secondLive ? weight * numbers[secondSlope + k] : 0;
            }
        }
    }

    @Override
    void addGradient(int k, double weight, SparseVector into) {
        circuit.addGradient(a[k], firstLive ? weight * numbers[slope + k] : 0, into);
        circuit.addGradient(b[k], secondLive ? weight * numbers[secondSlope + k] : 0, into);
    }

    @Override
    void addHessian(Hessian into) {
        boolean product = op == Op.MULTIPLY && firstLive && secondLive;
        boolean quotient = op == Op.DIVIDE && secondLive;
        for (int k = 0; k < size && (product || quotient || op == Op.SQUARE || op == Op.FUNCTION); k++) {
            double weight = circuit.adjoint[slot + k];
            if (product) {
                circuit.addCross(into, weight, a[k], b[k]);
            } else if (quotient) {
                double inverse = numbers[slope + k];
                circuit.addCross(into, -weight * inverse * inverse, a[k], b[k]);
                into.addSquare(
                        -2 * weight * inverse * numbers[secondSlope + k],
                        circuit.gradientOf(b[k]),
                        circuit.magnitude[b[k]]);
            } else if (weight != 0) {
                SparseVector along = circuit.gradientOf(a[k]);
                circuit.addGradient(b[k], secondLive ? numbers[tilt + k] : 0, along);
                into.addSquare(weight * curvature(k), along, circuit.magnitude[a[k]]);
            }
        }
    }

    private double curvature(int k) {
        double standIn = circuit.secantShare * numbers[secant + k];
        return op == Op.SQUARE ? 2 : standIn > 0 ? Math.max(standIn, numbers[curvature + k]) : numbers[curvature + k];
    }
}
