package org.kronflow.method;

import java.util.List;
import org.kronflow.Text;
import org.kronflow.algorithm.Equations;
import org.kronflow.problem.Family;
import org.kronflow.run.Mixing;
import org.kronflow.run.Recipe;

/** The built-in methods that are a synchronous round. Most are in primal-dual form, so that their prices can be judged. */
final class Iterations {
    static final List<Recipe> ALL = List.of(
            dgd(),
            gradientTracking(),
            extra(),
            nids(),
            admm(),
            subgradientPush(),
            pushDiging(),
            average(),
            pushSum(),
            dualSubgradient(),
            trackingAdmm(),
            dualAdmm(),
            gossip());

    /** Dual ascent on the agreement of the copies. */
    static final Recipe DUAL_SPLIT = Recipe.of(Equations.method("dual-split", Family.PARTITIONED)
                    .parameter("delta", "modulus")
                    .parameter("gamma", "dualstep")
                    .state("copies", "start")
                    .state("prices", "0")
                    .with(Equations.Part.EDGES, "theta", "0")
                    .round(
                            "prices = -edgesum(theta - latest(theta))",
                            "copies = argmin(prices, delta)",
                            "theta = theta + gamma * (copies - latest(copies))")
                    .answer("copies")
                    .multipliers("prices"))
            .assuming(assembly -> {
                assembly.requireFixedUndirected();
                assembly.theory.connected().convex();
            })
            .builtIn();

    private Iterations() {}

    private static Equations agreement(String name) {
        return Equations.method(name, Family.CONSENSUS, Family.FEASIBILITY);
    }

    private static Equations withPrices(Equations method) {
        return method.state("x", "start").state("prices", "0").answer("x").multipliers("prices");
    }

    private static Recipe dgd() {
        return Recipe.of(withPrices(agreement("dgd"))
                        .parameter("step", "0.5 * margin / smoothness")
                        .parameter("decay", "0")
                        .round(
                                "now = step / k^decay",
                                "mixed = W(x)",
                                "prices = -(x - mixed) / now",
                                "x = proxrest(mixed - now * smoothgrad(x), now)"))
                .assuming(assembly -> {
                    double decay = assembly.parameters.list("decay", 1, 0)[0];
                    Mixing.assumeDoublyStochastic(assembly)
                            .assume(
                                    "diminishing step",
                                    decay > 0 && decay <= 1,
                                    decay == 0
                                            ? "a constant step leaves a bias of its own order; set decay"
                                            : "decay = " + Text.number(decay));
                })
                .builtIn();
    }

    /** The tracker y is the gradient less the prices, so a round takes one gradient and keeps none. */
    private static Recipe gradientTracking() {
        return Recipe.of(withPrices(Equations.method("gradient-tracking", Family.CONSENSUS))
                        .parameter("step", "0.4 * margin^2 / smoothness")
                        .round(
                                "y = smoothgrad(x) - prices",
                                "x = proxrest(W(x) - step * y, step)",
                                "prices = prices + (y - W(y))")
                        .with(Equations.Part.WATCH, "", "where(directed + changing, smoothgrad(x) - prices, 0)"))
                .assuming(assembly ->
                        Mixing.assumeDoublyStochastic(assembly).smooth().unconstrained())
                .builtIn();
    }

    private static Recipe extra() {
        return Recipe.of(withPrices(agreement("extra"))
                        .parameter("step", "0.9 * margin / smoothness")
                        .round(
                                "apart = x - W(x)",
                                "x = proxrest(x - apart - step * (smoothgrad(x) - prices), step)",
                                "prices = prices - 0.5 / step * apart"))
                .assuming(assembly -> Mixing.assumeDoublyStochastic(assembly).fixed())
                .builtIn();
    }

    private static Recipe nids() {
        return Recipe.of(withPrices(agreement("nids"))
                        .parameter("step", "1 / smoothness")
                        .state("removed", "0")
                        .round(
                                "z = x - step * (smoothgrad(x) - prices) - removed",
                                "apart = z - W(z)",
                                "prices = prices - 0.5 / step * apart",
                                "target = z - 0.5 * apart + removed",
                                "x = proxrest(target, step)",
                                "removed = target - x"))
                .assuming(assembly -> Mixing.assumeDoublyStochastic(assembly).fixed())
                .builtIn();
    }

    /**
     * Relaxed, on the edges. A lost message leaves z as it is, which does no harm. Where none is lost, two sums of z serve for all
     * of an agent's edges: what it holds, and what its neighbours hold for it.
     */
    private static Recipe admm() {
        return Recipe.of(withPrices(agreement("admm"))
                        .parameter(
                                "rho",
                                "2 * where(curvature > 0, sqrt(curvature * max(convexity, curvature / 100)), scale) / max(1, meandegree)")
                        .parameter("alpha", "0.8")
                        .state("held", "where(perfect, rho * degree * x, 0)")
                        .state("owed", "where(perfect, rho * ((1 + degree) * R(x) - x), 0)")
                        .with(Equations.Part.EDGES, "z", "rho * x")
                        .round(
                                "reach = 1 / (rho * max(1, degree))",
                                "v = where(shared * degree, reach * where(perfect, held, edgesum(z)), x)",
                                "x = prox(v, reach)",
                                "prices = (v - x) / reach",
                                "z = where(perfect, z, z + alpha * (hear(2 * rho * x - z, z) - z))",
                                "both = held + owed",
                                "held = where(perfect, held + alpha * (2 * rho * ((1 + degree) * R(x) - x) - both), held)",
                                "owed = where(perfect, owed + alpha * (2 * rho * degree * x - both), owed)"))
                .assuming(assembly -> {
                    assembly.requireFixedUndirected();

                    double alpha = assembly.parameters.positive("alpha", 0.8);
                    assembly.theory
                            .connected()
                            .convex()
                            .assume("alpha < 1", alpha < 1, "alpha = " + Text.number(alpha));
                })
                .builtIn();
    }

