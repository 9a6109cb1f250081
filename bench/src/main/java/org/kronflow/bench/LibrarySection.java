package org.kronflow.bench;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince54Integrator;
import org.kronflow.algorithm.Integrator;
import org.kronflow.graph.Graph;
import org.kronflow.problem.Problem;
import org.kronflow.solve.Options;
import org.kronflow.solve.Result;
import org.kronflow.solve.Solver;
import org.nd4j.linalg.api.buffer.DataType;
import org.nd4j.linalg.api.ndarray.INDArray;
import org.nd4j.linalg.factory.Nd4j;
import org.nd4j.linalg.ops.transforms.Transforms;

/** The Java libraries: ND4J with the dense Kronecker matrix, and Hipparchus' Dormand-Prince integrator. */
final class LibrarySection {
    private static final double STEP = 1.0 / 64;

    private LibrarySection() {}

    static void measure(Markdown out) throws IOException {
        out.table("Peer", "Problem", "Kronflow, ms", "Peer, ms", "Speed over the peer");
        hipparchus(out);
        dense(out, 1024);
        dense(out, 4096);
    }

    private static void hipparchus(Markdown out) throws IOException {
        Graph torus = Workloads.graph("lattice", 10_000);
        Map<String, double[]> columns = Workloads.generators(torus.nodes());
        columns.put("beta", new double[torus.nodes()]);
        PlainField field = new PlainField(torus, columns);
        OrdinaryDifferentialEquation equation = new OrdinaryDifferentialEquation() {
            @Override
            public int getDimension() {
                return 3 * torus.nodes();
            }

            @Override
            public double[] computeDerivatives(double time, double[] state) {
                double[] rates = new double[state.length];
                field.apply(rates, 0, 1, state);
                return rates;
            }
        };
        Supplier<double[]> peer = () -> new DormandPrince54Integrator(1e-12, 10, 1e-8, 1e-6)
                .integrate(equation, new ODEState(0, new double[3 * torus.nodes()]), 10)
                .getPrimaryState();
        try (Case problemCase = new Case(torus, columns)) {
            Problem problem = Case.load(problemCase.dispatchFile());
            Options options = Options.defaults()
                    .withAlgorithm("allocation-flow")
                    .withIntegrator(Integrator.DOPRI5)
                    .withRelativeTolerance(1e-6)
                    .withAbsoluteTolerance(1e-8)
                    .withUntil(10)
                    .withTolerance(0)
                    .withThreads(1);
            Result result = Solver.solve(problem, options);
            double[] state = peer.get();
            Case.requireAgreement(
                    IntStream.range(0, torus.nodes())
                            .mapToDouble(i -> result.x(i)[0])
                            .toArray(),
                    IntStream.range(0, torus.nodes())
                            .mapToDouble(i -> field.output(state, i))
                            .toArray(),
                    1e-4,
                    "Hipparchus");
            double own = Timing.best(() -> Solver.solve(problem, options));
            double other = Timing.best(() -> requireNonNull(peer.get()));
            out.row(
                    "Hipparchus",
                    "`dopri5` to t = 10 at rtol 1e-6, torus 1e4, with set-up",
                    1e3 * own,
                    1e3 * other,
                    Markdown.atLeast(other / own, 3));
        }
    }

    private static void dense(Markdown out, int agents) throws IOException {
        Graph torus = Workloads.graph("lattice", agents);
        Map<String, double[]> columns = Workloads.generators(agents);
        Function<String, INDArray> column =
                name -> Nd4j.createFromArray(requireNonNull(columns.get(name))).reshape(agents, 1);
        INDArray laplacian = Nd4j.zeros(DataType.DOUBLE, agents, agents);
        for (int node = 0; node < agents; node++) {
            laplacian.putScalar(node, node, 4.0);
            for (int arc = torus.rows().start(node); arc < torus.rows().start(node + 1); arc++) {
                laplacian.putScalar(node, torus.rows().heard(arc), -1.0);
            }
        }
        INDArray lower = column.apply("pmin");
        INDArray upper = column.apply("pmax");
        INDArray demand = column.apply("load");
        INDArray beta = column.apply("beta");
        INDArray curvature = column.apply("gamma").mul(2);
        INDArray x = lower.like().assign(0);
        INDArray s = x.dup();
        INDArray w = x.dup();
        Supplier<INDArray> output = () -> Transforms.min(Transforms.max(x, lower), upper);
        IntConsumer steps = count -> {
            for (int k = 0; k < count; k++) {
                INDArray y = output.get();
                INDArray u = w.sub(y).addi(demand);
                x.addi(y.sub(x)
                        .subi(curvature.mul(y))
                        .subi(Transforms.sign(y.sub(35), false).muli(beta))
                        .addi(s)
                        .muli(STEP));
                s.addi(u.sub(laplacian.mmul(s)).muli(5 * STEP));
                w.subi(laplacian.mmul(u).muli(5 * STEP));
            }
        };
        try (Case problemCase = new Case(torus, columns)) {
            Problem problem = Case.load(problemCase.dispatchFile());
            Options options = Workloads.euler("allocation-flow", STEP);
            steps.accept(Case.CHECK_STEPS);
            Case.requireAgreement(Case.answer(problem, options), output.get().toDoubleVector(), 1e-9, "ND4J");
            double own = Timing.perStep(problem, options);
            double other = Timing.perStep(steps);
            out.row("ND4J, dense", "an Euler step, torus of " + agents, 1e3 * own, 1e3 * other, other / own);
        }
    }
}
