package org.kronflow.newton;

import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;
import org.kronflow.parallel.Budget;

/** Solves with a {@link Hessian} by products alone, preconditioned by its diagonal, so that units do not matter. */
final class ConjugateGradients {
    /** The fall of the preconditioned residual's square at which a solve ends: about what doubles can reach. */
    private static final double TOLERANCE = 1e-24;

    private ConjugateGradients() {}

    static double iterationWork(Hessian matrix) {
        return 3 * matrix.entries() + 8.0 * (matrix.diagonal.length + matrix.squares.count);
    }

    /** Null if it does not converge in so many iterations, or meets a direction without positive curvature. */
    static double @Nullable [] solve(Hessian matrix, double[] right, double iterations, Budget budget) {
        int n = right.length;
        double[] scale = matrix.grossDiagonal();
        double[] x = new double[n];
        double[] residual = right.clone();
        double[] direction = new double[n];
        double[] product = new double[n];
        double first = 0;
        double last = Double.POSITIVE_INFINITY;
        for (int k = 0; k < iterations; k++) {
            budget.spend(iterationWork(matrix));
            Pointwise.divide(product, 0, residual, 0, scale, 0, n);
            double size = Dense.dot(residual, 0, product, 0, n);
            first = k == 0 ? size : first;
            if (size <= TOLERANCE * first) {
                return x;
            }
            Linear.combine(direction, 0, 1, product, 0, size / last, direction, 0, n);
            last = size;
            double curvature = matrix.multiply(product, direction);
            if (!(curvature > 0)) {
                return null;
            }
            Dense.add(x, 0, size / curvature, direction, 0, n);
            Dense.add(residual, 0, -size / curvature, product, 0, n);
        }
        return null;
    }
}
