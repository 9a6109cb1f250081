package org.kronflow.prox;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.Planes;
import org.kronflow.formula.Tape;
import org.kronflow.formula.Term;

/** Recognises constraints that are affine, or affine plus one weighted sum of squares along the axes. */
public final class QuadricPatterns {
    private final Expr variable;
    private final int count;
    private final List<Quadrics.Row> rows = new ArrayList<>();

    private QuadricPatterns(Expr variable, int count) {
        this.variable = variable;
        this.count = count;
    }

    /** Null for constraints of another form. */
    public static @Nullable Quadrics of(Expr conditions, Expr variable, int count, int workers) {
        // Rows that each touch few components are quicker on the tape.
        if (!conditions.isQuadratic()
                || (double) conditions.size() * variable.size() > new Tape(conditions, variable, count, 1).work()) {
            return null;
        }
        QuadricPatterns patterns = new QuadricPatterns(variable, count);
        return Algebra.parts(conditions).stream().allMatch(patterns::add)
                ? new Quadrics(variable.size(), count, workers, patterns.rows)
                : null;
    }

    private boolean add(Expr part) {
        if (part.isAffine()) {
            expand(part, Column.of(0), Column.of(0));
            return true;
        }
        List<Term> curved = Term.split(part).stream()
                .filter(term -> !term.body().isAffine())
                .toList();
        if (part.size() != 1 || curved.size() != 1) {
            return false;
        }
        Term term = curved.getFirst();
        Line line = term.body().op() == Op.SQUARE ? Line.of(term.body().arg(0)) : null;
        if (line == null
                || !Arrays.equals(
                        line.components, IntStream.range(0, variable.size()).toArray())) {
            return false;
        }
        Column centre = Tape.constant(Algebra.binary(Op.DIVIDE, Algebra.negate(line.offset), line.slope), count);
        double[] finite = Arrays.stream(centre.data())
                .map(c -> Double.isFinite(c) ? c : 0)
                .toArray();
        Expr square = Algebra.multiply(term.weight(), Algebra.multiply(line.slope, line.slope));
        expand(part, new Column(finite, centre.size()), Tape.constant(square, count));
        return true;
    }

    /** Taylor's expansion about the centre, where a far-off ball loses no digits. */
    private void expand(Expr part, Column centre, Column square) {
        Planes curved = unlessZero(square);
        for (Tangent row : Tangent.at(centre, part, variable, count)) {
            rows.add(new Quadrics.Row(
                    new Planes(row.value(), count),
                    unlessZero(centre),
                    curved == null ? new Planes(row.slope(), count) : unlessZero(row.slope()),
                    curved));
        }
    }

    private @Nullable Planes unlessZero(Column column) {
        return column.find(value -> value != 0) < 0 ? null : new Planes(column, count);
    }
}
