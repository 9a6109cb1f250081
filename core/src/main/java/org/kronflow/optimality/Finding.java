package org.kronflow.optimality;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Dense;
import org.kronflow.layout.Layout;
import org.kronflow.network.OrderedStream;
import org.kronflow.newton.Benchmark;
import org.kronflow.newton.Model;
import org.kronflow.newton.PathFollower;
import org.kronflow.tile.Field;

/**
 * A proof that a problem has no optimum.
 *
 * @param unbounded whether the cost falls for ever; otherwise no point is feasible
 * @param point what the result reports
 * @param details what the result says beyond its common fields
 */
public record Finding(boolean unbounded, String message, Field point, Map<String, Object> details) {
    /** {@code violation} is the least total violation, which the point attains, or NaN if that is not known. */
    public static Finding infeasible(boolean convex, Field point, double violation) {
        String least =
                Double.isNaN(violation) ? "" : "; the one reported violates them least" + (convex ? "" : " nearby");
        return new Finding(
                false,
                (convex
                                ? "no point meets all the constraints"
                                : "no feasible point was found, and there is none if the constraints are convex")
                        + least,
                point,
                Double.isNaN(violation) ? Map.of() : Map.of("violation", violation));
    }

    /** The proof with which a search has ended, or null. */
    public static @Nullable Finding of(Model model, PathFollower follower, Layout layout) {
        PathFollower.State state = follower.state();
        if (state != PathFollower.State.INFEASIBLE && state != PathFollower.State.UNBOUNDED) {
            return null;
        }
        Field point = layout.domain().field(layout.width());
        follower.write(point, false);
        if (state == PathFollower.State.INFEASIBLE) {
            return infeasible(layout.traits().convexConstraints(), point, Benchmark.leastViolation(model, point));
        }
        Field direction = layout.domain().field(layout.width());
        follower.write(direction, true);
        Map<String, Object> details = new LinkedHashMap<>();
        details.put("unbounded", true);
        details.put("direction", listed(layout, direction));
        return new Finding(
                true, "the problem is unbounded: the cost falls for ever along a feasible direction", point, details);
    }

    /** One vector where all agents have the same, and otherwise one for each agent. The largest entry is 1 in size. */
    private static List<?> listed(Layout layout, Field direction) {
        List<double[]> rows = new ArrayList<>();
        OrderedStream.run(
                layout.network().partition(),
                layout.network()::local,
                layout.answers(direction),
                (_, values, at, size) -> rows.add(Arrays.copyOfRange(values, at, at + size)));
        boolean one = layout.rules().sharesPoint() && layout.shared() == layout.width();
        double most = rows.stream()
                .limit(one ? 1 : rows.size())
                .mapToDouble(row -> Dense.maxAbs(row, 0, row.length))
                .max()
                .orElseThrow();
        List<List<Double>> lists = rows.stream()
                .map(row ->
                        Arrays.stream(row).map(value -> value / most).boxed().toList())
                .toList();
        return one ? lists.getFirst() : lists;
    }
}
