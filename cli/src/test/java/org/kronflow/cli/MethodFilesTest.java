package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.kronflow.Cli;

/** The bundled methods against dense transcriptions, and what a mistake in a file is told. */
class MethodFilesTest {
    private static final double[] A = {1, 2, 0.5, 1.5};
    private static final double[] C = {3, -1, 4, 2};
    private static final double[] START = {1, 5, -2, 0};
    private static final double[] DEGREE = {1, 3, 2, 2};
    private static final double[][] LINKS = {{0, 1, 0, 0}, {1, 0, 1, 1}, {0, 1, 0, 1}, {0, 1, 1, 0}};
    private static final int ROUNDS = 7;
    private static final double H = 0.05;

    @TempDir
    Path folder;

    private static double[] each(IntToDoubleFunction value) {
        return IntStream.range(0, 4).mapToDouble(value).toArray();
    }

    private static double[] sum(double[] x, double factor, double[] y) {
        return each(i -> x[i] + factor * y[i]);
    }

    private static double[] grad(double[] x) {
        return each(i -> 2 * A[i] * (x[i] - C[i]));
    }

    private static double[] laplacian(double[] x) {
        return each(i -> Arrays.stream(each(j -> LINKS[i][j] * (x[i] - x[j]))).sum());
    }

    private static double[] mix(double[] x) {
        return each(i -> x[i]
                + Arrays.stream(each(j -> LINKS[i][j] * (x[j] - x[i]) / (1 + Math.max(DEGREE[i], DEGREE[j]))))
                        .sum());
    }

    private static double[] spread(double[] x, boolean columns) {
        return each(i -> Arrays.stream(each(j -> (i == j ? 1 : LINKS[i][j]) * x[j] / (1 + DEGREE[columns ? j : i])))
                .sum());
    }

    private static double[] mean(double[] x) {
        return each(_ -> Arrays.stream(x).average().orElseThrow());
    }

    /** s[0] is the answer. */
    private static double[] iterate(BiFunction<double[][], Integer, double[][]> round, double[]... first) {
        double[][] s = first;
        for (int k = 1; k <= ROUNDS; k++) {
            s = round.apply(s, k);
        }
        return s[0];
    }

    private static double[][] tracked(double[] x, double[][] s, double[] mixedTracker) {
        return new double[][] {x, sum(sum(mixedTracker, 1, grad(x)), -1, grad(s[0]))};
    }

    static Stream<Arguments> transcriptions() {
        double[] zero = new double[4];
        return Stream.of(
                Arguments.of(
                        "exact-diffusion",
                        iterate(
                                (s, _) -> {
                                    double[] psi = sum(s[0], -H, grad(s[0]));
                                    double[] phi = sum(sum(psi, 1, s[0]), -1, s[1]);
                                    return new double[][] {sum(sum(zero, 0.5, phi), 0.5, mix(phi)), psi};
                                },
                                START,
                                START)),
                Arguments.of(
                        "push-pull",
                        iterate(
                                (s, _) -> tracked(spread(sum(s[0], -H, s[1]), false), s, spread(s[1], true)),
                                START,
                                grad(START))),
                Arguments.of(
                        "stochastic-tracking",
                        iterate((s, _) -> tracked(mix(sum(s[0], -H, s[1])), s, mix(s[1])), START, grad(START))),
                Arguments.of(
                        "choco-sgd",
                        iterate(
                                (s, _) -> {
                                    double[] half = sum(s[0], -H, grad(s[0]));
                                    return new double[][] {sum(half, 0.2, sum(mix(half), -1, half))};
                                },
                                START)),
                Arguments.of(
                        "accelerated-tracking --param alpha=0.3",
                        iterate(
                                (s, _) -> {
                                    double[] x = sum(mix(s[2]), -H, s[3]);
                                    double[] v = sum(sum(sum(zero, 0.7, mix(s[1])), 0.3, mix(s[2])), -H / 0.3, s[3]);
                                    double[] y = each(i -> (x[i] + 0.3 * v[i]) / 1.3);
                                    return new double[][] {x, v, y, sum(sum(mix(s[3]), 1, grad(y)), -1, grad(s[2]))};
                                },
                                START,
                                START,
                                START,
                                grad(START))),
                Arguments.of(
                        "linearised-admm --param rho=4 --param c=0.5",
                        iterate(
                                (s, _) -> {
                                    double[] x = each(i -> s[0][i]
                                            - (grad(s[0])[i] + 0.5 * laplacian(s[0])[i] + s[1][i]) / (DEGREE[i] + 4));
                                    return new double[][] {x, sum(s[1], 0.5, laplacian(x))};
                                },
                                START,
                                zero)),
                Arguments.of(
                        "proxskip --param p=1",
                        iterate(
                                (s, _) -> {
                                    double[] local = sum(s[0], -H, sum(grad(s[0]), -1, s[1]));
                                    return new double[][] {mean(local), sum(s[1], 1 / H, sum(mean(local), -1, local))};
                                },
                                START,
                                zero)),
                Arguments.of(
                        "fedavg",
                        iterate(
                                (s, k) -> new double[][] {
                                    k % 5 == 0 ? mean(sum(s[0], -H, grad(s[0]))) : sum(s[0], -H, grad(s[0]))
                                },
                                START)),
                Arguments.of("max-consensus", each(_ -> 5)),
                Arguments.of(
                        "ratio-consensus",
                        iterate(
                                (s, _) -> new double[][] {
                                    each(i -> spread(s[1], true)[i] / spread(s[2], true)[i]),
                                    spread(s[1], true),
                                    spread(s[2], true)
                                },
                                START,
                                START,
                                each(_ -> 1))),
                Arguments.of("dynamic-average", iterate((s, _) -> new double[][] {mix(s[0])}, C)),
                Arguments.of(
                        "pi-flow --integrator euler",
                        iterate(
                                (s, _) -> new double[][] {
                                    sum(s[0], -H, sum(sum(grad(s[0]), 1, laplacian(s[0])), 1, s[1])),
                                    sum(s[1], H, laplacian(s[0]))
                                },
                                START,
                                zero)));
    }

