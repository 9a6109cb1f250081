package org.kronflow.bench;

import static java.util.Objects.requireNonNull;

import java.util.Map;
import java.util.stream.IntStream;
import org.kronflow.graph.Graph;

/** The allocation flow as a Java user would write it: scalar loops over CSR, with the state as x, s and w end to end. */
public final class PlainField {
    private static final double GAIN = 5;

    private final int n;
    private final int[] starts;
    private final int[] neighbours;
    private final double[] beta;
    private final double[] gamma;
    private final double[] lower;
    private final double[] upper;
    private final double[] demand;
    private final double[] u;

    public PlainField(Graph graph, Map<String, double[]> columns) {
        n = graph.nodes();
        starts = IntStream.rangeClosed(0, n).map(graph.rows()::start).toArray();
        neighbours = IntStream.range(0, starts[n]).map(graph.rows()::heard).toArray();
        beta = requireNonNull(columns.get("beta"));
        gamma = requireNonNull(columns.get("gamma"));
        lower = requireNonNull(columns.get("pmin"));
        upper = requireNonNull(columns.get("pmax"));
        demand = requireNonNull(columns.get("load"));
        u = new double[n];
    }

    public double output(double[] state, int i) {
        double raised = state[i] < lower[i] ? lower[i] : state[i];
        return raised > upper[i] ? upper[i] : raised;
    }

    /** out = keep state + h rates. */
    public void apply(double[] out, double keep, double h, double[] state) {
        for (int i = 0; i < n; i++) {
            u[i] = state[2 * n + i] - output(state, i) + demand[i];
        }
        for (int i = 0; i < n; i++) {
            int degree = starts[i + 1] - starts[i];
            double ls = degree * state[n + i];
            double lu = degree * u[i];
            for (int arc = starts[i]; arc < starts[i + 1]; arc++) {
                ls -= state[n + neighbours[arc]];
                lu -= u[neighbours[arc]];
            }
            double y = output(state, i);
            out[i] = keep * state[i]
                    + h * (y - state[i] - 2 * gamma[i] * y - beta[i] * Math.signum(y - 35) + state[n + i]);
            out[n + i] = keep * state[n + i] + h * GAIN * (u[i] - ls);
            out[2 * n + i] = keep * state[2 * n + i] - h * GAIN * lu;
        }
    }
}
