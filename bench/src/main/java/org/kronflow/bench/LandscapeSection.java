package org.kronflow.bench;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.kronflow.Hashing;
import org.kronflow.output.Grid;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.kronflow.solve.Status;

/** How often coupled minimizers find the global minimum, beside the best of independent descents from the same starts. */
final class LandscapeSection {
    private static final int DRAWS = 20;
    private static final int COPIES = 10;
    private static final long MOST_GRADIENTS = 1_000_000;

    private record Landscape(
            String name, String cost, int dimension, double minimum, Function<Random, double[]> starts) {}

    private record Outcome(boolean agreed, boolean coupledFound, long descentsFound, long gradients) {}

    private LandscapeSection() {}

    static void measure(Markdown out) {
        out.table(
                "Cost",
                "gamma",
                "Copies agreed",
                "Coupled found it",
                "Best descent found it",
                "Share of single descents",
                "Median gradients");
        for (Landscape landscape : List.of(
                new Landscape(
                        "double well",
                        "x^4 - 16*x^2 + 5*x + 100",
                        1,
                        21.667668592,
                        random -> IntStream.range(0, COPIES)
                                .mapToDouble(copy -> copy < 8 ? random.nextDouble(0, 3) : random.nextDouble(-1, 0))
                                .toArray()),
                new Landscape(
                        "Rastrigin, n = 2",
                        "sum(x^2 + 10 - 10*cos(2*pi*x))",
                        2,
                        0,
                        random -> random.doubles(2 * COPIES, -5.12, 5.12).toArray()),
                new Landscape("Lennard-Jones, 6 atoms", lennardJones(6), 18, -12.712062, LandscapeSection::clusters))) {
            for (double gamma : new double[] {100, 200, 2000}) {
                row(out, landscape, gamma);
            }
        }
    }

    private static String lennardJones(int atoms) {
        IntFunction<String> atom = k -> "x[" + 3 * k + ":" + (3 * k + 3) + "]";
        return IntStream.range(0, atoms)
                .boxed()
                .flatMap(i -> IntStream.range(0, i)
                        .mapToObj(j -> "(sumsq(" + atom.apply(i) + " - " + atom.apply(j) + ")^-3 - 1)^2 - 1"))
                .collect(Collectors.joining(" + "));
    }

    /** Atoms in a cube of side 2, no two closer than 0.85 of the bond length. */
    private static double[] clusters(Random random) {
        double[] all = new double[18 * COPIES];
        for (int at = 0; at < all.length; ) {
            int here = at;
            for (int k = 0; k < 3; k++) {
                all[here + k] = random.nextDouble(-1, 1);
            }
            boolean clear = IntStream.iterate(here - here % 18, other -> other < here, other -> other + 3)
                    .allMatch(other -> IntStream.range(0, 3)
                                    .mapToDouble(k -> Math.pow(all[here + k] - all[other + k], 2))
                                    .sum()
                            > 0.85 * 0.85);
            at += clear ? 3 : 0;
        }
        return all;
    }

    private static void row(Markdown out, Landscape landscape, double gamma) {
        // Nothing here is timed, so the draws may share the cores.
        List<Outcome> outcomes = IntStream.range(0, DRAWS)
                .parallel()
                .mapToObj(draw -> contest(landscape, gamma, landscape.starts.apply(new Random(Hashing.mix(1, draw)))))
                .toList();
        Function<Predicate<Outcome>, String> count =
                test -> outcomes.stream().filter(test).count() + " of " + DRAWS;
        out.row(
                landscape.name,
                gamma,
                count.apply(Outcome::agreed),
                count.apply(Outcome::coupledFound),
                count.apply(outcome -> outcome.descentsFound > 0),
                Math.round(100.0
                                * outcomes.stream()
                                        .mapToLong(Outcome::descentsFound)
                                        .sum()
                                / (DRAWS * COPIES)) + "%",
                Math.rint(Grid.Spread.of(outcomes.stream()
                                .mapToDouble(Outcome::gradients)
                                .toArray())
                        .median()));
    }

    private static Outcome contest(Landscape landscape, double gamma, double[] starts) {
        Options options = Options.defaults().withThreads(1).withTolerance(1e-5);
        Result together = follow(problem(landscape, starts), options.withParameter("gamma", gamma), MOST_GRADIENTS);
        long gradients = together.gradientEvaluations();
        int n = landscape.dimension;
        long descentsFound = IntStream.range(0, COPIES)
                .mapToObj(copy -> problem(landscape, Arrays.copyOfRange(starts, copy * n, (copy + 1) * n)))
                .filter(alone -> found(landscape, follow(alone, options, gradients / COPIES)))
                .count();
        return new Outcome(
                Objects.equals(together.details().get("agree"), true),
                found(landscape, together),
                descentsFound,
                gradients);
    }

    /** Follows the flow, which for one copy alone is the gradient flow, until it settles or has used its gradients. */
    private static Result follow(Problem problem, Options options, long budget) {
        try (Solver solver = new Solver(problem, options)) {
            Result result = solver.result();
            while (result.status() == Status.LIMIT && result.gradientEvaluations() < budget) {
                solver.step(1 + result.steps() / 50);
                result = solver.result();
            }
            return result;
        }
    }

    private static Problem problem(Landscape landscape, double[] starts) {
        return Problem.global(Group.of(starts.length / landscape.dimension)
                .dimension(landscape.dimension)
                .cost(landscape.cost)
                .start(Value.perAgentVectors(starts, landscape.dimension))
                .build());
    }

    private static boolean found(Landscape landscape, Result result) {
        return result.objective() <= landscape.minimum + 1e-3;
    }
}
