package org.kronflow.solve;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.ThreadRanks;
import org.kronflow.batch.BatchFunction;
import org.kronflow.batch.BatchSet;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.graph.Graphs;
import org.kronflow.layout.Layout;
import org.kronflow.mpi.Communicator;
import org.kronflow.problem.Family;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;

class EmbeddingTest {
    @ParameterizedTest
    @ValueSource(strings = {"auto", "allocation-flow", "tracking-admm"})
    void aSolveContinuesAfterAChange(String algorithm) {
        Problem problem = Problem.allocation(
                Graphs.ring(3),
                Group.of(3)
                        .cost("a*x^2")
                        .parameter("a", Value.perAgent(1, 2, 2))
                        .demand(Value.of(4))
                        .build());
        try (Solver solver = new Solver(problem, Options.defaults().withAlgorithm(algorithm))) {
            Result first = solver.solve();
            solver.update(problem.withDemand(0, Value.of(8)).withParameter(0, "a", Value.perAgent(1, 1, 0.5)));
            assertArrayEquals(Fixtures.flat(first), Fixtures.flat(solver.result()));
            Result second = solver.solve();
            assertEquals(Status.CONVERGED, second.status());
            assertArrayEquals(new double[] {6, 3, 3}, Fixtures.flat(first), 1e-4);
            assertArrayEquals(new double[] {6, 6, 12}, Fixtures.flat(second), 1e-4);
            assertThrows(InputException.class, () -> solver.update(Fixtures.fourGenerators()));
        }
    }

    @Test
    @Timeout(60)
    void cancellingFromAnotherThreadReturnsTheState() throws InterruptedException {
        CountDownLatch running = new CountDownLatch(1);
        try (Solver solver = new Solver(
                Fixtures.fourGenerators(),
                Options.defaults().withTolerance(0).withMaxSeconds(1e6).withProgress(_ -> running.countDown()))) {
            CompletableFuture<Result> result = CompletableFuture.supplyAsync(solver::solve);
            running.await();
            solver.cancel();
            assertEquals("interrupted", result.join().message());
        }
    }

    @Test
    void solversRunSideBySideAndEndTheirThreads() {
        Problem problem = Fixtures.of(Family.ALLOCATION, Graphs.torus(70, 70), false);
        List<Double> costs = ThreadRanks.run(
                3,
                _ -> Solver.solve(problem, Options.defaults().withThreads(2).withMaxSteps(200))
                        .objective());
        assertEquals(1, Set.copyOf(costs).size());
        assertTrue(Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("kronflow-")));
    }

    @Test
    void theCallersOwnFunctionAndSet() {
        double[] centres = {1, 2, 9};
        BatchFunction distance = new BatchFunction.Proximable() {
            @Override
            public void value(Lanes out, Lanes x, Span span) {
                for (int lane = 0; lane < span.count(); lane++) {
                    out.set(0, lane, Math.abs(x.get(0, lane) - centres[span.agent(lane)]));
                }
            }

            @Override
            public void gradient(Lanes out, Lanes x, Span span) {
                for (int lane = 0; lane < span.count(); lane++) {
                    out.set(0, lane, Math.signum(x.get(0, lane) - centres[span.agent(lane)]));
                }
            }

            @Override
            public void prox(Lanes out, Lanes v, Lanes steps, Span span) {
                for (int lane = 0; lane < span.count(); lane++) {
                    out.set(
                            0,
                            lane,
                            Math.clamp(
                                    centres[span.agent(lane)],
                                    v.get(0, lane) - steps.get(0, lane),
                                    v.get(0, lane) + steps.get(0, lane)));
                }
            }
        };
        BatchSet atLeastThree = (out, x, span) -> {
            for (int lane = 0; lane < span.count(); lane++) {
                out.set(0, lane, Math.max(3, x.get(0, lane)));
            }
        };
        assertEquals(
                8,
                Solver.solve(
                                Problem.consensus(
                                        Graphs.path(3),
                                        Group.of(3).cost(distance).build()),
                                Options.defaults())
                        .objective(),
                1e-4);
        assertEquals(
                9,
                Solver.solve(
                                Problem.consensus(
                                        Graphs.path(3),
                                        Group.of(3)
                                                .cost(distance)
                                                .set(atLeastThree)
                                                .build()),
                                Options.defaults())
                        .objective(),
                1e-4);
    }

    @Test
    void agentsListedOneByOneShareABatch() {
        List<Group> groups = IntStream.range(0, 6)
                .mapToObj(i -> Group.of(1)
                        .cost(i % 2 == 0 ? "(x - c)^2" : "(c - x)^2")
                        .parameter("c", Value.of(i))
                        .demand(Value.of(3.5))
                        .build())
                .toList();
        Problem problem = Problem.of(Family.ALLOCATION, Graphs.ring(6), groups);
        try (Layout layout = new Layout(problem, Communicator.SINGLE, 1)) {
            assertEquals(1, layout.batchOf(5));
        }
        assertArrayEquals(
                new double[] {1, 2, 3, 4, 5, 6}, Fixtures.flat(Solver.solve(problem, Options.defaults())), 1e-4);
    }
}
