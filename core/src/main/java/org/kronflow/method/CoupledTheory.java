package org.kronflow.method;

import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.function.DoubleSupplier;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.algorithm.Assumption;
import org.kronflow.layout.Assessment;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Channels;
import org.kronflow.network.Laplacian;
import org.kronflow.network.Network;
import org.kronflow.parallel.Lanczos;
import org.kronflow.run.Assembly;
import org.kronflow.run.FlowTheory;
import org.kronflow.run.Outputs;
import org.kronflow.run.Theory;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;

/** The conditions for the stability and the synchronisation of coupled minimizers. */
final class CoupledTheory {
    private CoupledTheory() {}

    static void demand(Assembly assembly) {
        assembly.require(
                assembly.traits.smoothCosts() && assembly.traits.smoothConditions(),
                "needs a smooth cost and smooth equalities, with no abs, max or norm");
        assembly.require(!assembly.settings.impaired(), "runs on one machine's copies, not on an imperfect network");
        gammas(assembly);
    }

    /** One for all, or one for each link of the chain and perhaps one more for the equalities. */
    private static double[] gammas(Assembly assembly) {
        int q = assembly.agents();
        boolean oneMore = assembly.layout.conditions() > 0 && assembly.parameters.given("gamma", false).length == q;
        double[] gammas = assembly.parameters.list("gamma", oneMore ? q : q - 1, 100);
        if (Arrays.stream(gammas).anyMatch(gamma -> gamma <= 0)) {
            throw new InputException("parameter gamma must be positive");
        }
        return gammas;
    }

    static FlowTheory of(FlowTheory.Subject flow) {
        Assembly assembly = flow.assembly();
        Network network = assembly.network;
        double[] gammas = gammas(assembly);
        double drive = flow.parameter("eta") / assembly.agents();
        Laplacian penalty = new Laplacian(
                network,
                ArcWeights.unit(network)
                        .scaledByLowerEnd(
                                network,
                                network.shared(
                                        network.field(i -> gammas[Math.min(gammas.length - 1, network.id(i))]))));
        flow.outputs().global().couple(drive, penalty);
        check(assembly, flow.outputs(), penalty, drive);
        DoubleSupplier conditions = flow.conditions(flow.machine().state("nu"), gammas[gammas.length - 1]);
        DoubleSummaryStatistics range = Arrays.stream(gammas).summaryStatistics();
        return _ -> Math.min(
                1
                        / (4 * range.getMax()
                                + 2
                                + drive * flow.explicitCurvature().getAsDouble()
                                + conditions.getAsDouble()),
                range.getMin() / 2);
    }

    private static void check(Assembly assembly, Outputs outputs, Laplacian penalty, double drive) {
        Theory theory = assembly.theory;
        if (!theory.thorough) {
            return;
        }
        theory.smooth().connected();
        outputs.assess(new Assessment());
        double least = outputs.global().stability();
        double modulus = assembly.traits.modulus();
        theory.assume(
                "Theorem 1 at the starts: (eta/q) Hessian + Gamma is positive definite",
                least > 0,
                "least eigenvalue " + Text.number(least)
                        + "; solve reports it at the equilibrium, where the theorem applies");
        theory.add(
                "Theorems 3 and 5: it is so everywhere",
                modulus > 0
                        ? Assumption.Verdict.HOLDS
                        : least > 0 ? Assumption.Verdict.UNKNOWN : Assumption.Verdict.FAILS,
                modulus > 0
                        ? "the cost is strongly convex, with modulus " + Text.number(modulus)
                        : "the cost is not shown to be strongly convex");
        theory.add(
                "Theorem 4 with P = 1: z - (eta/q) dU(z) is uniformly decreasing",
                drive * modulus > 1
                        ? Assumption.Verdict.HOLDS
                        : assembly.traits.exactModulus() ? Assumption.Verdict.FAILS : Assumption.Verdict.UNKNOWN,
                "needs (eta/q) omega > 1, and " + Text.number(drive * modulus) + " can be shown");
        double largest = largestOfR(assembly, penalty);
        double rounding = 1e-8 * (1 + penalty.largestEigenvalue(50));
        theory.assume(
                "Theorem 4 with V = 1, P = 1, Q = I - 11'/q: R <= 0",
                largest <= rounding,
                "largest eigenvalue of (R + R')/2 is " + Text.number(Math.abs(largest) <= rounding ? 0 : largest));
    }

    /** Since L Q = L, R = -L (Gamma + I). */
    private static double largestOfR(Assembly assembly, Laplacian penalty) {
        Link chain = assembly.channels.probe(1, Channels.Weighting.GIVEN);
        Link gamma = penalty.link(1);
        Field plain = assembly.domain.field(1);
        Field weighted = assembly.domain.field(1);
        Field other = assembly.domain.scratch(1);
        return new Lanczos(assembly.domain, 1, assembly.network::id, 2000).largest((out, v) -> {
            chain.send(v);
            gamma.send(v);
            assembly.domain.sweep(tile -> {
                chain.laplacian(tile, plain);
                gamma.laplacian(tile, weighted);
            });
            chain.send(weighted);
            gamma.send(plain);
            assembly.domain.sweep(tile -> {
                chain.laplacian(tile, out);
                gamma.laplacian(tile, other);
                tile.combine(out, -0.5, out, -0.5, other, -1, plain);
            });
        });
    }
}
