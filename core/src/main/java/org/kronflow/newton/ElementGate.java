package org.kronflow.newton;

import org.kronflow.expr.Expr;
import org.kronflow.expr.Op;

/** Elementwise operations. A kink that the cost takes with a fixed weight is rounded off as a barrier would. */
final class ElementGate extends Gate {

    private final boolean bothLive;
    private final boolean secondLive;
    private final double[] first;
    private final double[] second;
    private final double[] curvature;

    ElementGate(Circuit circuit, Expr expr, int slot, int[] a, int[] b) {
        super(circuit, expr, slot, a, b);
        secondLive = expr.args().size() == 2 && !expr.arg(1).isConstant();
        bothLive = secondLive && !expr.arg(0).isConstant();
        first = new double[size];
        second = new double[size];
        curvature = new double[size];
    }

    @Override
    void forward() {
        double[] value = circuit.value;
        double[] magnitude = circuit.magnitude;
        for (int k = 0; k < size; k++) {
            double result = evaluate(k, value[a[k]], value[b[k]]);
            double gross = Math.max(
                    Math.abs(result),
                    Math.abs(first[k]) * magnitude[a[k]]
                            + (second[k] == 0 ? 0 : Math.abs(second[k]) * magnitude[b[k]]));
            magnitude[slot + k] = Double.isFinite(gross) ? gross : 0;
            value[slot + k] = op == Op.ADD || op == Op.SUBTRACT ? circuit.settled(result, gross) : result;
        }
    }

    private double evaluate(int k, double u, double w) {
        return switch (op) {
            case ADD -> slopes(k, u + w, 1, 1, 0);
            case SUBTRACT -> slopes(k, u - w, 1, -1, 0);
            case MULTIPLY -> slopes(k, u * w, w, u, 0);
            case DIVIDE -> slopes(k, u / w, 1 / w, -u / w / w, 2 * u / w / w / w);
            case SQUARE -> slopes(k, u * u, 2 * u, 0, 2);
            case SQUARED_HINGE -> u > 0 ? slopes(k, u * u, 2 * u, 0, 2) : slopes(k, 0, 0, 0, 0);
            case POWER ->
                slopes(
                        k,
                        Math.pow(u, w),
                        w * Math.pow(u, w - 1),
                        0,
                        w == 0 || w == 1 ? 0 : w * (w - 1) * Math.pow(u, w - 2));
            case EXP -> exp(k, u);
            case LOG -> slopes(k, Math.log(u), 1 / u, 0, -1 / u / u);
            case SQRT -> slopes(k, Math.sqrt(u), 0.5 / Math.sqrt(u), 0, -0.25 / Math.sqrt(u) / u);
            case SIN -> slopes(k, Math.sin(u), Math.cos(u), 0, -Math.sin(u));
            case COS -> slopes(k, Math.cos(u), -Math.sin(u), 0, -Math.cos(u));
            case HUBER ->
                Math.abs(u) <= w
                        ? slopes(k, 0.5 * u * u, u, 0, 1)
                        : slopes(
                                k,
                                w * (Math.abs(u) - 0.5 * w),
                                Math.copySign(w, u),
                                0,
                                circuit.caution * w / Math.abs(u));
            case LOG_ADD_EXP -> logAddExp(k, u, w);
            case ABS -> slopes(k, Math.abs(u), u < 0 ? -1 : 1, 0, 0);
            default -> slopes(k, Math.max(u, w), u > w ? 1 : 0, u > w ? 0 : 1, 0);
        };
    }

    private double slopes(int k, double value, double byFirst, double bySecond, double bend) {
        first[k] = byFirst;
        second[k] = bySecond;
        curvature[k] = bend;
        return value;
    }

    private double exp(int k, double u) {
        double top = Math.exp(Math.min(u, circuit.steepest));
        double beyond = Math.max(0, u - circuit.steepest);
        circuit.altered |= beyond > 0;
        return slopes(k, top * (1 + beyond + 0.5 * beyond * beyond), top * (1 + beyond), 0, top);
    }

    private double logAddExp(int k, double u, double w) {
        double apart = Math.abs(u - w);
        double t = Math.exp(-apart);
        double larger = 1 / (1 + t);
        return slopes(
                k,
                Math.max(u, w) + (t > 1e-5 ? Math.log(1 + t) : t - 0.5 * t * t),
                u > w ? larger : t * larger,
                u > w ? t * larger : larger,
                Math.max(t * larger * larger, circuit.caution / (4 + 2 * apart)));
    }

    @Override
    void backward() {
        double[] adjoint = circuit.adjoint;
        for (int k = 0; k < size; k++) {
            double weight = adjoint[slot + k];
            if (weight == 0) {
                continue;
            }
            if (op.kinked() && circuit.barrier > 0) {
                roundOff(k, weight);
            }
            adjoint[a[k]] += weight * first[k];
            if (secondLive) {
                adjoint[b[k]] += weight * second[k];
            }
        }
    }

    /** The slope of |u| is u / t, where t minimises the barrier of its epigraph. */
    private void roundOff(int k, double weight) {
        boolean abs = op == Op.ABS;
        double u = circuit.value[a[k]] - (abs ? 0 : circuit.value[b[k]]);
        double half = Math.abs(abs ? weight : 0.5 * weight);
        double noise = Circuit.ROUNDING * (circuit.magnitude[a[k]] + (abs ? 0 : circuit.magnitude[b[k]]));
        double width = Math.max(circuit.barrier / half, 4 * noise);
        double radius = Math.hypot(width, u);
        double bend = width / radius / (width + radius);
        double slope = u / (width + radius) + bend * u * (1 - circuit.shrink);
        slopes(k, 0, abs ? slope : 0.5 + 0.5 * slope, abs ? 0 : 0.5 - 0.5 * slope, abs ? bend : 0.5 * bend);
        circuit.tally.add(Tally.Sum.TERMS, 1);
        circuit.tally.add(Tally.Sum.GAP, half * width);
        circuit.tally.add(Tally.Sum.ROUNDING, half * noise);
        circuit.tally.raise(Tally.Peak.CONCAVITY, weight < 0 ? 1 : 0);
    }

    @Override
    void spread(int k, double weight, SparseVector into) {
        circuit.spread(a[k], weight * first[k], into);
        if (secondLive) {
            circuit.spread(b[k], weight * second[k], into);
        }
    }

    @Override
    void bend(Curvatures into) {
        if (op == Op.ADD || op == Op.SUBTRACT || (op == Op.MULTIPLY && !bothLive) || (op == Op.DIVIDE && !secondLive)) {
            return;
        }
        boolean ofDifference = op == Op.LOG_ADD_EXP || op == Op.MAX;
        for (int k = 0; k < size; k++) {
            double weight = circuit.adjoint[slot + k];
            if (weight == 0) {
                continue;
            }
            if (bothLive && !ofDifference) {
                circuit.cross(into, op == Op.MULTIPLY ? weight : -weight * first[k] * first[k], a[k], b[k]);
            }
            if (curvature[k] != 0) {
                int argument = op == Op.DIVIDE ? b[k] : a[k];
                SparseVector gradient = circuit.gradientOf(argument);
                if (ofDifference && secondLive) {
                    circuit.spread(b[k], -1, gradient);
                }
                circuit.square(into, weight * curvature[k], gradient, circuit.magnitude[argument]);
            }
        }
    }
}
