package org.kronflow.prox;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.kronflow.kernel.Dense;

/** Projects one agent's point onto its region: a polytope, perhaps cut by a Euclidean ball. */
final class AgentSet {
    private final Region region;
    private final int n;
    private final Polytope polytope;
    private final double[] blend;

    AgentSet(Region region, BooleanSupplier overdue) {
        this.region = region;
        n = region.dimension();
        polytope = new Polytope(region, overdue);
        blend = new double[n];
    }

    boolean isEmpty(int agent) {
        Region.Round ball = region.ball();
        Region.Round l1Ball = region.l1Ball();
        if ((ball != null && ball.radius().get(agent, 0) < 0)
                || (l1Ball != null && l1Ball.radius().get(agent, 0) < 0)) {
            return true;
        }
        double[] nearest = new double[n];
        polytope.load(agent);
        Arrays.setAll(blend, k -> ball == null ? 0 : ball.centre().get(agent, k));
        return !polytope.project(nearest, blend)
                || (ball != null
                        && overshoot(ball, agent, nearest)
                                > 1e-12 * (ball.radius().get(agent, 0) + Dense.maxAbs(nearest, 0, n)));
    }

    /** With a ball, the answer is the polytope's projection of some point between x and the centre. */
    void project(int agent, double[] out, double[] x) {
        polytope.load(agent);
        polytope.project(out, x);
        Region.Round ball = region.ball();
        if (ball == null) {
            return;
        }
        double outside = overshoot(ball, agent, out);
        if (!(outside > 0)) {
            return;
        }
        double near = 0;
        double far = 1;
        double inside = at(ball, agent, out, x, near);
        double precision = 1e-15 * ball.radius().get(agent, 0);
        for (int pass = 0; pass < 200 && inside < 0 && far - near > 1e-16 * far; pass++) {
            double share = pass % 3 == 2 ? 0.5 * (near + far) : near + (far - near) * inside / (inside - outside);
            double excess = at(ball, agent, out, x, share);
            if (Math.abs(excess) <= precision) {
                return;
            }
            if (excess > 0) {
                far = share;
                outside = excess;
            } else {
                near = share;
                inside = excess;
            }
        }
    }

    private double at(Region.Round ball, int agent, double[] out, double[] x, double share) {
        for (int k = 0; k < n; k++) {
            blend[k] =
                    ball.centre().get(agent, k) + share * (x[k] - ball.centre().get(agent, k));
        }
        polytope.project(out, blend);
        return overshoot(ball, agent, out);
    }

    private double overshoot(Region.Round ball, int agent, double[] point) {
        double squares = 0;
        for (int k = 0; k < n; k++) {
            double offset = point[k] - ball.centre().get(agent, k);
            squares += offset * offset;
        }
        return Math.sqrt(squares) - ball.radius().get(agent, 0);
    }
}
