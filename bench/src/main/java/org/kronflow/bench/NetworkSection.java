package org.kronflow.bench;

import java.util.LinkedHashMap;
import java.util.Map;
import org.kronflow.problem.Family;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Disruptions;
import org.kronflow.tile.Impairments;

/** What each fault of a network adds to a round. */
final class NetworkSection {
    private NetworkSection() {}

    static void measure(Markdown out) {
        Options perfect = Options.defaults().withTolerance(0).withThreads(1);
        Options lossy = perfect.withImpairments(new Impairments(0.1, 0, 0, 0, 1));
        Map<String, Options> networks = new LinkedHashMap<>();
        networks.put("Perfect", perfect);
        networks.put("`--loss 0.1`", lossy);
        networks.put("`--loss 0.1 --burst 3`", lossy.withDisruptions(new Disruptions(3, 0, 0, Compression.NONE)));
        networks.put("`--delay 2`", perfect.withImpairments(new Impairments(0, 2, 0, 0, 1)));
        networks.put("`--delay 0:2`", perfect.withDisruptions(new Disruptions(0, 2, 0, Compression.NONE)));
        networks.put("`--link-failure 0.1`", perfect.withDisruptions(new Disruptions(0, 0, 0.1, Compression.NONE)));
        networks.put(
                "`--compress topk:2`", perfect.withDisruptions(new Disruptions(0, 0, 0, Compression.parse("topk:2"))));
        networks.put("`--quantize 1e-4`", perfect.withImpairments(new Impairments(0, 0, 1e-4, 0, 1)));
        networks.put("`--noise 1e-4`", perfect.withImpairments(new Impairments(0, 0, 0, 1e-4, 1)));
        networks.put("`--activation 0.8`", perfect.withImpairments(new Impairments(0, 0, 0, 0, 0.8)));
        Problem problem = Workloads.quadratic(Family.CONSENSUS, Workloads.graph("lattice", 100_000), 4);
        out.table("Network", "`gradient-tracking`, ns", "`admm`, ns");
        networks.forEach((name, options) -> out.row(
                name,
                1e9 * Timing.perStep(problem, options.withAlgorithm("gradient-tracking")) / problem.agents(),
                1e9 * Timing.perStep(problem, options.withAlgorithm("admm")) / problem.agents()));
    }
}
