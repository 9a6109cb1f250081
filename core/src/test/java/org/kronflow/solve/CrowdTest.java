package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.kronflow.Fixtures;
import org.kronflow.graph.Graphs;
import org.kronflow.graph.RandomGraphs;
import org.kronflow.problem.Balance;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** Allocations among more agents than Newton's method suits. */
class CrowdTest {
    private static Problem vehicles(int count, String usage, String limit, Balance balance, double demand) {
        Random random = new Random(count);
        Group group = Group.of(count)
                .dimension(6)
                .usage(usage)
                .cost("dot(tariff, x) + 0.02 * sumsq(x)")
                .constraint(limit)
                .parameter("tariff", Value.of(0.3, 0.12, 0.1, 0.25, 0.2, 0.11))
                .parameter("need", Value.perAgent(random.doubles(count, 4, 14).toArray()))
                .lower(Value.of(0))
                .upper(Value.perAgent(random.doubles(count, 3, 8).toArray()))
                .demand(Value.of(demand))
                .build();
        return Problem.allocation(RandomGraphs.regular(count, 4, 1), group).withBalance(balance);
    }

    /** A usage that is not plainly x takes the general solver. */
    @ParameterizedTest
    @CsvSource({
        "0.9 * sum(x) >= need, AT_MOST, 2",
        "sum(x) == need, AT_MOST, 2",
        "need <= sum(x) <= need + 1, AT_LEAST, 1.5",
        "sum(x) <= 2 * need, EQUAL, 2"
    })
    void theExactProxStepsAsTheGeneralOneDoes(String limit, Balance balance, double demand) {
        Options options = Options.defaults()
                .withAlgorithm("tracking-admm")
                .withParameter("rho", 0.1)
                .withTolerance(0)
                .withMaxSteps(15);
        assertArrayEquals(
                Fixtures.flat(Solver.solve(vehicles(8, "2 * x / 2", limit, balance, demand), options)),
                Fixtures.flat(Solver.solve(vehicles(8, "x", limit, balance, demand), options)),
                1e-6);
    }

    @Test
    void manyVehiclesPayTheSamePriceAsOneOfTheirKind() {
        Function<Integer, Result> solve = count -> {
            Problem drawn = vehicles(count, "x", "0.9 * sum(x) >= 9", Balance.AT_MOST, 2);
            return Solver.solve(
                    drawn.withGroup(
                            0,
                            drawn.groups().getFirst().toBuilder()
                                    .upper(Value.of(5))
                                    .build()),
                    Options.defaults().withMaxSteps(1000));
        };
        Result many = solve.apply(6000);

        assertEquals(Status.CONVERGED, many.status());
        assertEquals("halpern-pdhg", many.algorithm());
        assertEquals(solve.apply(6).objective() * 1000, many.objective(), 1e-5 * many.objective());
        assertEquals(2, many.x(17)[2], 1e-4);
    }

    @Test
    void aCrowdThatCannotBeServedIsToldItsShortfall() {
        Result result = Solver.solve(vehicles(6000, "x", "sum(x) >= 12", Balance.AT_MOST, 1.5), Options.defaults());
        assertEquals(Status.INFEASIBLE, result.status());
        assertEquals(3000, (Double) result.details().get("shortfall"), 1);
    }

    @Test
    void centralNeedsFewRoundsHoweverWideTheGraph() {
        double[] a = new Random(1).doubles(4000, 0.5, 2).toArray();
        Problem problem = Problem.allocation(
                Graphs.ring(a.length),
                Group.of(a.length)
                        .cost("a * x^2")
                        .parameter("a", Value.perAgent(a))
                        .demand(Value.of(3))
                        .build());
        Result result = Solver.solve(
                problem, Options.defaults().withAlgorithm("central").withMaxSteps(300));
        assertEquals(Status.CONVERGED, result.status());
        assertEquals(3.0 * a.length / Arrays.stream(a).map(each -> 0.5 / each).sum(), result.price()[0], 1e-4);
    }
}
