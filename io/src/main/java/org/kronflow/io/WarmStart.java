package org.kronflow.io;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.kronflow.InputException;
import org.kronflow.io.text.TextFile;
import org.kronflow.io.tree.Node;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** Starts a problem from the answer in an earlier result. */
public final class WarmStart {
    private static final int MAX_CHARACTERS = 500_000_000;

    private WarmStart() {}

    /** Agents that a result does not report, such as a grid's buses without generators, start at zero. */
    public static Loaded from(Path result, Loaded loaded) {
        Problem problem = loaded.problem();
        if (problem.isAveraging()) {
            throw new InputException(
                    result + ": an averaging problem's starts are what it averages, so they cannot be replaced");
        }
        List<Integer> agents = loaded.reported()
                .orElseGet(() -> IntStream.range(0, problem.agents()).boxed().toList());
        double[][] starts = problem.groups().stream()
                .map(group -> new double[group.count() * group.dimension()])
                .toArray(double[][]::new);
        return TextFile.read(result, reader -> {
            Node answer = Node.parse("result.json", TextFile.all(reader, MAX_CHARACTERS))
                    .entries("a result")
                    .get("x");
            if (answer == null) {
                throw new InputException("has no x; write the result with --out, and without --points");
            }
            List<Node> points = answer.items("x");
            if (points.size() != agents.size()) {
                throw answer.error(
                        "x has " + points.size() + " points, but the problem has " + agents.size() + " agents");
            }
            for (int k = 0; k < points.size(); k++) {
                int group = problem.groupOf(agents.get(k));
                int length = problem.dimension(agents.get(k));
                List<Node> point = points.get(k).oneOrMore();
                if (point.size() != length) {
                    throw points.get(k)
                            .error("this point has " + point.size() + " components, but its agent has " + length);
                }
                for (int c = 0; c < length; c++) {
                    starts[group][(agents.get(k) - problem.firstAgent(group)) * length + c] =
                            point.get(c).number("x");
                }
            }
            Problem started = problem.withGroups(IntStream.range(0, starts.length)
                    .mapToObj(g -> problem.groups().get(g).toBuilder()
                            .start(Value.perAgentVectors(
                                    starts[g], problem.groups().get(g).dimension()))
                            .build())
                    .toList());
            return new Loaded(
                    problem.solution().map(started::withSolution).orElse(started),
                    loaded.reported(),
                    loaded.names(),
                    loaded.test());
        });
    }
}
