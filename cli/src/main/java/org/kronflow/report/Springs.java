package org.kronflow.report;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/** Places a small graph's nodes in the plane: all push each other away, and edges pull. */
final class Springs {
    private static final int ROUNDS = 500;

    private Springs() {}

    /** Each node's x and y, from -1 to 1. */
    static double[][] place(int nodes, List<int[]> edges) {
        double[][] at = IntStream.range(0, nodes)
                .mapToObj(k -> new double[] {Math.cos(2 * Math.PI * k / nodes), Math.sin(2 * Math.PI * k / nodes)})
                .toArray(double[][]::new);
        double rest = 1 / Math.sqrt(nodes);
        for (int round = 0; round < ROUNDS; round++) {
            double[][] force = new double[nodes][2];
            for (int a = 0; a < nodes; a++) {
                for (int b = 0; b < a; b++) {
                    pull(at, force, a, b, distance -> -rest * rest / (distance * distance) + 0.3 / nodes);
                }
            }
            edges.forEach(edge -> pull(at, force, edge[0], edge[1], distance -> distance / rest));
            double reach = 0.2 * (1 - (double) round / ROUNDS);
            for (int k = 0; k < nodes; k++) {
                double share = Math.min(1, reach / Math.hypot(force[k][0], force[k][1]));
                at[k][0] += share * force[k][0];
                at[k][1] += share * force[k][1];
            }
        }
        for (int axis : new int[] {0, 1}) {
            DoubleSummaryStatistics range =
                    Arrays.stream(at).mapToDouble(point -> point[axis]).summaryStatistics();
            Arrays.stream(at)
                    .forEach(point -> point[axis] = (2 * point[axis] - range.getMin() - range.getMax())
                            / Math.max(rest, range.getMax() - range.getMin()));
        }
        return at;
    }

    /** {@code strength} is the force for each unit of the distance. */
    private static void pull(double[][] at, double[][] force, int a, int b, DoubleUnaryOperator strength) {
        double factor = strength.applyAsDouble(1e-6 + Math.hypot(at[a][0] - at[b][0], at[a][1] - at[b][1]));
        for (int axis = 0; axis < 2; axis++) {
            force[a][axis] += factor * (at[b][axis] - at[a][axis]);
            force[b][axis] -= factor * (at[b][axis] - at[a][axis]);
        }
    }
}
