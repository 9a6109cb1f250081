package org.kronflow.method;

import java.util.stream.IntStream;
import org.kronflow.Text;
import org.kronflow.graph.Spectrum;
import org.kronflow.kernel.Dense;
import org.kronflow.run.Assembly;
import org.kronflow.run.FlowTheory;
import org.kronflow.run.Theory;

/** The gains of the allocation flows, with what their theorems ask of them and the step that they allow. */
record AllocationGains(double k1, double k2, double k3, double modulus) {
    static FlowTheory theory(FlowTheory.Subject flow, boolean free) {
        AllocationGains gains = new AllocationGains(
                flow.parameter("k1"),
                flow.parameter("k2"),
                flow.parameter("k3"),
                flow.assembly().traits.modulus());
        gains.check(flow.assembly(), free);
        checkStart(flow.assembly(), free);
        return _ -> gains.stableStep(
                flow.spectralBound(), free, flow.explicitCurvature().getAsDouble());
    }

    private void check(Assembly assembly, boolean free) {
        boolean directed = assembly.topology().directed();
        Theory theory = assembly.theory.fixed().connected().convex();
        if (free) {
            theory.undirected();
        } else {
            theory.balanced();
        }
        theory.stronglyConvex(free || directed ? "strongly convex costs" : "strictly convex costs");
        Spectrum spectrum = free || directed ? theory.spectrum() : null;
        if (spectrum != null && spectrum.lambda2() > 0) {
            checkBounds(theory, spectrum, free);
        }
        if (!free && !directed) {
            theory.suggestions.put("gains", "any positive values");
        }
    }

    private void checkBounds(Theory theory, Spectrum spectrum, boolean free) {
        double lambda2 = spectrum.lambda2();
        double squaredNorm = spectrum.norm() * spectrum.norm();
        double leastK1 = squaredNorm / (lambda2 * modulus) / (free ? lambda2 : 1);
        double k2PerSquare = (free ? squaredNorm / lambda2 : 1) / (lambda2 * lambda2);
        String figures = "lambda2 = " + Text.number(lambda2) + ", |L| = " + Text.number(spectrum.norm()) + ", omega = "
                + Text.number(modulus);
        theory.exceeds("k1", k1, free ? "|L|^2 / (lambda2^2 omega)" : "|L|^2 / (lambda2 omega)", leastK1, figures);
        theory.exceeds("k2", k2, free ? "k1^2 |L|^2 / lambda2^3" : "k1^2 / lambda2^2", k1 * k1 * k2PerSquare, figures);
        if (Double.isFinite(leastK1)) {
            double safeK1 = 1.05 * leastK1;
            theory.suggestions.put("k1", safeK1);
            theory.suggestions.put("k2", 1.05 * safeK1 * safeK1 * k2PerSquare);
            theory.suggestions.put("k3", k3);
        }
    }

    /** w(0): one value for all, one per agent, or one per agent and resource. */
    private static void checkStart(Assembly assembly, boolean free) {
        int n = assembly.layout.width();
        boolean perAgent = assembly.parameters.given("w0", false).length == assembly.agents();
        double[] given = assembly.parameters.list("w0", (long) assembly.agents() * (perAgent ? 1 : n), 0);
        int resources = given.length == 1 || perAgent ? 1 : n;
        double worst = IntStream.range(0, resources)
                .mapToDouble(c -> Math.abs(IntStream.range(0, given.length / resources)
                        .mapToDouble(k -> given[k * resources + c])
                        .sum()))
                .max()
                .orElseThrow();
        if (!free) {
            assembly.theory.assume(
                    "w starts with sum zero",
                    worst <= 1e-12 * Dense.maxAbs(given, 0, given.length),
                    "the sum is " + Text.number(given.length == 1 ? worst * assembly.agents() : worst));
        }
    }

    /** Diffusion and curvature bound the step, and so does the swing between x and s, which only curvature damps. */
    private double stableStep(double spectral, boolean free, double curvature) {
        double fastest = Math.max(Math.max(k2 * spectral, k3 * spectral * (free ? spectral : 1)), 1 + curvature);
        double swing = modulus > 0 ? Math.min(modulus / (2 * k1), 0.5 / Math.sqrt(k1)) : 0.02 / Math.sqrt(k1);
        return Math.min(1 / fastest, swing);
    }
}
