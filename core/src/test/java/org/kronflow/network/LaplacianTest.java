package org.kronflow.network;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.kronflow.Fixtures;
import org.kronflow.ThreadRanks;
import org.kronflow.compile.CompiledNoise;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.Incidence;
import org.kronflow.graph.RandomGraphs;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Weights;
import org.kronflow.mpi.Communicator;
import org.kronflow.parallel.Domain;
import org.kronflow.parallel.Ledger;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;

class LaplacianTest {
    static Stream<Graph> graphs() {
        Graph.Builder weightedRing = Graph.undirected(700);
        IntStream.range(0, 700).forEach(i -> weightedRing.edge(i, (i + 1) % 700, 1 + i % 7));
        return Stream.of(
                Graphs.path(1),
                Graphs.torus(37, 29),
                Graphs.grid(90, 9),
                Graphs.star(600),
                Graphs.complete(20),
                Graphs.directedRing(600),
                weightedRing.build(),
                RandomGraphs.scaleFree(2500, 3, 1),
                Fixtures.tangled(2500, false, false),
                Fixtures.tangled(2500, true, true));
    }

    @ParameterizedTest
    @MethodSource("graphs")
    void productsMatchTheDefinition(Graph graph) {
        Network network = new Network(
                new Partition(graph, Communicator.SINGLE), graph.union().rows(), null, Tile.MAX_AGENTS, 1);
        Channels channels = new Channels(
                network, new Ledger(), Faults.NONE, Weights.of(Weights.Rule.METROPOLIS), new CompiledNoise(network), 0);
        Domain domain = network.domain();
        for (int n : new int[] {1, 3, 8, 64}) {
            double[] x = Fixtures.uniform(graph.nodes() * n, n, -1, 1);
            Field field = domain.field(n);
            for (int i = 0; i < graph.nodes(); i++) {
                for (int c = 0; c < n; c++) {
                    field.set(i, c, x[network.id(i) * n + c]);
                }
            }
            Field out = domain.field(n);
            domain.sweep(tile -> channels.laplacians(Channels.Weighting.GIVEN)[0].apply(tile, out, field, n));
            Rows rows = graph.rows();
            for (int i = 0; i < graph.nodes(); i++) {
                for (int c = 0; c < n; c++) {
                    int node = network.id(i);
                    double expected = 0;
                    for (int arc = rows.start(node); arc < rows.start(node + 1); arc++) {
                        expected += rows.weight(arc) * (x[node * n + c] - x[rows.heard(arc) * n + c]);
                    }
                    assertEquals(expected, out.get(i, c), 1e-11);
                }
            }
        }
    }

    @Test
    void aPartitionIsBalancedAndCutsLittle() {
        Graph lattice = Graphs.grid(60, 60);
        Graph.Builder shuffled = Graph.undirected(3600);
        Incidence edges = new Incidence(lattice);
        for (int e = 0; e < edges.edges(); e++) {
            shuffled.edge(edges.from(e) * 1009 % 3600, edges.to(e) * 1009 % 3600);
        }
        Graph graph = shuffled.build();
        for (int[] counts : ThreadRanks.run(4, ranks -> {
            Network network = new Network(new Partition(graph, ranks), graph.rows(), null, Tile.MAX_AGENTS, 1);
            return new int[] {network.owned(), network.ghosts()};
        })) {
            assertEquals(900, counts[0]);
            assertTrue(counts[1] <= 130, counts[1] + " ghosts");
        }
    }
}
