package org.kronflow.compile;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.kronflow.Fixtures;
import org.kronflow.ThreadRanks;
import org.kronflow.algorithm.Equations;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.RandomGraphs;
import org.kronflow.graph.Rows;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Diagnosis;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** Long blocks on a random graph, whose Laplacians are taken a component at a time. */
class FarNeighboursTest {
    private static final int AGENTS = 12_100;
    private static final int WIDTH = 48;
    private static final Graph RANDOM = RandomGraphs.regular(AGENTS, 4, 1);
    private static final double[] START =
            new Random(1).doubles((long) AGENTS * WIDTH).toArray();
    private static final Options OPTIONS = Options.defaults()
            .withAlgorithm(Equations.method("twice", Family.CONSENSUS)
                    .state("x", "start")
                    .round("x = x - 0.01 * L(L(x))")
                    .answer("x"))
            .withTolerance(0)
            .withMaxSteps(3);

    private static Problem on(Graph graph) {
        return Problem.consensus(
                graph,
                Group.of(AGENTS)
                        .dimension(WIDTH)
                        .start(Value.perAgentVectors(START, WIDTH))
                        .build());
    }

    private static double[] laplacian(double[] x) {
        Rows rows = RANDOM.rows();
        double[] product = new double[x.length];
        Arrays.setAll(
                product,
                k -> IntStream.range(rows.start(k / WIDTH), rows.end(k / WIDTH))
                        .mapToDouble(arc -> x[k] - x[WIDTH * rows.heard(arc) + k % WIDTH])
                        .sum());
        return product;
    }

    @Test
    void roundsMatchTheSumsOverNeighboursOnAnyThreadsAndRanks() {
        double[] expected = START.clone();
        for (int round = 0; round < 3; round++) {
            double[] pull = laplacian(laplacian(expected));
            Arrays.setAll(expected, k -> expected[k] - 0.01 * pull[k]);
        }
        double[] found = Fixtures.flat(Solver.solve(on(RANDOM), OPTIONS.withThreads(1)));
        assertArrayEquals(expected, found, 1e-12);
        assertArrayEquals(found, Fixtures.flat(Solver.solve(on(RANDOM), OPTIONS.withThreads(3))));
        assertArrayEquals(
                found,
                ThreadRanks.run(2, ranks -> Fixtures.flat(Solver.solve(on(RANDOM), OPTIONS.withRanks(ranks))))
                        .getFirst());
    }

    @Test
    void onlyFarNeighboursAreReadAhead() {
        assertTrue(stages(RANDOM).contains("a component at a time"));
        assertFalse(stages(Graphs.torus(110, 110)).contains("a component at a time"));
        Graph.Builder unevenRing = Graph.undirected(RANDOM.nodes());
        for (int node = 0; node < RANDOM.nodes(); node++) {
            unevenRing.edge(node, (node + 1) % RANDOM.nodes(), 1 + node % 7);
        }
        assertFalse(stages(unevenRing.build()).contains("a component at a time"));
    }

    private static String stages(Graph graph) {
        return Diagnosis.of(on(graph), OPTIONS).getFirst().stages().toString();
    }
}
