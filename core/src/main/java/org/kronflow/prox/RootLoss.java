package org.kronflow.prox;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.formula.Tape;
import org.kronflow.formula.Term;

/**
 * Local problems made of a separable cost, a box, and one term {@code weight |B x - c|} with few rows, such as the
 * square-root loss with l1. Their dual has one variable per row, and {@link RootLossDual} solves it exactly.
 */
public final class RootLoss implements Minimiser {
    private static final int MAX_ROWS = 12;

    private final int rows;
    private final int n;
    private final boolean warm;
    private final Column coefficients;
    private final double[] memory;
    private final RootLossDual[] duals;

    private RootLoss(int rows, int n, Column coefficients, int count, int workers, boolean warm) {
        this.rows = rows;
        this.n = n;
        this.coefficients = coefficients;
        this.warm = warm;
        memory = new double[warm ? count * (rows + 1) : 0];
        duals = Stream.generate(() -> new RootLossDual(rows, n, coefficients.data()))
                .limit(workers)
                .toArray(RootLossDual[]::new);
    }

    /** Null if the terms have another form, or if {@code needsCurvature} and some component has none. */
    public static @Nullable RootLoss of(
            List<Term> terms,
            Expr variable,
            Column lower,
            Column upper,
            int count,
            int workers,
            boolean warm,
            boolean needsCurvature) {
        List<Term> norms = terms.stream()
                .filter(term -> (term.body().op() == Op.NORM
                        || (term.body().op() == Op.ABS
                                && term.body().size() == 1
                                && Line.of(term.body().arg(0)) == null)))
                .toList();
        Expr residual = norms.size() == 1 ? norms.getFirst().body().arg(0) : null;
        int n = variable.size();
        if (residual == null || !residual.isAffine() || residual.size() > MAX_ROWS) {
            return null;
        }
        Separable rest = Patterns.separable(
                terms.stream().filter(term -> !norms.contains(term)).toList(), n, count, 1);
        Column weight = Tape.constant(norms.getFirst().weight(), count);
        if (rest == null
                || rest.kinks().size() > 1
                || !(weight.min() >= 0)
                || (needsCurvature && rest.squares().min() == 0)) {
            return null;
        }
        int size = RootLossDual.size(residual.size(), n);
        double[] packed = new double[Heap.length((double) count * size, "the local problems")];
        Tape tape = Tape.ofOneLane(residual, variable, count);
        Span span = new Span(0, agent -> agent);
        for (int agent = 0; agent < count; agent++) {
            int at = packAffine(tape, span.cover(agent, 1), packed, agent * size);
            packed[at++] = weight.get(agent, 0);
            for (int k = 0; k < n; k++) {
                Separable.Kink kink =
                        rest.kinks().isEmpty() ? null : rest.kinks().getFirst();
                packed[at++] = rest.square().get(k, agent);
                packed[at++] = rest.slope().get(k, agent);
                packed[at++] = kink == null ? 0 : kink.position().get(k, agent);
                packed[at++] = kink == null ? 0 : kink.weight().get(k, agent);
                packed[at++] = lower.get(agent, k);
                packed[at++] = upper.get(agent, k);
            }
        }
        return new RootLoss(residual.size(), n, new Column(packed, size), count, workers, warm);
    }

    /** Reads B and -c off the formula, and returns where they end. */
    private static int packAffine(Tape tape, Span span, double[] packed, int at) {
        int rows = tape.output.size;
        int n = tape.input.size;
        Lanes origin = new Lanes().view(new double[n], 0, 1);
        for (int row = 0; row < rows; row++) {
            double[] unit = new double[rows];
            unit[row] = 1;
            tape.gradient(new Lanes().view(packed, at + row * n, 1), new Lanes().view(unit, 0, 1), origin, span);
        }
        tape.value(new Lanes().view(packed, at + rows * n, 1), origin, span);
        return at + rows * n + rows;
    }

    @Override
    public void solve(Lanes out, Lanes pull, Lanes steps, double proximal, Span span) {
        RootLossDual dual = duals[span.worker()];
        for (int lane = 0; lane < span.count(); lane++) {
            int agent = span.first() + lane;
            for (int k = 0; k < n; k++) {
                dual.pull[k] = pull.get(k, lane);
            }
            if (warm) {
                System.arraycopy(memory, agent * (rows + 1), dual.state, 0, rows + 1);
            } else {
                Arrays.fill(dual.state, 0);
            }
            dual.solve(coefficients.start(agent), steps.get(0, lane), proximal);
            if (warm) {
                System.arraycopy(dual.state, 0, memory, agent * (rows + 1), rows + 1);
            }
            for (int k = 0; k < n; k++) {
                out.set(k, lane, dual.x[k]);
            }
        }
    }

    @Override
    public int memorySize() {
        return warm ? rows + 1 : 0;
    }

    @Override
    public double[] memory() {
        return memory;
    }

    @Override
    public double takeError() {
        double worst = 0;
        for (RootLossDual dual : duals) {
            worst = Math.max(worst, dual.error);
            dual.error = 0;
        }
        return worst;
    }
}
