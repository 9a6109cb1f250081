package org.kronflow.bench.jmh;

import org.kronflow.bench.Workloads;
import org.kronflow.graph.Graph;
import org.kronflow.mpi.Communicator;
import org.kronflow.network.ArcWeights;
import org.kronflow.network.Laplacian;
import org.kronflow.network.Network;
import org.kronflow.network.Partition;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.Tile;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** One product (L x I_n) x. */
public class LaplacianBench extends Suite {
    @Param({"vector", "scalar"})
    String kernel;

    @Param({"lattice", "mesh", "random"})
    String graph;

    @Param({"1000", "10000", "100000", "1000000", "10000000"})
    int agents;

    @Param({"1", "3", "8", "64"})
    int n;

    private Domain domain;
    private Sweep product;

    @Setup
    public void setUp() {
        use(kernel);
        Graph built = Workloads.graph(graph, agents);
        Network network =
                new Network(new Partition(built, Communicator.SINGLE), built.rows(), null, Tile.MAX_AGENTS, 1);
        Laplacian laplacian = new Laplacian(network, ArcWeights.unit(network));
        domain = network.domain();
        Field x = randomField(domain, n);
        Field out = domain.field(n);
        product = tile -> laplacian.apply(tile, out, x, n);
    }

    @Benchmark
    public void product() {
        domain.sweep(product);
    }
}
