package org.kronflow.method;

import java.util.List;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Integrator;
import org.kronflow.problem.Family;
import org.kronflow.run.FlowTheory;
import org.kronflow.run.Recipe;

/** The built-in flows. */
final class Flows {
    static final List<Recipe> ALL = List.of(
            allocation(false), allocation(true), partialConsensus(), feasibility(), saddle(), coupledMinimizers());

    private Flows() {}

    /** The free variant needs no condition on where w starts. */
    private static Recipe allocation(boolean free) {
        return Recipe.of(Equations.method(free ? "allocation-flow-free" : "allocation-flow", Family.ALLOCATION)
                        .parameter("k1", "5")
                        .parameter("k2", free ? "55" : "where(directed, 26, 5)")
                        .parameter("k3", "5")
                        .parameter("w0", "0")
                        .state("x", "start")
                        .state("s", "0")
                        .state("w", "w0")
                        .flow(
                                "y = project(x)",
                                free ? "u = L(w) - y + demand" : "u = w - y + demand",
                                "x' = y - x + s - grad(y)",
                                "s' = k1 * u - k2 * L(s)",
                                "w' = -k3 * L(u)")
                        .answer("y")
                        .price("s"))
                .assuming(_ -> {})
                .withTheory(flow -> AllocationGains.theory(flow, free))
                .builtIn();
    }

    /** The set's last push is remembered, since an implicit subgradient would not know of the set without it. */
    private static Recipe partialConsensus() {
        return Recipe.of(Equations.method("partial-consensus-flow", Family.CONSENSUS)
                        .parameter("delta", "1 + lambdaMax")
                        .state("x", "start")
                        .state("lambda", "0")
                        .state("mu", "0")
                        .with(Equations.Part.MEMORY, "normal", "0")
                        .flow(
                                "apart = L(x)",
                                "held = L(lambda)",
                                "p = max(constraints(x) + mu, 0)",
                                "force = -held - apart - pullback(x, p)",
                                "target = x - implicit(x, force - normal, 2 * delta) + force",
                                "inside = projectset(target)",
                                "normal = target - inside",
                                "x' = 2 * delta * (inside - x)",
                                "lambda' = apart",
                                "mu' = where(conditions, delta * (p - mu), 0)")
                        .answer("x")
                        .multipliers("-held"))
                .assuming(assembly ->
                        assembly.theory.fixed().undirected().connected().convex())
                .withTheory(FlowTheory::partialConsensus)
                .builtIn();
    }

    /** A local force that fades lets these two bear directed and switching graphs. */
    private static Recipe fading(Equations equations) {
        return Recipe.of(equations
                        .with(Equations.Part.CONFINE, "x", "projectset(x)")
                        .answer("x")
                        .multipliers("-apart / b"))
                .assuming(assembly -> assembly.theory.balanced().connected().convex())
                .withTheory(FlowTheory::diminishing)
                .builtIn();
    }

    private static Recipe feasibility() {
        return fading(Equations.method("feasibility-flow", Family.FEASIBILITY)
                .parameter("a0", "0.9")
                .parameter("b0", "5")
                .state("x", "start")
                .flow("b = gain(a0 / (t + b0))", "apart = L(x)", "x' = -apart - b * violationgrad(x)"));
    }

    private static Recipe saddle() {
        return fading(Equations.method("saddle-flow", Family.CONSENSUS)
                .parameter("a0", "1.3")
                .parameter("b0", "0.125")
                .parameter("zmax", "50")
                .state("x", "start")
                .state("z", "0")
                .flow(
                        "b = gain(a0 / (t + b0))",
                        "apart = L(x)",
                        "weights = min(max(z, 0), zmax)",
                        "rise = b * constraints(x)",
                        "x' = -(apart + b * pullback(x, weights)) - b * grad(x)",
                        "z' = where(conditions, where(rise < 0, where(z <= 0, 0, rise), where(z >= zmax, 0, rise)), 0)")
                .with(Equations.Part.CONFINE, "z", "min(max(z, 0), zmax)"));
    }

    /** Copies on a chain, of which the last also answers for the equalities. */
    private static Recipe coupledMinimizers() {
        return Recipe.of(Equations.method("coupled-minimizers", Family.GLOBAL)
                        .integrator(Integrator.RKC)
                        .parameter("eta", "40")
                        .parameter("gamma", "100")
                        .state("z", "start")
                        .state("m", "0")
                        .state("nu", "0")
                        .flow(
                                "h = where(id == agents - 1, constraints(z), 0)",
                                "m' = L(z)",
                                "z' = -weighted(z, gamma) - m - pullback(z, gamma * h + nu) - eta / agents * grad(z)",
                                "nu' = where(conditions, h, 0)")
                        .answer("z")
                        .multipliers("agents / eta * nu"))
                .assuming(CoupledTheory::demand)
                .withTheory(CoupledTheory::of)
                .builtIn();
    }
}
