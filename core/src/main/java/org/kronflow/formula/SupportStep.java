package org.kronflow.formula;

/** The norm, the largest element and log-sum-exp: reductions whose slope lies in a ball or a simplex. */
final class SupportStep extends KinkStep {
    SupportStep(Expr expr, int slot, Step[] args) {
        super(expr, slot, args);
    }

    @Override
    void forward(Frame frame) {
        double[] v = frame.value;
        int m = frame.lanes;
        boolean smoothed = frame.smoothed && live && op.kinked();
        for (int lane = 0; lane < m; lane++) {
            int u = args[0].slot * m + lane;
            int g = slope * m + lane;
            if (smoothed) {
                v[slot * m + lane] = envelope(v, u, g, multiplier * m + lane, v[width * m + lane], m);
            } else {
                v[slot * m + lane] = op == Op.NORM ? norm(v, u, g, m) : largest(v, u, g, m);
            }
        }
    }

    private double norm(double[] v, int u, int g, int m) {
        double norm = length(v, u, m);
        for (int k = 0; k < length * m; k += m) {
            v[g + k] = norm == 0 ? 0 : v[u + k] / norm;
        }
        return norm;
    }

    private double largest(double[] v, int u, int g, int m) {
        double most = v[u];
        for (int k = m; k < length * m; k += m) {
            most = Math.max(most, v[u + k]);
        }
        double total = 0;
        for (int k = 0; k < length * m; k += m) {
            v[g + k] = op == Op.LOG_SUM_EXP ? Math.exp(v[u + k] - most) : v[u + k] == most ? 1 : 0;
            total += v[g + k];
        }
        for (int k = 0; k < length * m; k += m) {
            v[g + k] /= total;
        }
        return op == Op.LOG_SUM_EXP ? most + Math.log(total) : most;
    }

    private double envelope(double[] v, int u, int g, int before, double mu, int m) {
        // A common shift leaves the nearest point of the simplex alone, and spares it a cancellation.
        double shift = op == Op.NORM ? 0 : largest(v, u, g, m);
        for (int k = 0; k < length * m; k += m) {
            v[g + k] = v[before + k] + (v[u + k] - shift) / mu;
        }
        if (op == Op.NORM) {
            double factor = 1 / Math.max(1, length(v, g, m));
            for (int k = 0; k < length * m; k += m) {
                v[g + k] *= factor;
            }
        } else {
            toSimplex(v, g, m);
        }
        double value = shift;
        for (int k = 0; k < length * m; k += m) {
            value += v[g + k] * (v[u + k] - shift) - 0.5 * mu * (v[g + k] - v[before + k]) * (v[g + k] - v[before + k]);
        }
        return value;
    }

    /** Michelot's method: raise a threshold until the elements above it stop changing. */
    private void toSimplex(double[] v, int g, int m) {
        double threshold = Double.NEGATIVE_INFINITY;
        for (int kept = length + 1; ; ) {
            double sum = 0;
            int count = 0;
            for (int k = 0; k < length * m; k += m) {
                if (v[g + k] > threshold) {
                    sum += v[g + k];
                    count++;
                }
            }
            if (count >= kept || count == 0) {
                break;
            }
            kept = count;
            threshold = (sum - 1) / count;
        }
        for (int k = 0; k < length * m; k += m) {
            v[g + k] = Math.max(0, v[g + k] - threshold);
        }
    }

    private double length(double[] v, int at, int m) {
        double squares = 0;
        for (int k = 0; k < length * m; k += m) {
            squares += v[at + k] * v[at + k];
        }
        return Math.sqrt(squares);
    }
}
