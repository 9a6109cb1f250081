package org.kronflow.bench.jmh;

import org.kronflow.bench.Workloads;
import org.kronflow.graph.Graphs;
import org.kronflow.layout.Layout;
import org.kronflow.mpi.Communicator;
import org.kronflow.parallel.Domain;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.tile.Field;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.TileMap;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Every agent's projection, in three dimensions. */
public class ProjectionBench extends Suite {
    @Param({"vector", "scalar"})
    String kernel;

    @Param({"box", "ball", "halfspace", "affine", "simplex", "l1ball", "polyhedron"})
    String set;

    @Param({"1000", "10000", "100000", "1000000", "10000000"})
    int agents;

    private Domain domain;
    private Sweep projection;

    @Setup
    public void setUp() {
        use(kernel);
        Value size = Value.perAgent(Workloads.uniform(agents, 1, 0.5, 1.5));
        Group.Builder group = Group.of(agents).dimension(3);
        Group.Builder shaped = switch (set) {
            case "box" -> group.lower(Value.of(-1)).upper(size);
            case "ball" -> group.ball(Value.of(0), size);
            case "halfspace" -> group.polyhedron(Value.of(1, 2, 3), size);
            case "affine" -> group.affine(Value.of(1, 2, 3), size);
            case "simplex" -> group.simplex(size);
            case "l1ball" -> group.l1Ball(Value.of(0), size);
            default ->
                group.polyhedron(
                        Value.matrix(new double[] {1, 2, 3}, new double[] {-2, 1, 0}, new double[] {0, -1, 1}), size);
        };
        Layout layout = new Layout(Problem.feasibility(Graphs.ring(agents), shaped.build()), Communicator.SINGLE, 1);
        TileMap project = layout.operators().projection();
        domain = layout.domain();
        Field x = randomField(domain, 3);
        Field out = domain.field(3);
        projection = tile -> project.apply(tile, out, x);
    }

    @Benchmark
    public void project() {
        domain.sweep(projection);
    }
}
