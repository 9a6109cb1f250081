package org.kronflow.verdict;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.algorithm.Evidence;
import org.kronflow.kernel.Dense;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Layout;
import org.kronflow.network.OrderedStream;
import org.kronflow.newton.InteriorPoint;
import org.kronflow.newton.Solution;
import org.kronflow.parallel.Budget;
import org.kronflow.problem.PowerLines;
import org.kronflow.tile.Field;

/** Words the proofs with which the interior-point method can end. */
public final class Certificates {
    private static final double VIOLATION_TOLERANCE = 1e-6;
    /** A message names no more lines than this. */
    private static final int NAMED_LINES = 10;

    private Certificates() {}

    /** Null unless the method has shown that there is no optimum. The budget is for finding the least violation. */
    public static @Nullable Verdict of(Solution solution, Layout layout, Budget budget) {
        if (solution.phase() != InteriorPoint.Phase.INFEASIBLE && solution.phase() != InteriorPoint.Phase.UNBOUNDED) {
            return null;
        }
        Field point = layout.domain().field(layout.width());
        solution.writePoint(
                point,
                solution.phase() == InteriorPoint.Phase.UNBOUNDED
                        || layout.problem().lines().isPresent());
        if (solution.phase() == InteriorPoint.Phase.UNBOUNDED) {
            return unbounded(solution, layout, point);
        }
        if (layout.problem().lines().isPresent()) {
            return overloaded(layout.problem().lines().orElseThrow(), solution.bindingLines(), point);
        }
        double violation;
        try {
            violation = solution.leastViolation(point, VIOLATION_TOLERANCE, budget);
        } catch (Budget.Exceeded _) {
            violation = Double.NaN;
        }
        return Verdict.infeasible(
                layout.traits().convexConstraints() ? Evidence.CERTIFICATE : Evidence.RESIDUALS, point, violation);
    }

    /** The lines are numbered among those in service. */
    public static Verdict overloaded(PowerLines grid, List<Integer> lines, Field point) {
        int[] inService = IntStream.range(0, grid.lines().size())
                .filter(k -> grid.lines().get(k) != null)
                .toArray();
        int branches = grid.lines().size() - grid.dcLinks();
        List<Integer> rows = lines.stream().map(line -> inService[line] + 1).toList();
        String named = rows.stream()
                .limit(NAMED_LINES)
                .map(row -> row <= branches ? "branch " + row : "DC line " + (row - branches))
                .collect(Collectors.joining(
                        ", ",
                        "; the limits that prove it are those of ",
                        rows.size() > NAMED_LINES ? " and more" : ""));
        return Verdict.infeasible(
                "no dispatch meets the demand within the limits of the lines and their angles"
                        + (rows.isEmpty() ? "" : named),
                point,
                Map.of(
                        "overloaded",
                        rows.stream().filter(row -> row <= branches).toList()));
    }

    private static Verdict unbounded(Solution solution, Layout layout, Field point) {
        Field direction = layout.domain().field(layout.width());
        solution.writeRay(direction);
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("unbounded", true);
        details.put("direction", listed(layout, direction));
        return new Verdict(
                Verdict.Kind.UNBOUNDED,
                Evidence.CERTIFICATE,
                "the problem is unbounded: the cost falls for ever along a feasible direction",
                point,
                details);
    }

    /** One vector where all agents have the same, and otherwise one for each agent. The largest entry is 1 in size. */
    private static List<?> listed(Layout layout, Field direction) {
        List<double[]> rows = new ArrayList<>();
        OrderedStream.run(
                layout.network().partition(),
                layout.network()::local,
                layout.answers(direction),
                (_, values, at, size) -> rows.add(Arrays.copyOfRange(values, at, at + size)));
        boolean one = layout.coupling() == Coupling.AGREEMENT && layout.shared() == layout.width();
        double most = rows.stream()
                .mapToDouble(row -> Dense.maxAbs(row, 0, row.length))
                .max()
                .orElseThrow();
        List<List<Double>> lists = rows.stream()
                .limit(one ? 1 : rows.size())
                .map(row ->
                        Arrays.stream(row).map(value -> value / most).boxed().toList())
                .toList();
        return one ? lists.getFirst() : lists;
    }
}
