package org.kronflow.prox;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.Tape;
import org.kronflow.formula.Term;

/** Recognises a lone constraint that is a half-space or a ball, and so has a projection in closed form. */
public final class SetPatterns {
    private SetPatterns() {}

    /** Null for any other form, and where an agent has no point that meets it. */
    public static @Nullable Region of(Expr condition, Expr variable, int count) {
        if (condition.size() != 1) {
            return null;
        }
        return condition.isAffine() ? halfSpace(condition, variable, count) : ball(condition, variable, count);
    }

    private static @Nullable Region halfSpace(Expr condition, Expr variable, int count) {
        int n = variable.size();
        Tangent plane = Tangent.at(Column.of(0), condition, variable, count).getFirst();
        Column bound =
                new Column(Arrays.stream(plane.value().data()).map(v -> -v).toArray(), 1);
        boolean inhabited = IntStream.range(0, Column.distinct(count, plane.slope(), bound))
                .allMatch(agent -> bound.get(agent, 0) >= 0
                        || IntStream.range(0, n).anyMatch(k -> plane.slope().get(agent, k) != 0));
        return inhabited && isFinite(plane.slope()) && isFinite(bound)
                ? new Region(n, count, null, null, null, new Region.Faces(plane.slope(), bound), null, null, null)
                : null;
    }

    private static @Nullable Region ball(Expr condition, Expr variable, int count) {
        int n = variable.size();
        List<Term> terms = Term.split(condition);
        if (terms.size() != 1) {
            return null;
        }
        Term term = terms.getFirst();
        Op op = term.body().op();
        boolean squared = op == Op.SQUARE;
        Line line = squared || op == Op.NORM || (op == Op.ABS && n == 1)
                ? Line.of(term.body().arg(0))
                : null;
        if (line == null
                || line.slope.size() != 1
                || term.weight().size() != 1
                || !Arrays.equals(line.components, IntStream.range(0, n).toArray())) {
            return null;
        }
        Column centre = Tape.constant(Algebra.binary(Op.DIVIDE, Algebra.negate(line.offset), line.slope), count);
        Column scale = Tape.constant(
                Algebra.multiply(term.weight(), Algebra.unary(squared ? Op.SQUARE : Op.ABS, line.slope)), count);
        if (!isFinite(centre) || !isFinite(scale) || scale.min() <= 0) {
            return null;
        }
        Column least = Tangent.at(centre, condition, variable, count).getFirst().value();
        Column radius = new Column(
                IntStream.range(0, Column.distinct(count, least, scale))
                        .mapToDouble(agent -> -least.get(agent, 0) / scale.get(agent, 0))
                        .map(reach -> squared ? Math.sqrt(reach) : reach)
                        .toArray(),
                1);
        return isFinite(radius) && radius.min() >= 0
                ? new Region(n, count, null, null, new Region.Round(centre, radius), null, null, null, null)
                : null;
    }

    private static boolean isFinite(Column column) {
        return column.find(value -> !Double.isFinite(value)) < 0;
    }
}
