package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.kronflow.Fixtures;
import org.kronflow.Hashing;
import org.kronflow.ThreadRanks;
import org.kronflow.algorithm.Evidence;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Balance;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** Random problems with known answers get the same verdict in any units. {@code -Dunits.seeds=2000} runs more. */
class UnitsTest {
    private static final int SEEDS = Integer.getInteger("units.seeds", 25);

    /** Returns what is wrong with the result, or null. */
    private static String fault(Restated made, Restated.Kind kind, Result result) {
        Status expected = switch (kind) {
            case OPTIMAL -> Status.CONVERGED;
            case INFEASIBLE -> Status.INFEASIBLE;
            case UNBOUNDED -> Status.DIVERGED;
        };
        if (result.status() != expected
                || (kind == Restated.Kind.UNBOUNDED && !result.details().containsKey("direction"))) {
            return made.description + ": " + result.status() + ", " + result.message();
        }
        double error = Math.abs(result.objective() - made.optimum);
        boolean priced = kind == Restated.Kind.OPTIMAL && made.problem.family() != Family.FEASIBILITY;
        return !priced || error <= 1e-5 * Math.abs(made.optimum)
                ? null
                : made.description + ": off by " + error / made.costUnit;
    }

    @ParameterizedTest
    @CsvSource({
        "ALLOCATION, OPTIMAL",
        "ALLOCATION, INFEASIBLE",
        "ALLOCATION, UNBOUNDED",
        "CONSENSUS, OPTIMAL",
        "CONSENSUS, INFEASIBLE",
        "CONSENSUS, UNBOUNDED",
        "FEASIBILITY, OPTIMAL",
        "FEASIBILITY, INFEASIBLE",
        "PARTITIONED, OPTIMAL",
        "PARTITIONED, INFEASIBLE"
    })
    void autoGivesTheVerdict(Family family, Restated.Kind kind) {
        List<String> faults = new ArrayList<>();
        for (int seed = 0; seed < SEEDS; seed++) {
            for (boolean restate : new boolean[] {false, true}) {
                Restated made = new Restated(family, kind, seed, restate);
                faults.add(fault(
                        made,
                        kind,
                        Solver.solve(made.problem, Options.defaults().withMaxSteps(20_000))));
            }
        }
        assertEquals(List.of(), faults.stream().filter(Objects::nonNull).toList());
    }

    @ParameterizedTest
    @CsvSource({
        "ALLOCATION, tracking-admm",
        "ALLOCATION, halpern-pdhg",
        "CONSENSUS, admm",
        "CONSENSUS, nids",
        "CONSENSUS, halpern-pdhg",
        "FEASIBILITY, admm",
        "FEASIBILITY, halpern-pdhg",
        "PARTITIONED, halpern-admm"
    })
    void aNamedMethodIsRightOrStopsAtItsLimit(Family family, String name) {
        List<String> faults = new ArrayList<>();
        Result plain = Solver.solve(
                Fixtures.of(family, Graphs.ring(5), true), Options.defaults().withAlgorithm(name));
        assertEquals(Status.CONVERGED, plain.status(), "a method that never converges would pass the rest");
        for (int seed = 0; seed < SEEDS / 5; seed++) {
            for (Restated.Kind kind : List.of(Restated.Kind.OPTIMAL, Restated.Kind.INFEASIBLE)) {
                Restated made = new Restated(family, kind, seed, true);
                Result result = Solver.solve(
                        made.problem, Options.defaults().withAlgorithm(name).withMaxSteps(120));
                boolean unfinished = result.status() == Status.LIMIT
                        || (result.status() == Status.DIVERGED
                                && !result.details().containsKey("unbounded"));
                faults.add(unfinished ? null : fault(made, kind, result));
            }
        }
        assertEquals(List.of(), faults.stream().filter(Objects::nonNull).toList());
    }

