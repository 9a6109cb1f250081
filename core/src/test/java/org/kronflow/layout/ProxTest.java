package org.kronflow.layout;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.kronflow.Fixtures;
import org.kronflow.InputException;
import org.kronflow.Naive;
import org.kronflow.graph.Graphs;
import org.kronflow.mpi.Communicator;
import org.kronflow.parallel.Domain;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.solve.Options;
import org.kronflow.solve.Solver;
import org.kronflow.tile.Field;
import org.kronflow.tile.Tile;
import org.kronflow.tile.TileMap;

/** z is the prox of v exactly when it is feasible and, for every feasible y, (v - z).(y - z) <= step (f(y) - f(z)). */
class ProxTest {
    private static final int AGENTS = 37;
    private static final Value ROWS = Value.matrix(
            new double[] {1, 2, -1},
            new double[] {-1, 1, 0},
            new double[] {0, -1, 1},
            new double[] {2, 4, -2},
            new double[] {-1, -1, -1});

    /** {@code excess} is positive outside the set. */
    private record Shape(String name, UnaryOperator<Group.Builder> apply, ToDoubleFunction<double[]> excess) {
        Shape and(Shape other) {
            return new Shape(
                    name + " and " + other.name,
                    group -> other.apply.apply(apply.apply(group)),
                    x -> Math.max(excess.applyAsDouble(x), other.excess.applyAsDouble(x)));
        }
    }

    private static final Shape BOX = new Shape(
            "box",
            group -> group.lower(Value.of(-0.5, 0, -1)).upper(Value.of(0.6)),
            x -> Math.max(
                    Math.max(-0.5 - x[0], Math.max(-x[1], -1 - x[2])),
                    Arrays.stream(x).max().orElseThrow() - 0.6));
    private static final Shape BALL = new Shape(
            "ball",
            group -> group.ball(Value.of(0.2), Value.of(0.7)),
            x -> Math.sqrt(Arrays.stream(x).map(v -> (v - 0.2) * (v - 0.2)).sum()) - 0.7);
    private static final Shape HALF = new Shape(
            "halfspace",
            group -> group.polyhedron(Value.of(1, 2, -1), Value.of(0.8)),
            x -> x[0] + 2 * x[1] - x[2] - 0.8);
    private static final Shape POLYHEDRON = new Shape(
            "polyhedron",
            group -> group.polyhedron(ROWS, Value.of(0.8, 0.3, 0.3, 1.6, 1)),
            x -> Arrays.stream(new double[] {
                        x[0] + 2 * x[1] - x[2] - 0.8, x[1] - x[0] - 0.3, x[2] - x[1] - 0.3, -x[0] - x[1] - x[2] - 1
                    })
                    .max()
                    .orElseThrow());
    private static final Shape AFFINE = new Shape(
            "affine",
            group -> group.affine(Value.matrix(new double[] {1, -1, 0}, new double[] {2, -2, 0}), Value.of(0.1, 0.2)),
            x -> Math.abs(x[0] - x[1] - 0.1));
    private static final Shape SIMPLEX = new Shape(
            "simplex",
            group -> group.simplex(Value.of(1)),
            x -> Math.max(
                    Math.abs(x[0] + x[1] + x[2] - 1), -Arrays.stream(x).min().orElseThrow()));
    private static final Shape L1 = new Shape(
            "l1",
            group -> group.l1Ball(Value.of(0.1), Value.of(0.9)),
            x -> Arrays.stream(x).map(v -> Math.abs(v - 0.1)).sum() - 0.9);
    private static final Shape NORM =
            new Shape("a norm as a constraint", group -> group.constraint("2*norm(0.6 - 3*x) - 1 <= 3.2"), BALL.excess);
    private static final Shape SQUARES = new Shape(
            "squares as a constraint", group -> group.constraint("a*1.96 >= a*sumsq(2*x - 0.4)"), BALL.excess);
    private static final Shape PLANE = new Shape(
            "a plane as a constraint", group -> group.constraint("a*(x[0] + 2*x[1]) <= a*(0.8 + x[2])"), HALF.excess);
    private static final Shape CURVED = new Shape(
            "constraints",
            group -> group.constraint("exp(x[0]) + x[1]^2 <= 2").constraint("1e-4*abs(x[2]) <= 5e-5"),
            x -> Math.max(Math.exp(x[0]) + x[1] * x[1] - 2, Math.abs(x[2]) - 0.5));

