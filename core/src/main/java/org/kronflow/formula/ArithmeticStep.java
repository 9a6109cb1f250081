package org.kronflow.formula;

import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;

/** Elementwise operations that the vector kernels cover. */
final class ArithmeticStep extends Step {
    ArithmeticStep(Expr expr, int slot, Step[] args) {
        super(expr, slot, args);
    }

    @Override
    void forward(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        int n = size * m;
        int out = slot * m;
        int a = args[0].slot * m;
        int b = args[args.length - 1].slot * m;
        switch (op) {
            case ADD -> Linear.combine(v, out, 1, v, a, 1, v, b, n);
            case SUBTRACT -> Linear.combine(v, out, 1, v, a, -1, v, b, n);
            case DIVIDE -> Pointwise.divide(v, out, v, a, v, b, n);

            default -> Pointwise.multiply(v, out, v, a, v, b, n);
        }
    }

    @Override
    void backward(Frame frame) {
        double[] v = frame.value;
        double[] d = frame.adjoint;
        int m = frame.lanes;
        int n = size * m;
        int out = slot * m;
        int a = args[0].slot * m;
        int b = args[args.length - 1].slot * m;
        boolean left = args[0].live;
        boolean right = args[args.length - 1].live;
        switch (op) {
            case ADD, SUBTRACT -> {
                if (left) {
                    Dense.add(d, a, 1, d, out, n);
                }
                if (right) {
                    Dense.add(d, b, op == Op.ADD ? 1 : -1, d, out, n);
                }
            }
            case DIVIDE -> {
                Pointwise.divide(d, out, d, out, v, b, n);
                if (left) {
                    Dense.add(d, a, 1, d, out, n);
                }
                if (right) {
                    Pointwise.multiplyAdd(d, b, d, b, -1, d, out, v, out, n);
                }
            }

            case SQUARE -> Pointwise.multiplyAdd(d, a, d, a, 2, d, out, v, a, n);
            default -> {
                if (left) {
                    Pointwise.multiplyAdd(d, a, d, a, 1, d, out, v, b, n);
                }
                if (right) {
                    Pointwise.multiplyAdd(d, b, d, b, 1, d, out, v, a, n);
                }
            }
        }
    }

    @Override
    boolean storesSlopes() {
        return op == Op.DIVIDE && args[1].live;
    }

    @Override
    boolean reads(int argument) {
        return switch (op) {
            case ADD, SUBTRACT -> false;
            case MULTIPLY, DIVIDE -> args[1 - argument].live;
            default -> true;
        };
    }
}
