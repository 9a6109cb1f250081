package org.kronflow.network;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.ThreadRanks;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;

/** Every agent has one owner, and how ranks cut a graph changes no bit. */
class ShareTest {
    private static final Options STEPS = Options.defaults()
            .withAlgorithm("nids")
            .withTolerance(0)
            .withMaxSteps(25)
            .withThreads(1);

    private static Problem averaging(Graph graph) {
        return Problem.consensus(
                graph,
                Group.of(graph.nodes())
                        .cost("(x - c)^2")
                        .parameter(
                                "c",
                                Value.perAgent(
                                        new Random(1).doubles(graph.nodes()).toArray()))
                        .build());
    }

    @ParameterizedTest
    @CsvSource({
        "true, 30, 30, 9, 180",
        "true, 30, 30, 2, 60",
        "false, 20, 20, 4, 40",
        "false, 7, 61, 3, 14",
        "true, 31, 50, 6, 186"
    })
    void aLatticeIsCutIntoTheBlocksWithFewestEdges(boolean torus, int rows, int columns, int count, long cut) {
        Problem problem = averaging(torus ? Graphs.torus(rows, columns) : Graphs.grid(rows, columns));
        double[] alone = Fixtures.flat(Solver.solve(problem, STEPS));
        Problem fresh = averaging(torus ? Graphs.torus(rows, columns) : Graphs.grid(rows, columns));
        ThreadRanks.run(count, ranks -> {
            Result result = Solver.solve(fresh, STEPS.withRanks(ranks));
            assertArrayEquals(alone, Fixtures.flat(result));
            assertEquals(cut, result.details().get("cut"));
            return result;
        });
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aRankNeedsNoEdgesButItsOwn(boolean directed) {
        Graph.Builder builder = directed ? Graph.directed(400) : Graph.undirected(400);
        IntStream.range(0, 400)
                .forEach(node ->
                        builder.edge(node, (node + 1) % 400, 1 + node % 3).edge(node, node * 7 % 400, 2));
        Graph whole = builder.build();
        Options options = STEPS.withAlgorithm(directed ? "push-diging" : "partial-consensus-flow")
                .withIntegrator(Integrator.EULER)
                .withStep(0.01);
        double[] alone = Fixtures.flat(Solver.solve(averaging(whole), options));
        int[] owners = IntStream.range(0, 400).map(node -> node / 7 % 3).toArray();
        ThreadRanks.run(3, ranks -> {
            Result result = Solver.solve(
                    averaging(whole.partFor(owners, ranks.rank(), () -> {
                        throw new AssertionError("the whole graph was wanted");
                    })),
                    options.withRanks(ranks));
            assertArrayEquals(alone, Fixtures.flat(result));
            return result;
        });
    }
}
