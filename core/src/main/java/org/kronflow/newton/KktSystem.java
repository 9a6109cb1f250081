package org.kronflow.newton;

import org.kronflow.kernel.Dense;
import org.kronflow.kernel.DoubleDoubles;
import org.kronflow.kernel.Linear;
import org.kronflow.parallel.Budget;

/**
 * Newton's equations for the perturbed optimality conditions. With the multipliers eliminated they read
 * {@code (H + J' diag(lambda / s) J) dx = -g - J' y}, where H is the Hessian of the Lagrangian.
 */
final class KktSystem {
    final Hessian hessian;
    final LinearSolver solver;
    private final Model model;
    private final Iterate state;
    private final Budget budget;
    private final double[] regularisation;
    private final double[] product;
    private double boost;

    KktSystem(Model model, Iterate state, Budget budget) {
        this.model = model;
        this.state = state;
        this.budget = budget;
        hessian = new Hessian(model.variables);
        solver = new LinearSolver(model.layout.domain(), budget);
        regularisation = new double[model.variables];
        product = new double[model.variables];
    }

    /** Sets up the matrix at the present point. */
    void assemble(Evaluation at, boolean withCost) {
        model.hessian(hessian, at.x, state.multipliers, withCost, state.secantShare.get(), budget);
        double[] forces = at.grossGradient.clone();
        RowList jacobian = at.jacobian;
        for (int k = 0; k < jacobian.count; k++) {
            int row = jacobian.tags[k];
            if (state.isAdmitted(row)) {
                hessian.addSquare(state.multipliers[row] / state.slack(at, row), jacobian, k);
                for (int p = jacobian.starts[k]; p < jacobian.starts[k + 1]; p++) {
                    forces[jacobian.columns[p]] += state.multipliers[row] * Math.abs(jacobian.values[p]);
                }
            }
        }
        double[] gross = hessian.grossDiagonal();
        for (int k = 0; k < gross.length; k++) {
            double least = Tolerances.COST_REGULARISATION * hessian.costDiagonal[k]
                    + Tolerances.FORCE_REGULARISATION * forces[k] / (state.extents[k] > 0 ? state.extents[k] : 1)
                    + Tolerances.PIVOT_REGULARISATION * gross[k];
            // A variable that nothing depends on stays where it is, at any pivot.
            regularisation[k] = least > 0 ? least : 1;
        }
        boost = 0;
        regularise(1);
    }

    private void regularise(double next) {
        Dense.add(hessian.diagonal, 0, next - boost, regularisation, 0, regularisation.length);
        boost = next;
        solver.load(hessian);
    }

    /** The step to the central path at the present barrier parameter. */
    Direction centre(Evaluation at) {
        return direction(at, 1, new double[model.rows]);
    }

    /** The step that takes the barrier parameter and the shifts to sigma times theirs, less a term of each complementarity. */
    Direction direction(Evaluation at, double sigma, double[] corrections) {
        Direction step = new Direction(model.rows, sigma);
        double mu = sigma * state.mu.get();
        DoubleDoubles right = new DoubleDoubles(model.variables);
        Linear.affine(right.high, 0, -1, at.gradient, 0, 0, model.variables);
        double[] targets = new double[model.rows];
        RowList jacobian = at.jacobian;
        for (int k = 0; k < jacobian.count; k++) {
            int row = jacobian.tags[k];
            if (state.isAdmitted(row)) {
                double shift = state.shifts[row];
                step.shifts[row] = Math.max(sigma * shift, Math.min(shift, state.leastShift(at, row))) - shift;
                targets[row] = state.complementarity(at, row, mu) - corrections[row];
                double force = (targets[row] - state.multipliers[row] * step.shifts[row]) / state.slack(at, row)
                        - mu / state.lengths[row];
                for (int p = jacobian.starts[k]; p < jacobian.starts[k + 1]; p++) {
                    right.addProduct(jacobian.columns[p], -force, 0, jacobian.values[p], 0);
                }
            }
        }
        step.x = solve(right);
        step.decrement = hessian.multiply(product, step.x);
        for (int k = 0; k < jacobian.count; k++) {
            int row = jacobian.tags[k];
            if (state.isAdmitted(row)) {
                double multiplier = state.multipliers[row];
                step.slacks[row] = step.shifts[row] - jacobian.dot(k, step.x);
                step.multipliers[row] =
                        (targets[row] - multiplier * step.slacks[row]) / state.slack(at, row) - multiplier;
            }
        }
        budget.spend(2 * ConjugateGradients.iterationWork(hessian) + 20.0 * (jacobian.entries() + model.rows));
        return step;
    }

    /** Rounding can leave a convex problem's matrix slightly indefinite, and more regularisation mends that. */
    private double[] solve(DoubleDoubles right) {
        while (true) {
            try {
                return solver.solve(right);
            } catch (LinearSolver.Breakdown e) {
                if (boost >= Tolerances.MOST_REGULARISATION) {
                    throw e;
                }
                regularise(boost * Tolerances.REGULARISATION_GROWTH);
            }
        }
    }
}
