package org.kronflow.compile;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.kronflow.Fixtures;
import org.kronflow.algorithm.Equations;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.Rows;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Diagnosis;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** A Laplacian that a loop reads itself, against the sum over each agent's neighbours. */
class LatticeTest {
    static Stream<Graph> lattices() {
        Graph.Builder uneven = Graph.undirected(2400);
        IntStream.range(0, 2400)
                .forEach(node -> uneven.edge(node, (node + 1) % 2400, node == 1000 ? 7 : 0.5)
                        .edge(node, (node + 40) % 2400, 2));
        return Stream.of(
                Graphs.torus(41, 53),
                Graphs.grid(60, 37),
                Graphs.ring(1031),
                uneven.edge(5, 1777).build());
    }

    @ParameterizedTest
    @MethodSource("lattices")
    void seamsWeightsAndAUniformDemandAreRead(Graph graph) {
        double[] start = new Random(1).doubles(2L * graph.nodes()).toArray();
        Problem problem = Problem.allocation(
                graph,
                Group.of(graph.nodes())
                        .dimension(2)
                        .start(Value.perAgentVectors(start, 2))
                        .demand(Value.of(3, 4))
                        .build());
        Options options = Options.defaults()
                .withAlgorithm(Equations.method("once", Family.ALLOCATION)
                        .state("x", "start")
                        .round("x = L(x) + L(demand)")
                        .answer("x"))
                .withTolerance(0)
                .withMaxSteps(1);
        Rows rows = graph.rows();
        double[] expected = new double[start.length];
        Arrays.setAll(
                expected,
                k -> IntStream.range(rows.start(k / 2), rows.end(k / 2))
                        .mapToDouble(arc -> rows.weight(arc) * (start[k] - start[2 * rows.heard(arc) + k % 2]))
                        .sum());
        assertArrayEquals(expected, Fixtures.flat(Solver.solve(problem, options)), 1e-12);
        assertTrue(Diagnosis.of(problem, options).getFirst().stages().toString().contains("on a lattice"));
    }
}