    @ParameterizedTest
    @ValueSource(
            strings = {
                "0",
                "a*sumsq(x - 1) + sum(x)",
                "sum([1, 2, 3]*x^2) + a*norm1(x - 0.1) + sum(max(0, 2*x - 1))",
                "max(-x[0], a*x[0], 3*x[0] - 1) - min(x[1], 0.3)",
                "a*norm(x - 0.3) + sumsq(x)",
                "norm([[1, 2, 0], [0, 1, -1]] @ x - a) + 0.05*sumsq(x) + 0.2*norm1(x)",
                "abs(x[0] + a*x[1] - 1)",
                "max(x) + a*norm(x[:2]) + abs(x[0] - x[2])",
                "max(sumsq(x), exp(a*x[0])) + softplus(x[1])",
                "1e3*max(norm(x) - a/4, 0)^2 + sum(abs(x)^1.5)"
            })
    void everyProxMeetsItsOptimalityCondition(String cost) {
        for (Shape shape : List.of(
                new Shape("space", group -> group, _ -> 0),
                BOX,
                BALL,
                HALF,
                NORM,
                SQUARES,
                PLANE,
                POLYHEDRON,
                AFFINE,
                SIMPLEX,
                L1,
                CURVED,
                BOX.and(HALF),
                BOX.and(SIMPLEX),
                BALL.and(AFFINE),
                BALL.and(CURVED),
                BOX.and(L1),
                BOX.and(BALL).and(POLYHEDRON).and(AFFINE).and(SIMPLEX).and(L1))) {
            Group group = shape.apply
                    .apply(Group.of(AGENTS)
                            .dimension(3)
                            .cost(cost)
                            .parameter("a", Value.perAgent(Fixtures.uniform(AGENTS, 1, 0.5, 2))))
                    .build();
            try (Layout layout = new Layout(Problem.consensus(Graphs.ring(AGENTS), group), Communicator.SINGLE, 1)) {
                for (double step : new double[] {0.03, 1, 20}) {
                    check(layout, shape, step);
                }
            }
        }
    }

    private static void check(Layout layout, Shape shape, double step) {
        Domain domain = layout.domain();
        Tile tile = domain.tile(0);
        Field v = random(domain, 1, 2);
        Field z = domain.field(3);
        Field y = domain.field(3);
        Field atZ = domain.field(1);
        Field atY = domain.field(1);
        Batched value = layout.operators().value(Batch.Part.WHOLE);
        Batched prox = layout.operators().prox(Batch.Part.WHOLE, true, Operators.Accuracy.COLD);
        TileMap restriction = layout.operators().restriction();
        prox.apply(tile, z, v, step);
        assertEquals(0, prox.takeError(), 1e-8, shape.name + " at step " + step);
        value.apply(tile, atZ, z);
        for (int trial = 0; trial < 12; trial++) {
            Field near = random(domain, 2 + trial, Math.pow(10, -(trial % 4)));
            tile.combine(near, 1, near, 1, z);
            restriction.apply(tile, y, near);
            value.apply(tile, atY, y);
            for (int i = 0; i < AGENTS; i++) {
                int agent = i;
                for (Field point : List.of(y, z)) {
                    assertTrue(
                            shape.excess.applyAsDouble(Naive.vector(3, c -> point.get(agent, c))) <= 1e-9, shape.name);
                }
                double inner = Arrays.stream(Naive.vector(
                                3, c -> (v.get(agent, c) - z.get(agent, c)) * (y.get(agent, c) - z.get(agent, c))))
                        .sum();
                assertTrue(
                        inner <= step * (atY.get(i, 0) - atZ.get(i, 0)) + 1e-8 * (1 + step * Math.abs(atZ.get(i, 0))),
                        shape.name + " at step " + step + ", agent " + i);
            }
        }
    }

    private static Field random(Domain domain, long seed, double size) {
        Field field = domain.field(3);
        System.arraycopy(
                Fixtures.uniform(field.data().length, seed, -size, size), 0, field.data(), 0, field.data().length);
        return field;
    }

    @Test
    void anEmptySetNamesItsAgent() {
        Value slack = Value.perAgent(1, 1, -1);
        for (Group.Builder group : List.of(
                Group.of(3).lower(Value.of(0)).upper(slack),
                Group.of(3).ball(Value.of(0), slack),
                Group.of(3).dimension(2).simplex(slack),
                Group.of(3).dimension(2).lower(Value.of(0)).polyhedron(Value.of(1, 1), slack),
                Group.of(3)
                        .dimension(2)
                        .affine(
                                Value.matrix(new double[] {1, 1}, new double[] {2, 2}),
                                Value.perAgentVectors(new double[] {1, 2, 0, 0, 1, 1}, 2)),
                Group.of(3).upper(slack).ball(Value.of(1), Value.of(1)))) {
            String message = assertThrows(
                            InputException.class,
                            () -> Solver.solve(Problem.consensus(Graphs.path(3), group.build()), Options.defaults()))
                    .getMessage();
            assertTrue(message.contains("agent 2: its set is empty"), message);
        }
    }
}
