package org.kronflow.newton;

import java.util.Arrays;
import java.util.stream.Stream;
import org.kronflow.kernel.Dense;
import org.kronflow.mpi.Communicator;

/** A {@link Model}'s values and first derivatives at one point. */
final class Evaluation {
    final double[] x;
    final double[] gradient;
    /** The agents' gradients in absolute value, to which the gradient's rounding is proportional. */
    final double[] grossGradient;
    /** Each row's value, and the magnitude of its terms. */
    final double[] excess;

    final double[] magnitude;
    /** The rows' gradients, tagged with the rows' numbers. */
    final RowList jacobian = new RowList();

    double cost;
    double costMagnitude;

    Evaluation(int variables, int rows) {
        x = new double[variables];
        gradient = new double[variables];
        grossGradient = new double[variables];
        excess = new double[rows];
        magnitude = new double[rows];
    }

    void clear() {
        Stream.of(gradient, grossGradient, excess, magnitude).forEach(values -> Arrays.fill(values, 0));
        jacobian.clear();
        cost = 0;
        costMagnitude = 0;
    }

    void sumOver(Communicator ranks) {
        double[] totals = {cost, costMagnitude};
        Stream.of(gradient, grossGradient, excess, magnitude, totals)
                .forEach(values -> ranks.sum(values, values.length));
        cost = totals[0];
        costMagnitude = totals[1];
        jacobian.gather(ranks);
    }

    boolean hasCost() {
        return Double.isFinite(cost + Dense.maxAbs(gradient, 0, gradient.length));
    }
}
