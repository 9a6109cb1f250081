package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.ThreadRanks;
import org.kronflow.graph.Graphs;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

/** Numbers that change in place must act as a new problem does. */
class LiveSolverTest {
    private static Problem problem() {
        return Fixtures.of(Family.ALLOCATION, Fixtures.tangled(30, false, false), false);
    }

    private static double[] answer(Solver solver) {
        double[] x = new double[solver.answerLength()];
        solver.copyAnswer(x);
        return x;
    }

    @ParameterizedTest
    @ValueSource(strings = {"allocation-flow", "tracking-admm", "halpern-pdhg"})
    void aDemandSetInPlaceActsAsAnUpdate(String method) {
        Options named = Options.defaults().withAlgorithm(method);
        Options options = method.contains("flow") ? named.withStep(0.002) : named.withParameter("rho", 1);
        try (Solver live = new Solver(problem(), options);
                Solver updated = new Solver(problem(), options)) {
            for (int cycle = 0; cycle < 4; cycle++) {
                double[] demand = Fixtures.uniform(30, cycle, 0, 0.4);
                live.setDemand(demand);
                updated.update(problem().withDemand(0, Value.perAgent(demand)));
                live.step(10);
                updated.step(10);
                assertArrayEquals(Fixtures.flat(updated.result()), answer(live), 1e-12, "cycle " + cycle);
            }
            assertEquals(updated.result().feasibility(), live.result().feasibility(), 1e-12);
        }
    }

    @Test
    void aRefusalChangesNothing() {
        try (Solver solver = new Solver(problem(), Options.defaults())) {
            double cost = solver.solve().objective();
            assertThrows(InputException.class, () -> solver.setDemand(new double[29]));
            assertThrows(
                    InputException.class,
                    () -> solver.setDemand(
                            DoubleStream.generate(() -> Double.NaN).limit(30).toArray()));
            assertThrows(InputException.class, () -> solver.setParameter(0, "a", Fixtures.uniform(30, 1, -3, -2)));
            assertEquals(cost, solver.solve().objective(), 1e-9);
        }
    }

    @Test
    void ranksSetAndReadTheirOwnAgents() {
        Problem problem = Problem.allocation(
                Graphs.ring(8),
                Group.of(8).cost("a*x^2").parameter("a", Value.of(1)).build());
        ThreadRanks.run(2, ranks -> {
            try (Solver solver =
                    new Solver(problem, Options.defaults().withRanks(ranks).withTolerance(1e-9))) {
                int[] own = solver.ownedAgents();
                solver.setParameter(
                        0,
                        "a",
                        Arrays.stream(own)
                                .mapToDouble(agent -> 1.0 / (1 + agent))
                                .toArray());
                solver.setDemand(new double[own.length]);
                solver.setDemand(Arrays.stream(own).mapToDouble(_ -> 4.5).toArray());
                solver.solve();
                assertArrayEquals(
                        Arrays.stream(own).mapToDouble(agent -> 1 + agent).toArray(), answer(solver), 1e-6);
                return true;
            }
        });
    }
}
