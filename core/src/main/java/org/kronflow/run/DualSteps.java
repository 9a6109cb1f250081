package org.kronflow.run;

import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.kronflow.Text;
import org.kronflow.algorithm.Assumption;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;

/** Each agent's strong convexity modulus delta, and its dual step gamma, which depends on its neighbourhood alone. */
public final class DualSteps {
    public final Field moduli;
    public final Field gammas;

    public DualSteps(Assembly assembly, boolean asynchronous) {
        Network network = assembly.network;
        double[] given =
                assembly.parameters.has("delta") ? assembly.parameters.list("delta", assembly.agents(), 0) : null;
        moduli = network.shared(network.field(
                i -> given == null ? assembly.traits.modulus(i) : given[given.length == 1 ? 0 : network.id(i)]));
        double lacking = assembly.domain.maxOverRanks(IntStream.range(0, network.owned())
                .filter(i -> !(modulus(i) > 0))
                .map(network::id)
                .max()
                .orElse(-1));
        assembly.require(
                lacking < 0,
                "needs a positive strong convexity modulus, and "
                        + (given == null ? "none follows from the cost of agent " : "has none for agent ")
                        + (long) lacking
                        + "; give it with --param delta=VALUE (one value, or one per agent), or use auto");
        assembly.theory.add(
                "strongly convex costs",
                given == null ? Assumption.Verdict.HOLDS : Assumption.Verdict.UNKNOWN,
                (given == null ? "derived" : "given") + " delta " + range(assembly, moduli));
        Field degrees = network.shared(network.field(network::degree));
        Field inverseXi = network.field(i -> 1
                / Math.sqrt(2
                                * neighbours(network, i)
                                        .mapToDouble(j -> Math.pow(1 / modulus(i) + 1 / modulus(j), 2))
                                        .sum()
                        + (network.degree(i) == 0 ? 1 : 0)));
        Field theorem = network.field(i -> inverseXi.get(i, 0) / (asynchronous ? 1 : assembly.agents()));
        // Gershgorin's bound on the dual Hessian's rows for an edge, which its two ends' steps share.
        Field safe = asynchronous
                ? theorem
                : network.field(i -> 0.95
                        / neighbours(network, i)
                                .mapToDouble(j -> Math.max(
                                        degrees.get(i, 0) / modulus(i) + 1 / modulus(j),
                                        degrees.get(j, 0) / modulus(j) + 1 / modulus(i)))
                                .max()
                                .orElse(1));
        if (assembly.parameters.is("gamma", "theorem")) {
            gammas = theorem;
        } else if (assembly.parameters.has("gamma") || assembly.parameters.has("step")) {
            gammas = assembly.domain.constant(
                    assembly.parameters.positive(assembly.parameters.has("gamma") ? "gamma" : "step", 0));
        } else {
            gammas = safe;
        }
        boolean within = assembly.domain.maxOverRanks(
                        IntStream.range(0, network.owned())
                                        .allMatch(i -> gamma(i) <= Math.max(safe.get(i, 0), theorem.get(i, 0)))
                                ? 0
                                : 1)
                == 0;
        assembly.theory.assume(
                "safe dual steps",
                within,
                "gamma " + range(assembly, gammas) + "; 1/xi " + range(assembly, inverseXi)
                        + (asynchronous
                                ? ""
                                : "; the theorem's 1/(N xi) " + range(assembly, theorem) + "; the neighbourhood bound "
                                        + range(assembly, safe)));
        assembly.theory.suggestions.put("gamma", "each agent's own, " + range(assembly, safe));
    }

    private static IntStream neighbours(Network network, int agent) {
        return IntStream.range(network.start(agent), network.start(agent + 1)).map(network::neighbour);
    }

    private static String range(Assembly assembly, Field field) {
        DoubleSummaryStatistics values = IntStream.range(0, assembly.network.owned())
                .mapToDouble(i -> field.get(i, 0))
                .summaryStatistics();
        return "from " + Text.number(-assembly.domain.maxOverRanks(-values.getMin()), 3) + " to "
                + Text.number(assembly.domain.maxOverRanks(values.getMax()), 3);
    }

    public double modulus(int agent) {
        return moduli.get(agent, 0);
    }

    public double gamma(int agent) {
        return gammas.get(agent, 0);
    }
}