    private Path problem(boolean costs) throws IOException {
        return Files.writeString(
                folder.resolve("p.yaml"),
                IntStream.range(0, 4)
                        .mapToObj(i -> "  - {" + (costs ? "cost: " + A[i] + "*(x - " + C[i] + ")^2, " : "") + "start: "
                                + START[i] + "}\n")
                        .collect(Collectors.joining(
                                "",
                                "problem: consensus\ngraph: {edges: [[0, 1], [1, 2], [2, 3], [1, 3]]}\nagents:\n",
                                "")));
    }

    @ParameterizedTest
    @MethodSource("transcriptions")
    void iteratesMatchADenseTranscription(String method, double[] expected) throws IOException {
        Cli run =
                Cli.run("solve --json --tol 0 --max-steps", ROUNDS, "--step", H, problem(true), "--algorithm", method);
        assertArrayEquals(expected, each(i -> run.number("x", i, 0)), 1e-10, run.err());
    }

    /** In the paper's form, where each agent keeps its neighbours' public copies. */
    @Test
    void chocoSendsOnlyTheLargestChange() throws IOException {
        Path file = Files.writeString(
                problem(true),
                Files.readString(problem(true))
                                .replaceAll(
                                        "\\(x - ([-.\\d]+)\\)\\^2", "sumsq(x - c), params: {c: $1 * s, s: [1, -0.7]}")
                        + "dimension: 2\n");
        double[][] x = {START, START};
        double[][] known = new double[2][4];
        for (int k = 0; k < ROUNDS; k++) {
            double[][] half = {sum(x[0], -H, grad(x[0])), sum(x[1], -H, sum(grad(x[1]), 3.4, each(i -> A[i] * C[i])))};
            for (int i = 0; i < 4; i++) {
                int c = Math.abs(half[0][i] - known[0][i]) >= Math.abs(half[1][i] - known[1][i]) ? 0 : 1;
                known[c][i] = half[c][i];
            }
            Arrays.setAll(x, c -> sum(half[c], 0.2, sum(mix(known[c]), -1, known[c])));
        }
        Cli run = Cli.run("solve --json --algorithm choco-sgd --tol 0 --max-steps", ROUNDS, "--step", H, file);
        assertArrayEquals(x[0], each(i -> run.number("x", i, 0)), 1e-10);
        assertArrayEquals(x[1], each(i -> run.number("x", i, 1)), 1e-10);
    }

