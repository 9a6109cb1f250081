package org.kronflow.solve;

import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Tape;
import org.kronflow.layout.Binder;
import org.kronflow.problem.Dataset;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;

/** Scores a point by the share of test rows whose class it gets right. */
final class Classifier {
    private final Dataset test;
    private @Nullable Tape scores;
    private @Nullable String obstacle;

    Classifier(Problem problem, Dataset test) {
        this.test = test;
        Group group = problem.groups().stream()
                .filter(each -> each.data().isPresent())
                .findFirst()
                .orElse(problem.groups().getFirst());
        boolean stated = group.predict().isPresent()
                || Stream.concat(
                                group.cost().stream(),
                                group.parameters().values().stream().flatMap(value -> value.text().stream()))
                        .anyMatch(text -> text.contains("crossentropy"));
        try {
            scores = stated ? tape(group) : null;
        } catch (InputException e) {
            obstacle = "the scores cannot be worked out for the test rows: " + e.getMessage();
        }
        int each = scores == null ? 1 : scores.output.size / test.rows();
        if (obstacle == null
                && each == 1
                && IntStream.range(0, test.rows()).anyMatch(row -> Math.abs(test.label(row)) != 1)) {
            obstacle =
                    "the test rows do not have two classes, so each needs a score for every class; use crossentropy, or give them as 'predict' under 'data'";
        } else if (obstacle == null
                && !stated
                && group.data().isPresent()
                && group.dimension()
                        >= 2 * Math.max(test.width(), group.data().get().width())) {
            obstacle = "x is much longer than a row, so A @ x cannot be the score; give it as 'predict' under 'data'";
        }
    }

    private Tape tape(Group group) {
        Binder binder = Binder.onRows(group, test);
        Expr x = Expr.variable(group.dimension());
        binder.declare(x);
        Expr all = binder.scores().orElseThrow(() -> new InputException("crossentropy has no first argument"));
        if (all.size() % test.rows() != 0) {
            throw new InputException("they are " + all.shape() + ", for " + test.rows() + " rows");
        }
        return Tape.ofOneLane(all, x, 1);
    }

    /** Why there is no accuracy. */
    Optional<String> obstacle() {
        return Optional.ofNullable(obstacle);
    }

    /** Components that the point lacks count as zero. A single score of exactly zero stands for the class -1. */
    double accuracy(IntToDoubleFunction point) {
        if (obstacle != null) {
            return Double.NaN;
        }
        Tape tape = scores;
        double[] x = IntStream.range(0, tape == null ? test.width() : tape.input.size)
                .mapToDouble(point)
                .toArray();
        double[] all = new double[tape == null ? test.rows() : tape.output.size];
        if (tape == null) {
            Arrays.setAll(all, row -> test.matrix().dot(row, x, 0, 1));
        } else {
            tape.value(new Lanes().view(all, 0, 1), new Lanes().view(x, 0, 1), new Span(0, agent -> agent).cover(0, 1));
        }
        int classes = all.length / test.rows();
        return IntStream.range(0, test.rows())
                        .filter(row -> classes == 1
                                ? (all[row] > 0) == (test.label(row) > 0)
                                : IntStream.range(0, classes)
                                                .reduce((a, b) ->
                                                        all[row * classes + b] > all[row * classes + a] ? b : a)
                                                .orElseThrow()
                                        == Math.max(0, test.label(row)))
                        .count()
                / (double) test.rows();
    }
}
