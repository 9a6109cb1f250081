package org.kronflow.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Cli;

/** The examples and the public data, against answers computed without Kronflow. */
class AnswersTest {
    @ParameterizedTest
    @CsvSource(textBlock = """
case14.m, 7642.591777, 39.016153
case118.m, 125947.881418, 39.381368
case30Q.m, 565.205966, 3.789196
case30pwl.m, 5732.8, 44
case33bw.m, 74.3, 20
case_RTS_GMLC.m, 225806.071583, 34.009286
case_ACTIVSg10k.m, 2436631.226031, 20.737729
case13659pegase.m, 381773.401416, 1
pglib_opf_case14_ieee.m, 2051.526309, 7.920951
pglib_opf_case30_as.m, 767.602100, 3.390527
pglib_opf_case73_ieee_rts.m, 183003.720937, 49.673952
pglib_opf_case118_ieee.m, 93026.729546, 25.758442
pglib_opf_case500_goc.m, 439882.477818, 42.727398
pglib_opf_case2000_goc.m, 942434.827797, 37.867482
""")
    void grids(String name, double cost, double price) {
        Cli run = Cli.run("solve --json", Cli.shared("data/grids/" + name)).assertOptimum(cost);
        assertEquals(price, run.number("price", 0), 1e-5 * price);
        assertTrue(run.number("steps") <= (name.contains("10k") ? 5000 : 3000));
    }

    @Test
    void aCaseWithoutCostsSaysSo() {
        Cli.run("solve", Cli.shared("data/grids/case4gs.m")).assertRefused("case4gs.m", "no generator costs");
    }

    @ParameterizedTest
    @CsvSource(textBlock = """
five-bus.m, '', 3820, 120
dispatch.yaml, '', 5670.928571429, 25.857143
dispatch.yaml, --algorithm allocation-flow, 5670.928571429, 25.857143
two-resources.yaml, '', 44.836408407, 1.882112
two-resources.yaml, --algorithm allocation-flow, 44.836408407, 1.882112
two-resources.yaml, --algorithm allocation-flow-free --param w0=10, 44.836408407, 1.882112
partial-consensus.yaml, '', 0.75, 1
partial-consensus.yaml, --algorithm partial-consensus-flow, 0.75, 1
switching.yaml, '', 4, 2
double-well.yaml, '', 21.667668592, -2.903534
double-well.yaml, --param gamma=200, 49.941106689, 2.746803
tridiagonal.yaml, '', -24.816987298, -0.366025
""")
    void examples(String name, String options, double cost, double first) {
        assertEquals(
                first,
                Cli.run("solve --json", Cli.example(name), options)
                        .assertOptimum(cost)
                        .number("x", 0, 0),
                1e-4 * Math.abs(first));
    }

