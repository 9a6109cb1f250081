package org.kronflow.bench;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import org.kronflow.algorithm.Integrator;
import org.kronflow.io.MethodFile;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;

/** The paths that runs take when nothing is asked for, and a method file beside the built-in one. */
final class DefaultSection {
    private DefaultSection() {}

    static void measure(Markdown out) throws IOException {
        Options flow = Workloads.euler("allocation-flow", 1.0 / 128);
        Map<String, Options> paths = new LinkedHashMap<>();
        paths.put("`allocation-flow`, `prox` (its default here)", flow.withIntegrator(Integrator.PROX));
        paths.put(
                "`allocation-by-hand.yaml`, `prox`",
                flow.withIntegrator(Integrator.PROX)
                        .withAlgorithm(MethodFile.read(Path.of("docs/examples/methods/allocation-by-hand.yaml")))
                        .withParameter("k2", 5));
        paths.put("`allocation-flow`, `rk4`", flow.withIntegrator(Integrator.RK4));
        paths.put("`auto`", Options.defaults().withTolerance(0).withThreads(1));
        out.table("Method", "Torus 1e6, ns");
        Problem problem = Workloads.dispatch(Workloads.graph("lattice", 1_000_000), Workloads.generators(1_000_000));
        paths.forEach((name, options) -> out.row(name, 1e3 * Timing.perStep(problem, options)));
        Problem moving = problem.withGroup(
                0,
                problem.groups().getFirst().toBuilder()
                        .demand(Value.formula("load + sin(t)"))
                        .cost(Workloads.DISPATCH + " + cos(t)*x")
                        .build());
        out.row(
                "`allocation-flow`, `prox`, with `t` in the cost and the demand",
                1e3 * Timing.perStep(moving, flow.withIntegrator(Integrator.PROX)));
        Options all = Options.defaults();
        out.table("Whole solve, two threads", "Rounds", "Seconds");
        Result central = Solver.solve(problem, all.withAlgorithm("central"));
        out.row("`central`, torus 1e6", Markdown.atMost((double) central.steps(), 300), central.seconds());
        Result vehicles = Solver.solve(Workloads.vehicles(100_000), all);
        out.row("`auto`, 100,000 vehicles over 24 hours", vehicles.steps(), Markdown.atMost(vehicles.seconds(), 60));
    }
}
