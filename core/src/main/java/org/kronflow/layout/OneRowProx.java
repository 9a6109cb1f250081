package org.kronflow.layout;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Planes;
import org.kronflow.formula.Tape;
import org.kronflow.kernel.Dense;
import org.kronflow.problem.Balance;
import org.kronflow.prox.Minimiser;
import org.kronflow.prox.Separable;

/**
 * The exact prox of a quadratic along the axes, in a box, with a {@link Booking} of the point itself and limits on at most one
 * weighted sum, as a vehicle has that must be charged. Given that sum's multiplier, each component has a closed form.
 */
final class OneRowProx implements Minimiser {
    private static final int MOST_PASSES = 200;

    /** For each agent: the weights, then the least and the most that their sum may be. */
    private final Column row;

    private final int n;
    private final Column squares;
    private final Planes slopes;
    private final Column lower;
    private final Column upper;
    private final boolean[] mayExceed;
    private final boolean[] mayFallShort;
    private final double[] memory;
    private final Solver[] solvers;

    private OneRowProx(Batch batch, Separable cost, Column row, boolean warm) {
        this.row = row;
        n = batch.booked;
        squares = cost.squares();
        slopes = cost.slope();
        lower = batch.region.lowerBounds();
        upper = batch.region.upperBounds();
        mayExceed = new boolean[n];
        mayFallShort = new boolean[n];
        for (int k = 0; k < n; k++) {
            mayExceed[k] = batch.balance.apply(k) == Balance.AT_MOST;
            mayFallShort[k] = batch.balance.apply(k) == Balance.AT_LEAST;
        }
        memory = new double[warm ? batch.count : 0];
        solvers = Stream.generate(Solver::new).limit(batch.workers).toArray(Solver[]::new);
    }

    /** Null if the batch has another form. */
    static @Nullable OneRowProx of(Batch batch, Batch.Part part, boolean warm) {
        Column row = batch.onlyRow();
        Separable cost = row == null ? null : batch.separable(part);
        return row == null || cost == null || !cost.kinks().isEmpty() ? null : new OneRowProx(batch, cost, row, warm);
    }

    /** Null unless the limits are affine, and all on one weighted sum of the variable's last n components. */
    static @Nullable Column rowOf(List<Expr> limits, Expr variable, int n, int count) {
        if (limits.size() > 2 || !limits.stream().allMatch(limit -> limit.size() == 1 && limit.isAffine())) {
            return null;
        }
        int agents = limits.stream().allMatch(Expr::isUniform) ? 1 : count;
        List<Tape> tapes = limits.stream()
                .map(limit -> Tape.ofOneLane(limit, variable, count))
                .toList();
        double[] rows = new double[Heap.length(agents * (n + 2.0), "the constraints")];
        Lanes origin = new Lanes().view(new double[2 * n], 0, 1);
        Lanes found = new Lanes().view(new double[2 * n], 0, 1);
        Span span = new Span(0, agent -> agent);
        for (int agent = 0, at = 0; agent < agents; agent++, at += n + 2) {
            rows[at + n] = Double.NEGATIVE_INFINITY;
            rows[at + n + 1] = Double.POSITIVE_INFINITY;
            for (int side = 0; side < tapes.size(); side++) {
                tapes.get(side).gradient(found, null, origin, span.cover(agent, 1));
                for (int k = 0; k < n; k++) {
                    if (side == 1 && found.get(n + k, 0) != -rows[at + k]) {
                        return null;
                    }
                    rows[at + k] = side == 0 ? found.get(n + k, 0) : rows[at + k];
                }
                tapes.get(side).value(found, origin, span);
                rows[at + n + 1 - side] = side == 0 ? -found.get(0, 0) : found.get(0, 0);
            }
        }
        return new Column(rows, n + 2);
    }

    @Override
    public void solve(Lanes out, Lanes pull, Lanes steps, double proximal, Span span) {
        Solver solver = solvers[span.worker()];
        for (int lane = 0; lane < span.count(); lane++) {
            int agent = span.first() + lane;
            solver.load(agent, pull, lane, steps.get(0, lane));
            double multiplier = solver.search(row.start(agent), memory.length == 0 ? 0 : memory[agent]);
            if (memory.length > 0) {
                memory[agent] = multiplier;
            }
            for (int k = 0; k < n; k++) {
                double x = solver.x[k];
                double asked = solver.asked[k];
                out.set(k, lane, (asked > x ? mayExceed[k] : mayFallShort[k]) ? asked : x);
                out.set(n + k, lane, x);
            }
        }
    }

