package org.kronflow.bench;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;

/** Every flow with blocks and sets, and gradient tracking, beside NumPy and SciPy. */
final class FlowSection {
    private static final double STEP = 1.0 / 1024;

    private FlowSection() {}

    static void measure(Markdown out) throws IOException {
        out.table("Flow", "Shape", "n = 1", "n = 3", "n = 8");
        DoubleStream.Builder all = DoubleStream.builder();
        for (String flow : List.of(
                "allocation-flow",
                "allocation-flow-free",
                "partial-consensus-flow",
                "feasibility-flow",
                "saddle-flow")) {
            for (String shape : List.of("ball", "halfspace")) {
                out.row(
                        flow,
                        shape,
                        ratio(flow, shape, 1, 10_000, all),
                        ratio(flow, shape, 3, 10_000, all),
                        ratio(flow, shape, 8, 10_000, all));
            }
        }
        out.table("Cases", "Geometric mean")
                .row(
                        "The 30 above",
                        Markdown.atLeast(
                                Math.exp(all.build().map(Math::log).average().orElseThrow()), 9));
        out.table("Method", "Problem", "Speed over SciPy")
                .row("gradient-tracking", "1e5 agents, n = 4", ratio("gradient-tracking", "none", 4, 100_000, _ -> {}));
    }

    private static String ratio(String method, String shape, int n, int agents, DoubleConsumer ratios)
            throws IOException {
        Graph torus = Workloads.graph("lattice", agents);
        Map<String, double[]> columns = new TreeMap<>(Map.of(
                "a", Workloads.uniform(torus.nodes(), -1, 0.5, 2), "r", Workloads.uniform(torus.nodes(), -2, 0.5, 1)));
        for (int k = 0; k < n; k++) {
            columns.put("c" + k, Workloads.uniform(torus.nodes(), 1000L * k, 0.2, 1.2));
        }
        boolean constrained = method.startsWith("feasibility") || method.startsWith("saddle");
        String limit = shape.equals("none")
                ? ""
                : constrained
                        ? ", constraints: ['" + (shape.equals("ball") ? "sumsq(x)" : "dot(c, x)") + " <= r']"
                        : shape.equals("ball") ? ", ball: r" : ", polyhedron: {A: c, b: r}";
        String family = method.startsWith("allocation")
                ? "allocation"
                : method.startsWith("feasibility") ? "feasibility" : "consensus";
        String group = "dimension: " + n + ", params: {c: ["
                + IntStream.range(0, n).mapToObj(k -> "c" + k).collect(Collectors.joining(", ")) + "]}, start: c"
                + limit + (family.equals("feasibility") ? "" : ", cost: a*sumsq(x - c)")
                + (family.equals("allocation") ? ", demand: 0.1" : "");
        Options base = Workloads.euler(method, STEP);
        Options options = constrained
                ? base.withParameter("a0", 0.9).withParameter("b0", 5)
                : family.equals("allocation")
                        ? base.withParameter("k2", 5)
                        : method.startsWith("partial") ? base.withParameter("delta", 9) : base;
        try (Case problemCase = new Case(torus, columns)) {
            Problem problem = Case.load(problemCase.file(family, group));
            double own = Timing.perStep(problem, options);
            double ratio = problemCase.scipy(Case.answer(problem, options), method, STEP, shape) / own;
            ratios.accept(ratio);
            return Markdown.atLeast(ratio, 5) + ", " + Text.number(1e9 * own / torus.nodes(), 3) + " ns";
        }
    }
}
