package org.kronflow.prox;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.Tape;
import org.kronflow.formula.Term;

/** Recognises costs that have their own kernels and a closed-form prox. */
public final class Patterns {

    private final int count;
    private final Pieces pieces;

    private Patterns(int dimension, int count) {
        this.count = count;
        pieces = new Pieces(dimension, count);
    }

    /** The terms as a convex, separable, piecewise quadratic cost, or null if they are not one. */
    public static @Nullable Separable separable(List<Term> terms, int dimension, int count, int workers) {
        Patterns patterns = new Patterns(dimension, count);
        return terms.stream().allMatch(patterns::add) ? patterns.pieces.build(workers) : null;
    }

    /** The prox of one weighted distance from a point plus an isotropic quadratic, or null for other terms. */
    public static @Nullable BatchProx normProx(List<Term> terms, int dimension, int count, int workers) {
        List<Term> norms =
                terms.stream().filter(term -> term.body().op() == Op.NORM).toList();
        Line line = norms.size() == 1 ? Line.of(norms.getFirst().body().arg(0)) : null;
        if (line == null
                || line.slope.size() != 1
                || !Arrays.equals(line.components, IntStream.range(0, dimension).toArray())) {
            return null;
        }
        Separable rest = separable(
                terms.stream().filter(term -> term.body().op() != Op.NORM).toList(), dimension, count, workers);
        Column weight =
                Tape.constant(Algebra.multiply(norms.getFirst().weight(), Algebra.unary(Op.ABS, line.slope)), count);
        Column centre = Tape.constant(Algebra.binary(Op.DIVIDE, Algebra.negate(line.offset), line.slope), count);
        boolean fits = rest != null
                && rest.isotropic()
                && weight.min() >= 0
                && centre.find(value -> !Double.isFinite(value)) < 0;
        return fits ? new NormProx(dimension, count, workers, requireNonNull(rest), weight, centre) : null;
    }

    private boolean add(Term term) {
        Expr body = term.body();
        Line line = Line.of(body);
        if (line != null) {
            pieces.addQuadratic(line.components, Column.of(0), values(Line.times(term.weight(), line.slope)));
            return true;
        }
        return switch (body.op()) {
            case SQUARE, MULTIPLY ->
                addProduct(
                        term.weight(), Line.of(body.arg(0)), Line.of(body.args().getLast()));
            case ABS -> addEnvelope(term.weight(), List.of(body.arg(0), Algebra.negate(body.arg(0))));
            case MAX -> addEnvelope(term.weight(), branches(body).toList());
            case MAX_OF -> addLargestElement(term.weight(), Line.of(body.arg(0)));
            default -> false;
        };
    }

    private static Stream<Expr> branches(Expr e) {
        return e.op() == Op.MAX && !e.isConstant() ? e.args().stream().flatMap(Patterns::branches) : Stream.of(e);
    }

    private boolean addProduct(Expr weight, @Nullable Line a, @Nullable Line b) {
        int[] components = a == null || b == null ? null : Line.shared(a.components, b.components);
        if (a == null || b == null || components == null) {
            return false;
        }
        Expr slope = Algebra.add(Line.times(a.slope, b.offset), Line.times(a.offset, b.slope));
        pieces.addQuadratic(
                components,
                values(Line.times(weight, Line.times(a.slope, b.slope))),
                values(Line.times(weight, slope)));
        return true;
    }

    private boolean addEnvelope(Expr weight, List<Expr> branches) {
        List<Column> slopes = new ArrayList<>();
        List<Column> offsets = new ArrayList<>();
        int[] components = null;
        for (Expr branch : branches) {
            Line line = Line.of(branch);
            if (line == null) {
                return false;
            }
            components = components == null ? line.components : Line.shared(components, line.components);
            if (components == null) {
                return false;
            }
            slopes.add(values(line.slope));
            offsets.add(values(line.offset));
        }
        Column weights = values(weight);
        for (int k = 0; k < requireNonNull(components).length; k++) {
            pieces.addEnvelope(components[k], new Pieces.Envelope(weights, slopes, offsets, k, false, slopes.size()));
        }
        return weights.min() >= 0;
    }

    private boolean addLargestElement(Expr weight, @Nullable Line line) {
        int[] used = line == null
                ? new int[0]
                : Arrays.stream(line.components).filter(k -> k >= 0).distinct().toArray();
        if (line == null || used.length != 1) {
            return false;
        }
        Column weights = values(weight);
        pieces.addEnvelope(
                used[0],
                new Pieces.Envelope(
                        weights,
                        List.of(values(line.slope)),
                        List.of(values(line.offset)),
                        0,
                        true,
                        line.components.length));
        return weights.min() >= 0;
    }

    private Column values(Expr constant) {
        return Tape.constant(constant, count);
    }
}
