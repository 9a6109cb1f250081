package org.kronflow.method;

import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.kronflow.algorithm.Assumption;
import org.kronflow.network.Network;
import org.kronflow.tile.Field;
import org.kronflow.util.Text;

/** Each agent's strong convexity modulus delta, and its dual step gamma, which depends on its neighbourhood alone. */
final class DualSteps {
    private final Field moduli;
    private final Field gammas;

    DualSteps(Setup setup, boolean asynchronous) {
        Network network = setup.network;
        double[] given = setup.parameters.has("delta") ? setup.parameters.list("delta", setup.agents(), 0) : null;
        moduli = network.shared(network.field(
                i -> given == null ? setup.traits.modulus(i) : given[given.length == 1 ? 0 : network.id(i)]));
        double lacking = setup.domain.maxOverRanks(IntStream.range(0, network.owned())
                .filter(i -> !(modulus(i) > 0))
                .map(network::id)
                .max()
                .orElse(-1));
        setup.require(
                lacking < 0,
                "needs a positive strong convexity modulus, and "
                        + (given == null ? "none follows from the cost of agent " : "has none for agent ")
                        + (long) lacking
                        + "; give it with --param delta=VALUE (one value, or one per agent), or use auto");
        setup.theory.add(
                "strongly convex costs",
                given == null ? Assumption.Verdict.HOLDS : Assumption.Verdict.UNKNOWN,
                (given == null ? "derived" : "given") + " delta " + range(setup, moduli));
        Field degrees = network.shared(network.field(network::degree));
        Field inverseXi = network.field(i -> 1
                / Math.sqrt(2
                                * neighbours(network, i)
                                        .mapToDouble(j -> Math.pow(1 / modulus(i) + 1 / modulus(j), 2))
                                        .sum()
                        + (network.degree(i) == 0 ? 1 : 0)));
        Field theorem = network.field(i -> inverseXi.get(i, 0) / (asynchronous ? 1 : setup.agents()));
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
        if (setup.parameters.is("gamma", "theorem")) {
            gammas = theorem;
        } else if (setup.parameters.has("gamma") || setup.parameters.has("step")) {
            gammas = setup.domain.constant(setup.parameter(setup.parameters.has("gamma") ? "gamma" : "step", 0));
        } else {
            gammas = safe;
        }
        boolean within = setup.domain.maxOverRanks(
                        IntStream.range(0, network.owned())
                                        .allMatch(i -> gamma(i) <= Math.max(safe.get(i, 0), theorem.get(i, 0)))
                                ? 0
                                : 1)
                == 0;
        setup.theory.assume(
                "safe dual steps",
                within,
                "gamma " + range(setup, gammas) + "; 1/xi " + range(setup, inverseXi)
                        + (asynchronous
                                ? ""
                                : "; the theorem's 1/(N xi) " + range(setup, theorem) + "; the neighbourhood bound "
                                        + range(setup, safe)));
        setup.theory.suggestions.put("gamma", "each agent's own, " + range(setup, safe));
    }

    private static IntStream neighbours(Network network, int agent) {
        return IntStream.range(network.start(agent), network.start(agent + 1)).map(network::neighbour);
    }

    private static String range(Setup setup, Field field) {
        DoubleSummaryStatistics values = IntStream.range(0, setup.network.owned())
                .mapToDouble(i -> field.get(i, 0))
                .summaryStatistics();
        return "from " + Text.number(-setup.domain.maxOverRanks(-values.getMin()), 3) + " to "
                + Text.number(setup.domain.maxOverRanks(values.getMax()), 3);
    }

    double modulus(int agent) {
        return moduli.get(agent, 0);
    }

    double gamma(int agent) {
        return gammas.get(agent, 0);
    }
}
