package org.kronflow.newton;

import org.jspecify.annotations.Nullable;
import org.kronflow.network.Ledger;
import org.kronflow.residual.Assessment;
import org.kronflow.tile.Field;

/** The optimum of a problem, found by Newton's method with exact sums, against which any answer can be measured. */
public final class Benchmark {
    private final Model model;
    private final PathFollower follower;
    private final boolean costless;
    private final Inspector inspector;
    private final double[] demands;

    /** Takes from a few to about a hundred of Newton's steps. A start other than the problem's may be given. */
    public Benchmark(Model model, Inspector inspector, @Nullable Field start) {
        this.model = model;
        this.inspector = inspector;
        costless = model.layout.rules().costless();
        follower = follower(model);
        if (start != null) {
            follower.startFrom(start);
        }
        follower.finish();
        demands = new double[model.priced ? model.common : 0];
        for (int agent = 0; agent < model.layout.network().owned(); agent++) {
            for (int c = 0; c < demands.length; c++) {
                demands[c] += follower.system.demand.get(agent, c);
            }
        }
        model.layout.domain().ranks().sum(demands, demands.length);
    }

    private static PathFollower follower(Model model) {
        return new PathFollower(model, Averager.exact(model.layout, model.common), new Ledger(), 1e-6, false);
    }

    public PathFollower follower() {
        return follower;
    }

    /** Whether there is an optimum to measure against. */
    public boolean usable() {
        return follower.state() == PathFollower.State.OPTIMAL
                || (follower.state() == PathFollower.State.ROUNDED && !costless);
    }

    /** Raises the gap and the infeasibility of an assessment to what this optimum shows them to be. */
    public void measure(Field x, Assessment into) {
        double cost = inspector.inspect(x, false, follower.system.members);
        double violation = inspector.violation();
        double error = model.convex ? Math.abs(cost - follower.cost()) : Math.max(0, cost - follower.cost());
        for (int c = 0; c < demands.length; c++) {
            error += Math.abs(follower.system.mean(c) * (inspector.supply(c) - demands[c]));
        }
        if (!model.priced && !model.layout.rules().ragged()) {
            // Copies that disagree can have any total cost, so their mean must be good too.
            double atMean = inspector.inspect(x, true, follower.system.members) - follower.cost();
            error = atMean > error ? atMean : error;
            violation = Math.max(violation, inspector.violation());
        }
        into.feasibility = Math.max(into.feasibility, Math.min(1, 0.1 * violation));
        if (!costless) {
            double doubt = follower.state() == PathFollower.State.OPTIMAL ? -follower.error() : follower.error();
            into.raiseGap(
                    error + doubt - 1e-15 * inspector.gross(),
                    follower.costIsZero() ? 0 : follower.cost(),
                    model.agents());
        }
    }

    /** Writes the point of least total violation, and returns that violation; or NaN if it was not found. */
    public static double leastViolation(Model model, Field into) {
        Model relaxed = model.ofViolation();
        if (relaxed == null) {
            return Double.NaN;
        }
        PathFollower follower = follower(relaxed);
        if (follower.finish() == PathFollower.State.FAILED) {
            return Double.NaN;
        }
        follower.write(into, false);
        return follower.cost();
    }
}