    /** The count of messages tells which rounds' coins came up. */
    @Test
    void proxskipAveragesOnlyWhenItsCoinSaysSo() throws IOException {
        double[] x = START;
        double[] shift = new double[4];
        double messages = 0;
        for (int k = 1; k <= 12; k++) {
            Cli run = Cli.run(
                    "solve --json --algorithm proxskip --param p=0.4 --tol 0 --max-steps",
                    k,
                    "--step",
                    H,
                    problem(true));
            double[] local = sum(x, -H, sum(grad(x), -1, shift));
            x = run.number("messages") > messages ? mean(sum(local, -H / 0.4, shift)) : local;
            shift = sum(shift, 0.4 / H, sum(x, -1, local));
            messages = run.number("messages");
            assertArrayEquals(x, each(i -> run.number("x", i, 0)), 1e-10);
        }
        assertTrue(messages > 0 && messages < 12 * 8, messages + " messages");
    }

    @Test
    void aFileSolvesAPartitionedProblemAndIsToldWhatItCannotSay() throws IOException {
        String text = """
        method: copies-admm
        problem: partitioned
        state: {x: start, prices: 0}
        round:
          - apart = L(x)
          - v = x + 0.05 * (prices - apart)
          - x = prox(v, 0.05)
          - prices = prices - L(x)
        answer: x
        multipliers: prices
        """;
        Path problem = Cli.example("partitioned-quadratic.json");
        Path file = Files.writeString(folder.resolve("own.yaml"), text);
        Cli.run("solve --json", problem, "--algorithm", file).assertOptimum(1300.873801);
        Cli.run("solve", problem, "--algorithm", Files.writeString(file, text.replace("apart = L(x)", "apart = W(x)")))
                .assertRefused("line 5", "W has no meaning");
        Cli.run(
                        "solve",
                        problem,
                        "--algorithm",
                        Files.writeString(file, text.replace("apart = L(x)", "apart = norm(x)")))
                .assertRefused("line 5", "elementwise");
    }

    @Test
    void ratioConsensusSurvivesLoss() throws IOException {
        assertEquals(
                1,
                Cli.run("solve --json --algorithm ratio-consensus --loss 0.4", problem(false))
                        .assertOptimum(13)
                        .number("x", 2, 0),
                1e-5);
    }

    @ParameterizedTest
    @CsvSource({
        "allocation-flow-free, two-resources.yaml",
        "partial-consensus-flow, partial-consensus.yaml",
        "saddle-flow, switching.yaml",
        "feasibility-flow, inequalities.yaml",
        "coupled-minimizers, tridiagonal.yaml",
        "admm, logistic.yaml",
        "nids, logistic.yaml",
        "push-diging, logistic.yaml",
        "tracking-admm, two-resources.yaml",
        "gossip, logistic.yaml",
        "dual-split, partitioned-quadratic.json"
    })
    void aPrintedMethodIsTheBuiltInOne(String name, String example) throws IOException {
        Path file = Files.writeString(
                folder.resolve("own.yaml"), Cli.run("methods", name).out());
        String command = "solve --json --tol 0 --max-steps 30 --step 0.001 --integrator prox";
        assertEquals(
                Cli.run(command, Cli.example(example), "--algorithm", name).at("x"),
                Cli.run(command, Cli.example(example), "--algorithm", file).at("x"));
    }

    @Test
    void aFlowFromAFileFindsItsOwnStep() {
        Cli.run(
                        "solve --json --algorithm",
                        Cli.example("methods/allocation-by-hand.yaml"),
                        Cli.example("dispatch.yaml"))
                .assertOptimum(5670.928571429);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '"',
            value = {
                "round: [x = W(x) - grda(x)] | line 4, column 20: unknown function 'grda'; did you mean 'grad'?",
                "round: [x = x + setp] | line 4, column 17: unknown name 'setp'",
                "round: ['x = grad([1, 2, 3])'] | line 4, column 14: shapes differ",
                "flow: [x' = -y] | line 3, column 22: the state y has no rate",
                "flow: [x = 1] | x is a state, so a flow gives its rate"
            })
    void aMistakeGetsItsPlace(String body, String message) throws IOException {
        Path file = Files.writeString(
                folder.resolve("own.yaml"),
                "method: own\nproblem: consensus\nstate: {x: start, y: max(x, 0)}\n" + body + "\nanswer: x\n");
        Cli.run("solve", problem(true), "--algorithm", file).assertRefused("own.yaml", message);
    }
}
