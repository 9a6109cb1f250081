package org.kronflow.layout;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.problem.Balance;
import org.kronflow.problem.Problem;
import org.kronflow.prox.Region;

/**
 * An agent with a usage books an amount of each resource, and its own constraints tie the usage to the booking. Its
 * variable is the booking and then its point, so the balance is again a plain sum, of the first components.
 */
public final class Booking {
    private Booking() {}

    /** How many resources a batch's usage has. */
    public static int resources(Problem problem, Binder binder, int known) {
        Expr x = Expr.variable(binder.group.dimension());
        binder.declare(x);
        int length = binder.usage(x).size();
        int wanted = problem.balances().size() > 1 ? problem.balances().size() : known;
        if (wanted > 0 && length != wanted) {
            throw binder.error("the usage" + (binder.group.usage().isEmpty() ? ", which is x," : "") + " has length "
                    + length + ", but " + (problem.balances().size() > 1 ? "the balance lists " : "other agents use ")
                    + wanted + " resources");
        }
        return length;
    }

    public static Column join(Column booking, int resources, Column own, int dimension, int count) {
        int agents = booking.uniform() && own.uniform() ? 1 : count;
        int length = resources + dimension;
        double[] values = new double[Heap.length((double) agents * length, "the agents' bounds")];
        Arrays.setAll(
                values,
                k -> k % length < resources
                        ? booking.get(k / length, k % length)
                        : own.get(k / length, k % length - resources));
        return new Column(values, length);
    }

    /** Only the point's bounds; the rest of its set is among the {@link #conditions}. */
    public static Region bounds(Region own, int resources, int dimension, int count) {
        return new Region(
                resources + dimension,
                count,
                own.lower() == null
                        ? null
                        : join(Column.of(Double.NEGATIVE_INFINITY), resources, own.lowerBounds(), dimension, count),
                own.upper() == null
                        ? null
                        : join(Column.of(Double.POSITIVE_INFINITY), resources, own.upperBounds(), dimension, count),
                null,
                null,
                null,
                null,
                null);
    }

    /** The agent's constraints, and its set beyond the bounds. */
    public static List<Expr> ownLimits(Expr x, Region own, @Nullable Expr stated) {
        List<Expr> all = new ArrayList<>(stated == null ? List.of() : Algebra.parts(stated));
        all.addAll(SetLimits.of(own, x));
        if (own.ball() instanceof Region.Round(Column centre, Column radius)) {
            all.add(Algebra.subtract(
                    Algebra.norm(Algebra.subtract(x, Expr.constant(centre, 0))), Expr.constant(radius, 0)));
        }
        return all;
    }

    public static Expr conditions(Problem problem, Expr variable, Expr usage, List<Expr> ownLimits) {
        List<Expr> all = new ArrayList<>(ownLimits);
        int first = 0;
        for (Expr part : problem.balances().size() == 1 ? List.of(usage) : components(usage)) {
            Expr excess = Algebra.subtract(part, Algebra.slice(variable, first, first + part.size(), true));
            if (problem.balance(first) != Balance.AT_LEAST) {
                all.add(excess);
            }
            if (problem.balance(first) != Balance.AT_MOST) {
                all.add(Algebra.negate(excess));
            }
            first += part.size();
        }
        return Algebra.concat(all);
    }

    private static List<Expr> components(Expr usage) {
        return Algebra.parts(usage).stream()
                .flatMap(part -> IntStream.range(0, part.size())
                        .mapToObj(k -> part.size() == 1 ? part : Algebra.slice(part, k, k + 1, false)))
                .toList();
    }
}
