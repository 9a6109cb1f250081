package org.kronflow.tape;

import org.kronflow.expr.Expr;
import org.kronflow.expr.Op;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Exponentials;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;

/**
 * Elementwise curves, which store their slope beside their value. The exponential ones run in vector lanes.
 */
final class CurveStep extends Step {
    CurveStep(Expr expr, int slot, Step[] args) {
        super(expr, slot, args);
    }

    @Override
    int slots() {
        return (op == Op.LOG_ADD_EXP ? 3 : 2) * size;
    }

    @Override
    void forward(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        int n = size * m;
        int out = slot * m;
        int slope = out + n;
        int a = args[0].slot * m;
        int b = args[args.length - 1].slot * m;
        switch (op) {
            case EXP -> {
                Exponentials.exp(v, out, v, a, n);
                System.arraycopy(v, out, v, slope, n);
            }
            case LOG -> {
                for (int i = 0; i < n; i++) {
                    v[out + i] = Math.log(v[a + i]);
                    v[slope + i] = v[a + i] < 0 ? Double.NaN : 1 / v[a + i];
                }
            }
            case SIN -> {
                for (int i = 0; i < n; i++) {
                    v[out + i] = Math.sin(v[a + i]);
                    v[slope + i] = Math.cos(v[a + i]);
                }
            }
            case COS -> {
                for (int i = 0; i < n; i++) {
                    v[out + i] = Math.cos(v[a + i]);
                    v[slope + i] = -Math.sin(v[a + i]);
                }
            }
            case HUBER -> {
                for (int i = 0; i < n; i++) {
                    v[slope + i] = Math.max(-v[b + i], Math.min(v[b + i], v[a + i]));
                    v[out + i] = v[slope + i] * (v[a + i] - 0.5 * v[slope + i]);
                }
            }
            case POWER -> {
                for (int i = 0; i < n; i++) {
                    power(v, out + i, slope + i, v[a + i], v[b + i], frame.smoothed);
                }
            }
            default -> logAddExp(v, out, a, b, n);
        }
    }

    private static void power(double[] v, int out, int slope, double base, double exponent, boolean extend) {
        if (exponent == Math.rint(exponent) && Math.abs(exponent) <= 16) {
            double lower = wholePower(base, (int) exponent - 1);
            v[out] = exponent > 0 ? lower * base : wholePower(base, (int) exponent);
            v[slope] = exponent == 0 ? 0 : exponent * lower;
        } else {
            // The local solver nears a bound at zero from outside, where x^1.5 must still have a value.
            double safe = extend && base < 0 && exponent > 1 && exponent != Math.rint(exponent) ? 0 : base;
            v[out] = Math.pow(safe, exponent);
            v[slope] = exponent * (safe == 0 ? Math.pow(0, exponent - 1) : v[out] / safe);
        }
    }

    private static double wholePower(double base, int exponent) {
        double product = 1;
        double square = base;
        for (int rest = Math.abs(exponent); rest > 0; rest >>= 1) {
            if ((rest & 1) != 0) {
                product *= square;
            }
            square *= square;
        }
        return exponent < 0 ? 1 / product : product;
    }

    /** With t = exp(-|a - b|), the value is max(a, b) + log(1 + t), and the slope is 1 or t, over 1 + t. */
    private static void logAddExp(double[] v, int out, int a, int b, int n) {
        int slope = out + n;
        int t = slope + n;
        Linear.combine(v, t, 1, v, a, -1, v, b, n);
        Pointwise.abs(v, t, v, t, n);
        Linear.affine(v, t, -1, v, t, 0, n);
        Exponentials.exp(v, t, v, t, n);
        Pointwise.above(v, slope, v, a, v, b, 1, n);
        Pointwise.max(v, slope, v, slope, v, t, n);
        Linear.affine(v, out, 1, v, t, 1, n);
        Pointwise.divide(v, slope, v, slope, v, out, n);
        Exponentials.logOnePlus(v, t, v, t, n);
        Pointwise.max(v, out, v, a, v, b, n);
        Dense.add(v, out, 1, v, t, n);
    }

    @Override
    void backward(Frame frame) {
        double[] v = frame.value;
        double[] d = frame.adjoint;
        int m = frame.lanes;
        int n = size * m;
        int out = slot * m;
        int a = args[0].slot * m;
        if (args[0].live) {
            Pointwise.multiplyAdd(d, a, d, a, 1, d, out, v, out + n, n);
        }
        if (args.length == 2 && args[1].live) {
            int b = args[1].slot * m;
            for (int i = 0; i < n; i++) {
                d[b + i] += d[out + i] * (op == Op.POWER ? v[out + i] * Math.log(v[a + i]) : 1 - v[out + n + i]);
            }
        }
    }
}
