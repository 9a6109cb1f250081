package org.kronflow.prox;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import org.kronflow.batch.BatchFunction;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Convexity;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Tape;
import org.kronflow.formula.Term;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Eigenvalues;
import org.kronflow.kernel.Linear;

/** Lower bounds on each agent's strong convexity modulus, from the quadratic terms of its cost. */
public final class Moduli {
    /** Dense Hessians are formed up to this dimension. */
    private static final int MAX_DENSE = 400;

    private Moduli() {}

    /** One value per agent: 0 for a cost that is merely convex, and NaN where even that cannot be shown. */
    public static Column of(List<Term> terms, Expr variable, Convexity rules, int count, IntUnaryOperator agentId) {
        List<Term> quadratic =
                terms.stream().filter(term -> term.body().isQuadratic()).toList();
        if (!rules.shows(Term.join(
                terms.stream().filter(term -> !term.body().isQuadratic()).toList()))) {
            return Column.of(Double.NaN);
        }
        BatchFunction own = terms.size() == 1 ? terms.getFirst().body().userFunction() : null;
        if (own != null) {
            return Column.of(own.modulus());
        }
        int n = variable.size();
        Separable diagonal = Patterns.separable(quadratic, n, count, 1);
        if (diagonal == null && n <= MAX_DENSE) {
            return dense(Term.join(quadratic), variable, count, agentId);
        }
        if (diagonal == null) {
            Map<Boolean, List<Term>> simple = quadratic.stream()
                    .collect(Collectors.partitioningBy(term -> Patterns.separable(List.of(term), n, count, 1) != null));
            if (!rules.shows(Term.join(requireNonNull(simple.get(false))))) {
                return Column.of(Double.NaN);
            }
            diagonal = requireNonNull(Patterns.separable(requireNonNull(simple.get(true)), n, count, 1));
        }
        Column squares = diagonal.squares();
        double[] least = new double[Column.distinct(count, squares)];
        Arrays.fill(least, Double.POSITIVE_INFINITY);
        for (int agent = 0; agent < least.length; agent++) {
            for (int k = 0; k < n; k++) {
                least[agent] = Math.min(least[agent], 2 * squares.get(agent, k));
            }
        }
        return new Column(least, 1);
    }

    private static Column dense(Expr quadratic, Expr variable, int count, IntUnaryOperator agentId) {
        int n = variable.size();
        Tape tape = Tape.ofOneLane(quadratic, variable, count);
        double[] least = new double[quadratic.isUniform() ? 1 : count];
        double[] point = new double[n];
        double[] origin = new double[n];
        double[] hessian = new double[n * n];
        Span span = new Span(0, agentId);
        Lanes x = new Lanes().view(point, 0, 1);
        Lanes out = new Lanes();
        for (int agent = 0; agent < least.length; agent++) {
            tape.gradient(out.view(origin, 0, 1), null, x, span.cover(agent, 1));
            // A long probe keeps a large linear term from swamping the differences.
            double reach = 0x1p200;
            for (int k = 0; k < n; k++) {
                point[k] = reach;
                tape.gradient(out.view(hessian, k * n, 1), null, x, span);
                Linear.combine(hessian, k * n, 1 / reach, hessian, k * n, -1 / reach, origin, 0, n);
                point[k] = 0;
            }
            double rounding = 1e-12 * Dense.maxAbs(hessian, 0, n * n);
            boolean convex = Eigenvalues.least(withUnitDiagonal(hessian, n), n) >= -1e-12 * n;
            double value = Eigenvalues.least(hessian, n);
            least[agent] = !convex ? Double.NaN : value > rounding ? value : 0;
        }
        return new Column(least, 1);
    }

    /** The same form in units where no component's curvature can hide another's. */
    private static double[] withUnitDiagonal(double[] hessian, int n) {
        double[] scaled = new double[n * n];
        Arrays.setAll(
                scaled,
                k -> hessian[k] == 0
                        ? 0
                        : Math.clamp(
                                hessian[k]
                                        / Math.sqrt(Math.abs(hessian[k / n * (n + 1)]))
                                        / Math.sqrt(Math.abs(hessian[k % n * (n + 1)])),
                                -2,
                                2));
        return scaled;
    }
}
