package org.kronflow.method;

import org.kronflow.algorithm.Assumption;
import org.kronflow.layout.Assessment;
import org.kronflow.network.Channels;
import org.kronflow.network.Laplacian;
import org.kronflow.parallel.Lanczos;
import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.util.Text;

/** The conditions for the stability and the synchronisation of coupled minimizers. */
final class CoupledTheory {
    private CoupledTheory() {}

    static void check(Setup setup, GlobalResiduals residuals, Laplacian penalty, double drive) {
        Theory theory = setup.theory;
        if (!theory.thorough) {
            return;
        }
        theory.smooth().connected();
        residuals.assess(new Assessment());
        double least = residuals.stability();
        double modulus = setup.traits.modulus();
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
                        : setup.traits.exactModulus() ? Assumption.Verdict.FAILS : Assumption.Verdict.UNKNOWN,
                "needs (eta/q) omega > 1, and " + Text.number(drive * modulus) + " can be shown");
        double largest = largestOfR(setup, penalty);
        double rounding = 1e-8 * (1 + penalty.largestEigenvalue(50));
        theory.assume(
                "Theorem 4 with V = 1, P = 1, Q = I - 11'/q: R <= 0",
                largest <= rounding,
                "largest eigenvalue of (R + R')/2 is " + Text.number(Math.abs(largest) <= rounding ? 0 : largest));
    }

    /** Since L Q = L, R = -L (Gamma + I). */
    private static double largestOfR(Setup setup, Laplacian penalty) {
        Link chain = setup.channels.probe(1, Channels.Weighting.GIVEN);
        Link gamma = penalty.link(1);
        Field plain = setup.domain.field(1);
        Field weighted = setup.domain.field(1);
        Field other = setup.domain.scratch(1);
        return new Lanczos(setup.domain, 1, setup.network::id, 2000).largest((out, v) -> {
            chain.send(v);
            gamma.send(v);
            setup.sweep(tile -> {
                chain.laplacian(tile, plain);
                gamma.laplacian(tile, weighted);
            });
            chain.send(weighted);
            gamma.send(plain);
            setup.sweep(tile -> {
                chain.laplacian(tile, out);
                gamma.laplacian(tile, other);
                tile.combine(out, -0.5, out, -0.5, other, -1, plain);
            });
        });
    }
}