    /** Agents with costs a (x - c)^2 use e x each, so the price has a closed form. Point, usage and cost all get odd units. */
    @ParameterizedTest
    @EnumSource(Balance.class)
    void aUsageGetsItsVerdictInAnyUnits(Balance balance) {
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(Hashing.mix(seed, 0));
            double[] units = random.ints(3, -4, 5)
                    .mapToDouble(power -> Math.pow(10, power))
                    .toArray();
            double[] a = random.doubles(5, 0.5, 2).toArray();
            double[] c = random.doubles(5, 1, 3).toArray();
            double[] e = random.doubles(5, 0.5, 2).toArray();
            double wanted = IntStream.range(0, 5).mapToDouble(i -> e[i] * c[i]).sum();
            double demand = wanted * (seed % 2 == 0 ? 0.8 : 1.2);
            boolean slack = balance == (demand > wanted ? Balance.AT_MOST : Balance.AT_LEAST);
            double give =
                    IntStream.range(0, 5).mapToDouble(i -> e[i] * e[i] / a[i]).sum();
            double optimum = units[2] * (5 + (slack ? 0 : Math.pow(demand - wanted, 2) / give));
            Group.Builder agents = Group.of(5)
                    .cost(units[2] + " * (1 + a * (x / " + units[0] + " - c)^2)")
                    .usage(units[1] / units[0] + " * e * x")
                    .parameter("a", Value.perAgent(a))
                    .parameter("c", Value.perAgent(c))
                    .parameter("e", Value.perAgent(e))
                    .lower(Value.of(-10 * units[0]))
                    .upper(Value.of(10 * units[0]));
            DoubleFunction<Result> solve = total -> Solver.solve(
                    Problem.allocation(
                                    Graphs.ring(5),
                                    agents.demand(Value.of(total * units[1] / 5))
                                            .build())
                            .withBalance(balance),
                    Options.defaults().withMaxSteps(20_000));
            Result result = solve.apply(demand);
            assertEquals(Status.CONVERGED, result.status(), seed + ": " + result.message());
            assertEquals(optimum, result.objective(), 1e-5 * optimum, "seed " + seed);
            assertEquals(
                    Status.INFEASIBLE,
                    solve.apply(balance == Balance.AT_MOST ? -150 : 150).status(),
                    "seed " + seed);
        }
    }

    @Test
    void aPolyhedronInOddUnitsIsNotEmpty() {
        Group group = Group.of(2)
                .dimension(2)
                .cost("(1e8*x[0])^2 + (1e-8*x[1])^2")
                .affine(Value.matrix(new double[] {1e8, 1e-8}, new double[] {1e8, -1e-8}), Value.of(3, 1))
                .build();
        Result result = Solver.solve(Problem.consensus(Graphs.path(2), group), Options.defaults());
        assertEquals(Status.CONVERGED, result.status());
        assertEquals(10, result.objective(), 1e-6);
    }

    @Test
    void newtonsMethodIsTheSameOnAnyThreadsAndAfterAResume(@TempDir Path folder) {
        Problem problem = Fixtures.of(Family.CONSENSUS, Fixtures.tangled(3300, false, false), false);
        Options options = Options.defaults().withMaxSteps(300);
        Result whole = Solver.solve(problem, options.withThreads(1));
        assertEquals("barrier-newton", whole.algorithm());
        Solver.solve(problem, options.withMaxSteps(133).withThreads(2).withCheckpoint(folder.resolve("state"), 1e9));
        try (Solver solver = new Solver(problem, options.withThreads(3))) {
            solver.resume(folder.resolve("state"));
            assertEquals(133, solver.result().steps());
            assertArrayEquals(Fixtures.flat(whole), Fixtures.flat(solver.solve()));
        }
    }

    @ParameterizedTest
    @EnumSource(value = Family.class, mode = EnumSource.Mode.EXCLUDE, names = "GLOBAL")
    void ranksReachTheSameOptimum(Family family) {
        Restated made = new Restated(family, Restated.Kind.OPTIMAL, 4, true);
        for (Result result : ThreadRanks.run(
                2, ranks -> Solver.solve(made.problem, Options.defaults().withRanks(ranks)))) {
            assertNull(fault(made, Restated.Kind.OPTIMAL, result));
        }
    }

    @Test
    void newsTravelsOneLinkPerRound() {
        Group group = Group.of(60)
                .dimension(2)
                .cost("sumsq(x - c)")
                .parameter(
                        "c",
                        Value.perAgent(IntStream.range(0, 60)
                                .mapToDouble(i -> i == 0 ? 60 : 0)
                                .toArray()))
                .build();
        Result result = Solver.solve(Problem.consensus(Graphs.path(60), group), Options.defaults());
        assertEquals(1, result.x(59)[0], 1e-6);
        assertTrue(result.steps() >= 118 && result.messages() >= 118 && result.messages() <= 118 * result.steps());
    }

    private static double[] units(int count, long seed) {
        return new Random(seed)
                .doubles(count, -7, 7)
                .map(power -> Math.pow(10, power))
                .toArray();
    }

    private static void assertBound(double optimum, Result result) {
        assertEquals(Evidence.BOUND, result.evidence(), result.message());
        assertEquals(optimum, result.objective(), 1e-5 * optimum);
    }

    /** In plain units the agents want -1 and 1 of each component, and with a bound they can have 0.5 at best. */
    @ParameterizedTest
    @CsvSource({"1001, -inf, 2", "1500, 0.5 * s, 2.5", "20000, -inf, 2"})
    void manyVariablesMayEachHaveTheirOwnUnit(int n, String lower, double each) {
        Group group = Group.of(2)
                .dimension(n)
                .cost("sumsq(x / s - 3 - c)")
                .parameter("s", Value.of(units(n, n)))
                .parameter("c", Value.perAgent(-1, 1))
                .lower(Value.formula(lower + " + 3 * s"))
                .build();
        Problem problem = Problem.consensus(Graphs.path(2), group);
        assertBound(each * n, Solver.solve(problem, Options.defaults()));
        Result named = Solver.solve(
                problem,
                Options.defaults().withAlgorithm("nids").withTolerance(1e-3).withMaxSteps(60));
        assertTrue(
                named.status() == Status.LIMIT || Math.abs(named.objective() / (each * n) - 1) <= 1e-3,
                "cost " + named.objective());
    }

    /** On a ring, each block is held by three agents that want it at 1, 2 and 6. One block may also have a conflict. */
    @ParameterizedTest
    @CsvSource({"201, 1", "900, 2"})
    void manyBlocksMayEachHaveTheirOwnUnit(int n, long seed) {
        double[] units = units(n, seed);
        Function<Boolean, Problem> make = conflict -> Problem.partitioned(
                Graphs.ring(n),
                IntStream.range(0, n)
                        .mapToObj(i -> {
                            int[] seen = {
                                i, Math.min((i + 1) % n, (i + n - 1) % n), Math.max((i + 1) % n, (i + n - 1) % n)
                            };
                            Group.Builder group = Group.of(1)
                                    .cost("sumsq(x / s - c)")
                                    .parameter(
                                            "s",
                                            Value.of(Arrays.stream(seen)
                                                    .mapToDouble(j -> units[j])
                                                    .toArray()))
                                    .parameter(
                                            "c",
                                            Value.of(Arrays.stream(seen)
                                                    .mapToDouble(j -> j == i ? 1 : j == (i + 1) % n ? 2 : 6)
                                                    .toArray()));
                            return (conflict && i == 10
                                            ? group.constraint("x[0] >= 1e-3 * s[0]")
                                            : conflict && i == 11 ? group.constraint("x[1] <= 0") : group)
                                    .build();
                        })
                        .toArray(Group[]::new));
        assertBound(14.0 * n, Solver.solve(make.apply(false), Options.defaults()));
        assertEquals(
                Evidence.CERTIFICATE,
                Solver.solve(make.apply(true), Options.defaults()).evidence());
    }

    /** Two islands of two generators each. The cheap one serves three quarters of its island's demand. */
    @ParameterizedTest
    @CsvSource({"1e5, 1e-2, a * x^2 / s", "1e-3, 1e4, a * x^2 / s", "1e5, 1e-1, s * a^3 * (x / s)^4"})
    void aLargeIslandHidesNoSmallOne(double first, double second, String cost) {
        Group group = Group.of(4)
                .cost(cost)
                .parameter("a", Value.perAgent(1, 3, 1, 3))
                .parameter("s", Value.perAgent(first, first, second, second))
                .demand(Value.formula("2 * s"))
                .build();
        Result result = Solver.solve(
                Problem.allocation(Graph.undirected(4).edge(0, 1).edge(2, 3).build(), group)
                        .withIslands(),
                Options.defaults());
        assertEquals(Evidence.BOUND, result.evidence(), result.message());
        assertEquals(3, result.x(0)[0] / first, 1e-2);
        assertEquals(3, result.x(2)[0] / second, 1e-2);
    }

    @ParameterizedTest
    @CsvSource({"1, 1", "1e-4, 1", "1e4, 1e-3", "1e-3, 1e5"})
    void aPowerFlowGetsItsVerdictInAnyUnits(double power, double money) {
        Problem grid = Fixtures.triangleGrid(power, money);
        assertBound(2100 * money, Solver.solve(grid, Options.defaults()));
        Result overloaded = Solver.solve(grid.withDemand(0, Value.perAgent(0, 0, 120.01 * power)), Options.defaults());
        assertEquals(Status.INFEASIBLE, overloaded.status());
        assertEquals(List.of(3), overloaded.details().get("overloaded"));
    }
}
