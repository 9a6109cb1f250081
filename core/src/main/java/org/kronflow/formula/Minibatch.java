package org.kronflow.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rewrites a cost that is a sum over rows of data as the scaled sum over the drawn rows, so that the others are never touched. */
public final class Minibatch {
    /** What a {@link DrawnRowsStep} reads. */
    record Drawn(RowSampler sampler, Column values, int rows) {}

    private final RowSampler sampler;
    private final int agents;
    private final IdentityHashMap<Expr, Optional<Expr>> rewritten = new IdentityHashMap<>();
    private int rows;

    private Minibatch(RowSampler sampler, int agents) {
        this.sampler = sampler;
        this.agents = agents;
    }

    /** The cost as it is, if a row's term depends on other rows or the batch is no smaller than the data. */
    public static Expr of(Expr cost, RowSampler sampler, int agents) {
        Minibatch batch = new Minibatch(sampler, agents);
        List<Expr> terms = new ArrayList<>();
        for (Term term : Term.split(cost)) {
            Expr elements = Algebra.multiply(term.weight(), term.body());
            batch.rows = rowsOf(elements);
            Expr part = !elements.hasData() ? elements : batch.rows > sampler.size() ? batch.drawn(elements) : null;
            if (part == null) {
                return cost;
            }
            terms.add(Algebra.multiply(
                    Expr.number(elements.hasData() ? (double) batch.rows / sampler.size() : 1), Algebra.sum(part)));
        }
        return Algebra.total(terms);
    }

    private static int rowsOf(Expr e) {
        return e.op() == Op.SPARSE_MATRIX
                ? e.sparseMatrix().rows()
                : e.args().stream()
                        .filter(arg -> arg.hasData() || arg.op() == Op.SPARSE_MATRIX)
                        .findFirst()
                        .map(Minibatch::rowsOf)
                        .orElse(0);
    }

    /** Null unless row r of the value depends on row r of the data alone. */
    private @Nullable Expr drawn(Expr e) {
        Optional<Expr> known = rewritten.get(e);
        if (known == null) {
            known = Optional.ofNullable(
                    e.size() % rows == 0 && e.size() / rows == Math.max(1, e.columns())
                            ? rewrite(e, e.size() / rows * sampler.size())
                            : null);
            rewritten.put(e, known);
        }
        return known.orElse(null);
    }

    private @Nullable Expr rewrite(Expr e, int size) {
        if (!e.hasData() && e.op() == Op.GATHER && repeatsOneRow(e)) {
            return new Expr(Op.GATHER, size, e.columns(), Arrays.copyOf(e.indices(), size), e.arg(0));
        }
        if (e.isConstant()) {
            return e.isTimed()
                    ? null
                    : new Expr(
                            Op.DRAWN_ROWS,
                            size,
                            e.columns(),
                            new Drawn(sampler, Tape.constant(e, agents), rows),
                            Expr.number(0));
        }
        if (e.op() == Op.SPARSE_TIMES) {
            return e.arg(1).hasData() ? null : new Expr(e.op(), size, e.columns(), null, e.arg(0), e.arg(1));
        }
        Expr first = e.hasData() && e.arg(0).op() != Op.SPARSE_MATRIX ? drawn(e.arg(0)) : null;
        if (first == null) {
            return null;
        }
        return switch (e.op()) {
            case MATMUL ->
                e.arg(1).hasData() || e.indices()[0] != rows
                        ? null
                        : new Expr(
                                Op.MATMUL,
                                size,
                                e.columns(),
                                new int[] {sampler.size(), e.indices()[1], e.indices()[2]},
                                first,
                                e.arg(1));
            case ROW_LOG_SUM_EXP -> new Expr(e.op(), size, 0, null, first);
            case ADD, SUBTRACT, MULTIPLY, DIVIDE, SQUARE, FUNCTION, ABS, MAX -> {
                Expr last = drawn(e.args().getLast());
                yield last == null
                        ? null
                        : new Expr(
                                e.op(),
                                size,
                                e.columns(),
                                e.payload,
                                e.args().size() == 1 ? new Expr[] {first} : new Expr[] {first, last});
            }
            default -> null;
        };
    }

    private boolean repeatsOneRow(Expr gather) {
        int[] indices = gather.indices();
        return IntStream.range(0, indices.length).allMatch(k -> indices[k] == indices[k % (indices.length / rows)]);
    }
}
