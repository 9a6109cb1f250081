package org.kronflow.graph;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.kronflow.Fixtures;
import org.kronflow.Naive;

class GraphTest {
    @Test
    void spectraMatchClosedForms() {
        assertSpectrum(Graphs.ring(500), 2 - 2 * Math.cos(2 * Math.PI / 500), 4);
        assertSpectrum(Graphs.path(300), 2 - 2 * Math.cos(Math.PI / 300), 2 + 2 * Math.cos(Math.PI / 300));
        assertSpectrum(Graphs.torus(20, 30), 2 - 2 * Math.cos(2 * Math.PI / 30), 8);
        assertSpectrum(Graphs.star(50), 1, 50);
        assertSpectrum(Graphs.complete(9), 9, 9);
        assertSpectrum(Graphs.path(2), 2, 2);
        assertSpectrum(Graphs.directedRing(4), 1, 2);
        assertSpectrum(Graph.undirected(4).edge(0, 1, 3).edge(2, 3).build(), 0, 6);
        assertSpectrum(Graph.directed(2).edge(0, 1).build(), (1 + Math.sqrt(2)) / 2, (1 + Math.sqrt(2)) / 2);
        // Node 0 is heard by three others: (L + L')/2 has eigenvalues -1/2, 1, 1 and 3/2.
        assertSpectrum(Graph.directed(4).edge(0, 1).edge(0, 2).edge(0, 3).build(), 1, 1.5);
        assertEquals(
                Math.sqrt(2), Spectrum.of(Graph.directed(2).edge(0, 1).build()).norm(), 1e-9);
    }

    private static void assertSpectrum(Graph graph, double second, double largest) {
        Spectrum spectrum = Spectrum.of(graph);
        assertEquals(second, spectrum.lambda2(), 1e-7 * second);
        assertEquals(largest, spectrum.lambdaMax(), 1e-7 * largest);
    }

    @Test
    @Timeout(60)
    void regularGraphsAreRegular() {
        for (int nodes : new int[] {2, 4, 5, 6, 7, 10, 31, 200}) {
            for (int degree = 0; degree < Math.min(nodes, 32); degree++) {
                for (int seed = 0; seed < 5 && nodes * degree % 2 == 0; seed++) {
                    Rows rows = RandomGraphs.regular(nodes, degree, seed).rows();
                    for (int node = 0; node < nodes; node++) {
                        assertEquals(degree, rows.degree(node));
                    }
                }
            }
        }
    }

    @Test
    void randomGraphsHaveAboutTheirExpectedEdges() {
        for (Graph graph : List.of(
                RandomGraphs.erdosRenyi(3000, 0.004, 1),
                RandomGraphs.geometric(3000, 0.03, 1),
                RandomGraphs.smallWorld(3000, 6, 0.2, 1),
                RandomGraphs.scaleFree(3000, 3, 1))) {
            assertEquals(graph.expectedEdges(), (double) graph.edges(), 0.06 * graph.expectedEdges());
        }
        assertEquals(45, RandomGraphs.erdosRenyi(10, 1, 0).edges());
        assertEquals(45, RandomGraphs.geometric(10, 2, 0).edges());
    }

    @Test
    void loopsAndRepeatsCountOnce() {
        Graph graph = Graph.undirected(4).edge(0, 1, 2).edge(1, 0, 5).edge(2, 2).build();
        assertEquals(1, graph.edges());
        assertEquals(2, graph.rows().weightOf(1, 0));
        assertEquals("3 components: {0, 1}, {2}, {3}", graph.components().describe());
    }

    @Test
    void aSwitchingGraphIsConnectedInItsUnion() {
        Graph first = Graph.directed(3).edge(0, 1).edge(1, 2).build();
        assertFalse(first.balanced() || first.stronglyConnected());
        assertTrue(new Switching(List.of(first, Graph.directed(3).edge(2, 0).build()), List.of(1.0, 1.0))
                .stronglyConnected());
    }

    @Test
    void incidenceProductsComposeToTheLaplacian() {
        Graph graph = Fixtures.tangled(30, false, false);
        Incidence b = new Incidence(graph);
        int n = 19;
        double[] x = Fixtures.uniform(30 * n, 1, -1, 1);
        double[] flows = new double[b.edges() * n];
        double[] out = new double[x.length];
        b.differences(flows, x, n);
        b.divergence(out, flows, n);
        assertArrayEquals(Naive.kron(Fixtures.denseLaplacian(graph), x), out, 1e-12);
    }
}