    @ParameterizedTest
    @CsvSource({
        "partitioned-quadratic.json, auto, 1300.873801",
        "partitioned-quadratic.json, dual-split, 1300.873801",
        "partitioned-quadratic.json, dual-split-async, 1300.873801",
        "elastic-net.json, auto, 40.0907999",
        "elastic-net.json, central, 40.0907999"
    })
    void partitioned(String name, String algorithm, double cost) {
        Cli run = Cli.run("solve --json --algorithm", algorithm, Cli.example(name))
                .assertOptimum(cost);
        assertTrue(run.number("dualBound") <= cost * (1 + 2e-9) && run.number("dualBound") >= cost * (1 - 1e-5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"partitioned-quadratic", "elastic-net", "dispatch"})
    void generatedProblemsAgreeAcrossMethods(String family, @TempDir Path folder) {
        Path file = folder.resolve("problem.json");
        assertEquals(
                0,
                Cli.run("generate --agents 12 --seed 5", family, "--out", file).code());
        double cost = Cli.run("solve --json", file).number("objective");
        Cli.run("solve --json --algorithm", family.equals("dispatch") ? "allocation-flow" : "dual-split-async", file)
                .assertOptimum(cost);
    }

    /** Newton's path bends sharply in the first, and its first phase is singular in the second. */
    @ParameterizedTest
    @CsvSource({"1, auto", "1, central", "2, auto", "2, central"})
    void elasticNetsThatTryNewtonsMethodConverge(int seed, String algorithm, @TempDir Path folder) {
        Path file = folder.resolve("problem.json");
        assertEquals(
                0,
                Cli.run("generate elastic-net --agents 60 --seed", seed, "--out", file)
                        .code());
        double bound = Cli.run("solve --json --algorithm halpern-admm --tol 1e-8", file)
                .number("dualBound");
        Cli.run("solve --json --algorithm", algorithm, file).assertOptimum(bound);
    }

    @ParameterizedTest
    @ValueSource(strings = {"auto", "feasibility-flow"})
    void everyAgentMeetsEveryInequality(String algorithm) throws IOException {
        Cli run = Cli.run("solve --json --algorithm", algorithm, Cli.example("inequalities.yaml"));
        assertEquals(0, run.code());
        for (String row : Files.readAllLines(Cli.example("inequalities.csv")).subList(1, 10)) {
            double[] c = Arrays.stream(row.split(",", -1))
                    .mapToDouble(Double::parseDouble)
                    .toArray();
            for (int agent = 0; agent < 9; agent++) {
                assertTrue(c[0] * run.number("x", agent, 0)
                                + c[1] * run.number("x", agent, 1)
                                + c[2] * run.number("x", agent, 2)
                                + c[3]
                        <= 1e-5);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"100, 1.45", "1000, 1.93", "10000, 2.12"})
    void theSaddleFlowApproachesSlowly(double time, double position) {
        Cli run = Cli.run("solve --json --algorithm saddle-flow --until", time, Cli.example("switching.yaml"));
        assertEquals(3, run.code());
        assertEquals(time, run.number("time"));
        assertEquals(position, run.number("x", 0, 0), 0.01);
    }

    @ParameterizedTest
    @CsvSource({"heart_scale, 100.737027242", "a1a, 529.484564586", "mushrooms, 182.189371417"})
    void logisticRegression(String data, double cost, @TempDir Path folder) throws IOException {
        String text = Files.readString(Cli.example("logistic.yaml"))
                .replace("samples.libsvm", Cli.shared("data/libsvm/" + data).toString());
        Cli.run("solve --json", Files.writeString(folder.resolve("logistic.yaml"), text))
                .assertOptimum(cost);
    }

    @Test
    void standardMethodsNeedNoTuningAndDgdIsBiased() {
        Path file = Cli.shared("examples/logistic.yaml");
        for (String method : List.of("gradient-tracking", "extra", "nids", "admm", "admm --loss 0.2")) {
            Cli.run("solve --json --algorithm", method, file).assertOptimum(100.737027242);
        }
        Cli large = Cli.run("solve --json --algorithm dgd --step 0.004", file);
        Cli small = Cli.run("solve --json --algorithm dgd --step 0.002", file);
        assertEquals("limit", small.at("status"));
        assertEquals(2, (large.number("objective") - 100.737027242) / (small.number("objective") - 100.737027242), 0.3);
    }

    @ParameterizedTest
    @CsvSource({
        "chesapeake.mtx, 39, 170, 1, 1.636786, 34.271522",
        "lesmis.graph, 77, 254, 1, 0.554360, 174.545963",
        "power.graph, 4941, 6594, 1, 7.592122e-4, 20.109616",
        "as20graph.txt, 6474, 12572, 1, 0.0880308, 1459.002662",
        "wiki-Vote.txt, 7115, 100762, 24, 0, 1066.044001",
        "wing.graph, 62032, 121544, 1, 1.424044e-3, 7.578265"
    })
    void graphs(String name, int nodes, int edges, int components, double second, double largest) {
        Cli run = Cli.run("graph --json", Cli.shared("data/graphs/" + name));
        assertEquals(
                List.of(nodes, edges, components, true),
                List.of(run.at("nodes"), run.at("edges"), run.at("components"), run.at("balanced")));
        assertEquals(second, run.number("lambda2"), 1e-5 * second);
        assertEquals(largest, run.number("lambdaMax"), 1e-5 * largest);
    }
}