    private static Recipe subgradientPush() {
        return Recipe.of(Equations.method("subgradient-push", Family.CONSENSUS)
                        .parameter("step", "0.5 / smoothness")
                        .parameter("decay", "0.5")
                        .state("x", "start")
                        .state("mass", "x")
                        .state("weight", "1")
                        .round(
                                "mass = C(mass)",
                                "weight = C(weight)",
                                "x = mass / weight",
                                "mass = mass - step / k^decay * grad(x)")
                        .answer("x"))
                .assuming(assembly -> assembly.theory.connected().convex().unconstrained())
                .builtIn();
    }

    private static Recipe pushDiging() {
        return Recipe.of(withPrices(Equations.method("push-diging", Family.CONSENSUS))
                        .parameter("step", "0.2 / smoothness")
                        .state("mass", "x")
                        .state("weight", "1")
                        .state("y", "0")
                        .round(
                                "y = grad(x) - prices",
                                "mass = C(mass - step * y)",
                                "weight = C(weight)",
                                "x = mass / weight",
                                "prices = prices + y - C(y)")
                        .with(Equations.Part.WATCH, "", "y"))
                .assuming(assembly ->
                        assembly.theory.connected().convex().smooth().unconstrained())
                .builtIn();
    }

    private static Recipe average() {
        return Recipe.of(Equations.method("average", Family.CONSENSUS)
                        .state("x", "value")
                        .round("x = W(x)")
                        .answer("x"))
                .assuming(assembly -> assembly.theory.undirected().connected())
                .builtIn();
    }

    private static Recipe gossip() {
        return Recipe.of(Equations.method("gossip", Family.CONSENSUS)
                        .state("x", "value")
                        .round("x = 0.5 * (x + partner(x))")
                        .answer("x"))
                .assuming(assembly -> {
                    assembly.require(
                            !assembly.topology().directed(),
                            "needs an undirected graph; push-sum runs on a directed one");
                    assembly.theory.connected();
                })
                .builtIn();
    }

    private static Recipe pushSum() {
        return Recipe.of(Equations.method("push-sum", Family.CONSENSUS)
                        .state("x", "value")
                        .state("mass", "x")
                        .state("weight", "1")
                        .round("mass = C(mass)", "weight = C(weight)", "x = mass / weight")
                        .answer("x"))
                .assuming(assembly -> assembly.theory.connected())
                .builtIn();
    }

    /** A prox with a very long step is an argmin that stays put where the cost is flat. A booking is flat, and needs a shorter one. */
    private static Recipe dualSubgradient() {
        return Recipe.of(Equations.method("dual-subgradient", Family.ALLOCATION)
                        .parameter("step", "where(convexity > 0, convexity, scale)")
                        .parameter("decay", "0.5")
                        .parameter("averaged", "0")
                        .state("y", "start")
                        .state("prices", "0")
                        .state("running", "where(averaged, y, 0)")
                        .round(
                                "reach = where(booked, 1e3, 1e9) / where(convexity > 0, convexity, scale)",
                                "prices = W(prices)",
                                "y = prox(y + reach * prices, reach)",
                                "prices = min(max(prices + step / k^decay * (demand - usage(y)), leastprice), mostprice)",
                                "running = where(averaged, running + (y - running) / k, running)")
                        .answer("where(averaged, running, y)")
                        .price("prices"))
                .assuming(assembly -> Mixing.assumeDoublyStochastic(assembly).stronglyConvex("strictly convex costs"))
                .builtIn();
    }

    /** The offset is the tracked excess less the agent's own, so a change of demand is tracked by itself. */
    private static Recipe trackingAdmm() {
        return Recipe.of(Equations.method("tracking-admm", Family.ALLOCATION)
                        .parameter("rho", "0.25 * scale")
                        .state("y", "start")
                        .state("prices", "0")
                        .state("offset", "0")
                        .round(
                                "prices = prices - 0.5 * (prices - W(prices))",
                                "excess = offset + usage(y) - demand",
                                "offset = offset - 0.5 * (excess - W(excess))",
                                "y = prox(where(shared, demand - offset + prices / rho, y), 1 / rho)",
                                "prices = prices - rho * (offset + usage(y) - demand)")
                        .answer("y")
                        .price("prices"))
                .assuming(assembly -> Mixing.assumeDoublyStochastic(assembly).fixed())
                .builtIn();
    }

    /** Relaxed ADMM on the edges, for the price. As in {@link #admm}, a lost message does no harm. */
    private static Recipe dualAdmm() {
        return Recipe.of(Equations.method("dual-admm", Family.ALLOCATION)
                        .parameter("rho", "2 / scale / max(1, meandegree)")
                        .parameter("alpha", "0.8")
                        .state("y", "start")
                        .state("prices", "0")
                        .with(Equations.Part.EDGES, "z", "0")
                        .round(
                                "reach = rho * max(1, degree)",
                                "v = where(shared, demand + where(degree, edgesum(z), reach * prices), y)",
                                "y = prox(v, reach)",
                                "prices = shared * (v - y) / reach",
                                "z = z + alpha * (hear(2 * rho * prices - z, z) - z)")
                        .answer("y")
                        .price("prices"))
                .assuming(assembly -> {
                    assembly.requireFixedUndirected();
                    assembly.theory.connected().convex();
                })
                .builtIn();
    }
}
