package org.kronflow.formula;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Fixtures;
import org.kronflow.algorithm.Equations;
import org.kronflow.algorithm.Evidence;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;

/** Models on rows of data, against plain loops. */
class MatricesTest {
    private static final Equations GRADIENT = Equations.method("slope", Family.CONSENSUS)
            .state("x", "start")
            .round("x = grad(x)")
            .answer("x");

    private static double entry(Dataset data, int row, int feature) {
        double[] unit = new double[data.width()];
        unit[feature] = 1;
        return data.matrix().dot(row, unit, 0, 1);
    }

    /** The cross-entropy of a network with one hidden layer, over some rows. */
    private static double loss(Dataset data, int[] rows, double[] x, int hidden, int classes) {
        double loss = 0;
        for (int row : rows) {
            double[] scores = new double[classes];
            for (int h = 0; h < hidden; h++) {
                int unit = h;
                double activation = Math.tanh(IntStream.range(0, data.width())
                        .mapToDouble(f -> entry(data, row, f) * x[f * hidden + unit])
                        .sum());
                Arrays.setAll(scores, c -> scores[c] + activation * x[data.width() * hidden + unit * classes + c]);
            }
            loss += Math.log(Arrays.stream(scores).map(Math::exp).sum()) - scores[(int) data.label(row)];
        }
        return loss;
    }

    @ParameterizedTest
    @CsvSource({
        "37, 5, 10, 3, 1, 0",
        "37, 9, 17, 5, 0.3, 0",
        "7, 3, 2, 2, 1, 0",
        "70, 4, 6, 4, 1, 9",
        "70, 7, 5, 3, 0.3, 9"
    })
    void aNetworkHasTheSlopesOfItsLoss(int rows, int features, int hidden, int classes, double density, int batch) {
        Dataset data = Fixtures.rows(rows, features, classes, density);
        int split = features * hidden;
        double[] x = Fixtures.uniform(split + hidden * classes, 3, -1, 1);
        Group group = Group.of(1)
                .dimension(x.length)
                .data(data)
                .start(Value.of(x))
                .parameter("H", Value.formula("tanh(A @ reshape(x[0:" + split + "], -1, " + hidden + "))"))
                .cost("crossentropy(H @ reshape(x[" + split + ":], -1, " + classes + "), b)")
                .build();
        Options options =
                Options.defaults().withAlgorithm(GRADIENT).withTolerance(0).withMaxSteps(1);
        double[] slopes = Solver.solve(
                        Problem.consensus(Graphs.path(1), group), batch == 0 ? options : options.withBatch(batch))
                .x(0);
        int[] used = IntStream.range(0, rows).toArray();
        if (batch > 0) {
            RowSampler sampler = new RowSampler(batch, 0, 1);
            sampler.enter(0, 1);
            used = Arrays.copyOf(used, sampler.draw(used, new boolean[rows], 0, 0));
        }
        for (int k = 0; k < x.length; k += 3) {
            double[] up = x.clone();
            double[] down = x.clone();
            up[k] += 1e-6;
            down[k] -= 1e-6;
            assertEquals(
                    (loss(data, used, up, hidden, classes) - loss(data, used, down, hidden, classes))
                            / 2e-6
                            * rows
                            / used.length,
                    slopes[k],
                    1e-6);
        }
    }

    @Test
    void aSoftmaxModelIsSolvedAndScored() {
        double[] features = {1, 0, 1, 0, 1, 1, -1, -1, 1, 2, 0, 1, 0, 2, 1, -2, -1, 1};
        Dataset data = Dataset.dense(features, new double[] {0, 1, 2, 0, 1, 2}, 3);
        Group group = Group.of(2)
                .dimension(9)
                .data(data)
                .cost("crossentropy(A @ reshape(x, 3, 3), b) + 0.05*sumsq(x)")
                .build();
        try (Solver solver = new Solver(Problem.consensus(Graphs.path(2), group), Options.defaults())) {
            assertEquals(Evidence.BOUND, solver.solve().evidence());
            assertEquals(
                    5.0 / 6, solver.progress().accuracy(Dataset.dense(features, new double[] {0, 1, 2, 0, 1, 0}, 3)));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "dot(cumsum([1,2,3,4,5]), [1,0,1,0,1]); 22",
                "sum(diff([[1,4],[2,9]])); 10",
                "xlogy(0, 0) + xlogy(2, exp(1)); 2",
                "relu(-2) + relu(3); 3",
                "sum(where([1,5] > 2, [log(-1), 7], 1)); 8",
                "dot(onehot(-1, 2), [3, 4]); 3"
            })
    void functions(String formula, double value) {
        assertEquals(
                value, Tape.constant(Parser.expression(formula, Map.of()), 1).get(0, 0), 1e-14);
    }

    @Test
    void onePeerAveragesExactlyInLogarithmicRounds() {
        Problem problem = Problem.consensus(
                Graphs.onePeer(8),
                Group.of(8).start(Value.perAgent(8, 0, 0, 0, 0, 0, 0, 0)).build());
        assertArrayEquals(
                new double[] {1, 1, 1, 1, 1, 1, 1, 1},
                Fixtures.flat(Solver.solve(
                        problem,
                        Options.defaults()
                                .withAlgorithm("average")
                                .withTolerance(0)
                                .withMaxSteps(3))));
        assertEquals(
                List.of(12L, 15L),
                List.of(Graphs.hypercube(8).edges(), Graphs.exponential(5).edges()));
    }
}
