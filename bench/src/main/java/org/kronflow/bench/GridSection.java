package org.kronflow.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.kronflow.graph.Spectrum;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;

/** Time to tolerance on real grids, beside SciPy running the paper's flow, and the time of whole commands. */
final class GridSection {
    private GridSection() {}

    static void measure(Markdown out) throws IOException {
        out.table(
                "Grid",
                "Rounds",
                "Solve, s",
                "Whole command, s",
                "SciPy flow, s",
                "Its error by then",
                "Sooner by at least");
        grid(out, "pglib_opf_case2000_goc.m", 3000, Double.NaN);
        grid(out, "case_ACTIVSg10k.m", 5000, 2);
        out.table("Small solve", "Whole command, s");
        for (String name : List.of("dispatch.yaml", "five-bus.m")) {
            out.row(name, Markdown.atMost(command(Path.of("docs/examples", name)), 0.4));
        }
    }

    private static double command(Path file) {
        return Timing.best(() -> Timing.run(1, "./kronflow", "solve", file));
    }

    private static void grid(Markdown out, String name, int rounds, double seconds) throws IOException {
        Path file = Comparison.DATA.resolve("grids").resolve(name);
        if (!Files.exists(file)) {
            return;
        }
        Problem problem = Case.load(file);
        Options options = Options.defaults().withThreads(1);
        Result result = Solver.solve(problem, options);
        double own = Timing.best(() -> Solver.solve(problem, options));
        Group group = problem.groups().getFirst();
        Function<@Nullable Value, double[]> numbers =
                value -> requireNonNull(value).view(0, problem.agents());
        Map<String, double[]> columns = Map.of(
                "gamma",
                numbers.apply(group.parameters().get("c2")),
                "beta",
                numbers.apply(group.parameters().get("c1")),
                "pmin",
                numbers.apply(group.values().get(Group.Key.LOWER)),
                "pmax",
                numbers.apply(group.values().get(Group.Key.UPPER)),
                "load",
                numbers.apply(group.values().get(Group.Key.DEMAND)));
        double variableCost = result.objective()
                - Arrays.stream(numbers.apply(group.parameters().get("c0"))).sum();
        double step = 1.8 / (26 * Spectrum.of(problem.topology().union()).lambdaMax());
        try (Case problemCase = new Case(problem.topology(), columns)) {
            double[] peer = Arrays.stream(Timing.run(
                                    1,
                                    "python3",
                                    "bench/peers/peers.py",
                                    "grid",
                                    problemCase.folder,
                                    step,
                                    variableCost)
                            .split(" "))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            out.row(
                    name,
                    Markdown.atMost((double) result.steps(), rounds),
                    own,
                    Markdown.atMost(command(file), seconds),
                    peer[0],
                    peer[1],
                    Markdown.atLeast(peer[0] / own, 100));
        }
    }
}
