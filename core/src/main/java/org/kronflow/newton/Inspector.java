package org.kronflow.newton;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.DoubleDoubles;
import org.kronflow.layout.Layout;
import org.kronflow.network.Network;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Halo;
import org.kronflow.tile.Field;

/** Looks at any answer through the formulas as they were stated: its cost, its violation, and its conditioning. */
public final class Inspector {
    /** A row overstepped by no more than this share of its terms is met. */
    private static final double MET = 2 * Tolerances.LEAST_SHIFT;
    /** The share of the diagonal below which a curvature counts as none, when the conditioning is estimated. */
    private static final double FLAT = 1e-10;

    /** What an inspection finds. {@code violation} is the largest, as a share of its row's size. */
    public record Findings(double cost, double grossCost, double violation) {}

    private final Layout layout;
    private final Model model;
    private final Halo halo;

    public Inspector(Layout layout) {
        this.layout = layout;
        model = requireNonNull(Model.of(layout, Program.Form.STATED));
        halo = layout.network().halo(layout.width());
    }

    /** At the agents' own points. Violations are measured if there is a solution to take the rows' sizes from. */
    public Findings inspect(Field points, @Nullable Solution sizes) {
        Network network = layout.network();
        halo.begin(points);
        layout.domain().finishExchanges();
        double cost = 0;
        double gross = 0;
        double violation = 0;
        for (int place = 0; place < network.owned(); place++) {
            int agent = network.local(place);
            Circuit circuit = evaluate(agent, points);
            cost += circuit.value[circuit.cost];
            gross += Math.abs(circuit.value[circuit.cost]);
            for (int row = 0; row < circuit.rows.length && sizes != null; row++) {
                int number = sizes.model.rowNumbers(agent)[row];
                double excess = circuit.value[circuit.rows[row]] - MET * circuit.magnitude[circuit.rows[row]];
                violation =
                        number < 0 || excess <= 0 ? violation : Math.max(violation, excess / sizes.state.sizes[number]);
            }
        }
        Domain domain = layout.domain();
        return new Findings(domain.sumOverRanks(cost), domain.sumOverRanks(gross), domain.maxOverRanks(violation));
    }

    /** In a partitioned problem, the neighbours' blocks follow the agent's own. */
    private Circuit evaluate(int agent, Field points) {
        Circuit circuit = model.circuit(agent);
        Network network = layout.network();
        int arc = network.start(agent);
        int holder = agent;
        for (int c = 0, k = 0, length = model.own(agent); c < circuit.variables; c++, k++) {
            if (k == length) {
                holder = network.neighbour(arc++);
                length = model.own(holder);
                k = 0;
            }
            circuit.setVariable(c, points.get(holder, circuit.program.batch.place(k)));
        }
        circuit.forward(agent, true);
        return circuit;
    }

    /** About how many times steeper the cost is in its steepest direction than in its gentlest that bends at all. */
    public double condition(Field points, Budget budget) {
        int n = model.variables;
        double[] v = new double[n];
        model.read(points, v);
        Hessian hessian = new Hessian(n);
        model.hessian(hessian, v, new double[model.rows], true, 0, budget);
        double[] diagonal = hessian.grossDiagonal();
        // Two steps of inverse iteration, from a vector with no part in the null space.
        Arrays.setAll(v, k -> Hashing.uniform(1, k) - 0.5);
        DoubleDoubles right = new DoubleDoubles(n);
        hessian.multiply(right.high, v);
        Arrays.setAll(hessian.diagonal, k -> hessian.diagonal[k] + (diagonal[k] > 0 ? FLAT * diagonal[k] : 1));
        LinearSolver solver = new LinearSolver(layout.domain(), budget);
        solver.load(hessian);
        try {
            double[] first = solver.solve(right);
            System.arraycopy(first, 0, right.high, 0, n);
            double[] second = solver.solve(right);
            double estimate = Dense.maxAbs(diagonal, 0, n)
                    * Dense.dot(second, 0, second, 0, n)
                    / Dense.dot(first, 0, second, 0, n);
            return estimate > 1 ? estimate : 1;
        } catch (LinearSolver.Breakdown _) {
            return 1;
        }
    }
}
