package org.kronflow.newton;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Fixtures;
import org.kronflow.Naive;
import org.kronflow.graph.Graphs;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.DoubleDoubles;
import org.kronflow.layout.Layout;
import org.kronflow.mpi.Communicator;
import org.kronflow.parallel.Budget;
import org.kronflow.parallel.Domain;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** The parts of the interior-point method, against finite differences and dense arithmetic. */
class InteriorPointTest {
    private static final int N = 4;

    private static Layout layout(String cost, String constraint) {
        Group group = Group.of(2)
                .dimension(N)
                .cost(cost)
                .constraint(constraint)
                .parameter("M", Value.perAgentMatrices(Fixtures.uniform(2 * N * N, 1, -1, 1), N, N))
                .data(new Dataset(
                        new int[] {0, 2, 3, 5, 6},
                        new int[] {0, 3, 1, 1, 2, 0},
                        Fixtures.uniform(6, 2, -2, 2),
                        new double[] {1, -1, -1, 1},
                        N))
                .build();
        return new Layout(Problem.consensus(Graphs.path(2), group), Communicator.SINGLE, 1);
    }

    private static Budget endless(Layout layout) {
        return new Budget(layout.domain(), Double.POSITIVE_INFINITY);
    }

    /** The Lagrangian's value, then its gradient. */
    private static double[] lagrangian(Model model, double[] x, double[] multipliers) {
        Evaluation at = new Evaluation(model.variables, model.rows);
        System.arraycopy(x, 0, at.x, 0, x.length);
        model.evaluate(at, true, endless(model.layout));
        for (int k = 0; k < at.jacobian.count; k++) {
            at.jacobian.addTo(k, multipliers[at.jacobian.tags[k]], at.gradient);
        }
        return Naive.join(new double[] {at.cost + Dense.dot(multipliers, 0, at.excess, 0, model.rows)}, at.gradient);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            dot(x, M @ x) + x[0] / x[1]                          | sumsq(M @ x) <= 9
            sum(softplus(-b * (A @ x))) + logsumexp(M @ x)       | sum(exp(x)) <= 20
            sum(x * log(x)) - sum(sqrt(x)) + sumsq((A @ x) @ A)  | norm(M @ x - 1) <= 4
            sumsq(reshape(x, 2, 2) @ reshape(x, 2, 2)) + 2^x[0]  | x[0] * x[1] <= 1
            norm1(M @ x) + max(x) + sum(huber(M @ x, 0.7))       | max(x[0]^2, exp(x[1])) <= 3
            """)
    void derivativesMatchFiniteDifferences(String cost, String constraint) {
        try (Layout layout = layout(cost, constraint)) {
            Model model = Model.of(layout);
            double[] x = Fixtures.uniform(model.variables, 3, 0.5, 1.5);
            double[] multipliers = Fixtures.uniform(model.rows, 4, 0.5, 2);
            double[] v = Fixtures.uniform(model.variables, 5, -1, 1);
            double h = 1e-5;
            double[] change = Naive.plus(
                    lagrangian(model, Naive.plus(x, h, v), multipliers),
                    -1,
                    lagrangian(model, Naive.plus(x, -h, v), multipliers));
            assertEquals(change[0] / (2 * h), Dense.dot(lagrangian(model, x, multipliers), 1, v, 0, v.length), 1e-6);
            Hessian hessian = new Hessian(model.variables);
            model.hessian(hessian, x, multipliers, true, 0, endless(layout));
            double[] product = new double[v.length];
            hessian.multiply(product, v);
            assertArrayEquals(Naive.vector(v.length, k -> change[k + 1] / (2 * h)), product, 1e-5);
        }
    }

    /** A diagonal, and squares of random rows with these weights. The dense copy is added up beside it. */
    private static Hessian random(int n, int rows, double weight, long seed, double[][] dense) {
        Random random = new Random(seed);
        Hessian hessian = new Hessian(n);
        hessian.places = IntStream.range(0, n).toArray();
        IntStream.range(0, n).forEach(k -> dense[k][k] = hessian.diagonal[k] = 0.5 + random.nextDouble());
        for (int row = 0; row < rows; row++) {
            SparseVector a = new SparseVector(n);
            random.ints(row % 7 == 0 ? n : 3, 0, n).forEach(k -> a.add(k, random.nextGaussian()));
            hessian.addSquare(weight, a, 0);
            for (int i = 0; i < n; i++) {
                Dense.add(dense[i], 0, weight * a.values[i], a.values, 0, n);
            }
        }
        return hessian;
    }

    private static double[] factorised(Hessian hessian, double[] right) {
        try (Domain domain = new Domain(1, 0, 1, 1, Communicator.SINGLE)) {
            LinearSolver solver = new LinearSolver(domain, new Budget(domain, Double.POSITIVE_INFINITY));
            DoubleDoubles wide = new DoubleDoubles(right.length);
            System.arraycopy(right, 0, wide.high, 0, right.length);
            solver.load(hessian);
            return solver.solve(wide);
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 0", "5, 3", "40, 15", "60, 200", "150, 90"})
    void bothSolversInvertTheDenseMatrix(int n, int rows) {
        double[][] dense = new double[n][n];
        Hessian hessian = random(n, rows, 2, n, dense);
        double[] x = Fixtures.uniform(n, 1, -1, 1);
        assertArrayEquals(x, factorised(hessian, Naive.kron(dense, x)), 1e-10);
        try (Domain domain = new Domain(1, 0, 1, 1, Communicator.SINGLE)) {
            assertArrayEquals(
                    x, ConjugateGradients.solve(hessian, Naive.kron(dense, x), 1000, new Budget(domain, 1e12)), 1e-8);
        }
    }

    /** Rows of weight 1e22 act as equalities, and what is left must still be solved as under a weight that doubles can hold. */
    @Test
    void steepRowsRoundNoGentleOnesAway() {
        double[] right = Fixtures.uniform(30, 1, -1, 1);
        assertArrayEquals(
                factorised(random(30, 9, 1e9, 1, new double[30][30]), right),
                factorised(random(30, 9, 1e22, 1, new double[30][30]), right),
                1e-7);
    }

    @Test
    void anIndefiniteMatrixIsRefused() {
        assertThrows(
                LinearSolver.Breakdown.class,
                () -> factorised(random(20, 4, -5, 1, new double[20][20]), new double[20]));
    }

    @Test
    void theOrderingLeavesATreeWithoutFill() {
        int n = 3000;
        Random random = new Random(1);
        try (Domain domain = new Domain(1, 0, 1, 1, Communicator.SINGLE)) {
            int[] children = IntStream.range(1, n).toArray();
            Budget budget = new Budget(domain, 1e12);
            double chain = new SparseLdl(n, children, IntStream.range(0, n - 1).toArray(), budget).work();
            assertEquals(
                    chain,
                    new SparseLdl(
                                    n,
                                    children,
                                    IntStream.range(1, n).map(random::nextInt).toArray(),
                                    budget)
                            .work());
        }
    }
}