    @Override
    public int memorySize() {
        return memory.length == 0 ? 0 : 1;
    }

    @Override
    public double[] memory() {
        return memory;
    }

    @Override
    public double takeError() {
        double worst = 0;
        for (Solver solver : solvers) {
            worst = Math.max(worst, solver.error);
            solver.error = 0;
        }
        return worst;
    }

    /** One worker's room. A component is loose while the booking that was asked for covers it, and otherwise tied to that. */
    private final class Solver {
        final double[] x = new double[n];
        final double[] asked = new double[n];
        double error;
        private final double[] force = new double[n];
        private final double[] loose = new double[n];
        private final double[] tied = new double[n];
        private final double[] low = new double[n];
        private final double[] high = new double[n];
        private double slope;
        private double gross;

        void load(int agent, Lanes pull, int lane, double step) {
            double last = Double.NaN;
            for (int k = 0; k < n; k++) {
                double stiffness = 1 + 2 * step * squares.get(agent, n + k);
                loose[k] = stiffness == last ? loose[k - 1] : 1 / stiffness;
                tied[k] = stiffness == last ? tied[k - 1] : 1 / (stiffness + 1);
                last = stiffness;
                asked[k] = pull.get(k, lane);
                force[k] = pull.get(n + k, lane) - step * slopes.get(n + k, agent);
                low[k] = lower.get(agent, n + k);
                high[k] = upper.get(agent, n + k);
            }
        }

        /** Sets x for a multiplier, and returns the weighted sum, which falls as that rises. */
        private double respond(int at, double multiplier) {
            double[] weights = row.data();
            double sum = 0;
            double falls = 0;
            double size = 0;
            for (int k = 0; k < n; k++) {
                double weight = weights[at + k];
                double left = force[k] - multiplier * weight;
                double free = left * loose[k];
                boolean isLoose = asked[k] > free ? mayExceed[k] : mayFallShort[k];
                double wanted = isLoose ? free : (left + asked[k]) * tied[k];
                double value = Math.min(high[k], Math.max(low[k], wanted));
                x[k] = value;
                sum += weight * value;
                size += Math.abs(weight * value);
                falls += value == wanted ? weight * weight * (isLoose ? loose[k] : tied[k]) : 0;
            }
            slope = falls;
            gross = size;
            return sum;
        }

        /** Newton's method in a bracket. A positive multiplier holds the sum at its most, and a negative one at its least. */
        double search(int at, double first) {
            double least = row.data()[at + n];
            double most = row.data()[at + n + 1];
            double below = Double.NEGATIVE_INFINITY;
            double above = Double.POSITIVE_INFINITY;
            double multiplier = first;
            double miss = 0;
            for (int pass = 0; pass < MOST_PASSES; pass++) {
                double sum = respond(at, multiplier);
                miss = sum - (multiplier > 0 ? most : multiplier < 0 ? least : Math.min(most, Math.max(least, sum)));
                if (!(Math.abs(miss) > 1e-14 * gross)) {
                    return multiplier;
                }
                below = miss > 0 ? multiplier : below;
                above = miss < 0 ? multiplier : above;
                double next = multiplier
                        + (slope > 0 ? miss / slope : Math.copySign(Math.scalb(stride(at, miss), pass), miss));
                next = next * multiplier < 0 && below < 0 && above > 0
                        ? 0
                        : next > below && next < above ? next : 0.5 * (below + above);
                if (!(next > below && next < above)) {
                    break;
                }
                multiplier = next;
            }
            // Only a sum that no multiplier can reach is a failure; the rest is rounding.
            error = Double.isFinite(above - below) || slope > 0
                    ? error
                    : Math.max(error, Math.abs(miss) / Dense.maxAbs(row.data(), at, n));
            return multiplier;
        }

        /** Where every component lies at a bound, a move of the multiplier that may free one. */
        private double stride(int at, double miss) {
            double weight = Dense.maxAbs(row.data(), at, n);
            return Math.abs(miss) / (weight * weight * loose[0])
                    + 1e-2 * (Dense.maxAbs(force, 0, n) + Dense.maxAbs(asked, 0, n)) / weight;
        }
    }
}
