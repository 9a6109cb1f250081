package org.kronflow.newton;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.kronflow.parallel.Ledger;
import org.kronflow.parallel.Ledger.Cell;

/**
 * All that the interior-point method remembers. Row j is relaxed to {@code c_j(x) <= shift_j}, and what is left is its
 * slack s_j. The barrier function is {@code f - mu sum(log s_j - s_j / length_j)}; its linear term keeps a point from
 * drifting off where the rows leave it free (Wächter and Biegler, 2006).
 */
final class Iterate {
    final double[] x;
    /** The largest that each variable has been, or is expected to be. */
    final double[] extents;

    final double[] multipliers;
    final double[] shifts;
    /** The damping lengths. A row with none has not been admitted, since it cannot be evaluated yet. */
    final double[] lengths;
    /** What a violation of each row is measured against. */
    final double[] sizes;

    /** The barrier parameter mu. */
    final Cell mu;

    final Cell secantShare;
    final Cell iterations;
    /** How many predictor steps in a row were short. */
    final Cell blocked;

    /** The last point that was judged, with the coupling's multipliers there, its cost, and a bound on that cost's error. */
    final double[] answer;

    final double[] couplingMultipliers;
    final Cell cost;
    final Cell error;
    /** What that error is a share of. */
    final Cell scale;

    final Cell decrement;
    final Cell violation;
    final Cell largestCost;
    final Cell leastError;
    /** The steps since the error last halved, and since it was first small enough. */
    final Cell stalls;

    final Cell polishing;

    private final Cell phase;
    private final Model model;
    private final List<double[]> all;

    Iterate(Model model, Ledger ledger) {
        this.model = model;
        int before = ledger.allNumbers().size();
        x = ledger.numbers("newton x", model.variables);
        extents = ledger.numbers("newton extents", model.variables);
        answer = ledger.numbers("newton answer", model.variables);
        multipliers = ledger.numbers("newton multipliers", model.rows);
        shifts = ledger.numbers("newton shifts", model.rows);
        lengths = ledger.numbers("newton lengths", model.rows);
        sizes = ledger.numbers("newton sizes", model.rows);
        couplingMultipliers = ledger.numbers("newton coupling", model.rows - model.agentRows);
        phase = ledger.number("newton phase");
        mu = ledger.number("newton mu");
        secantShare = ledger.number("newton secant share");
        iterations = ledger.number("newton iterations");
        blocked = ledger.number("newton blocked");
        cost = ledger.number("newton cost");
        error = ledger.number("newton error");
        scale = ledger.number("newton scale");
        decrement = ledger.number("newton decrement");
        violation = ledger.number("newton violation");
        largestCost = ledger.number("newton largest cost");
        leastError = ledger.number("newton least error");
        stalls = ledger.number("newton stalls");
        polishing = ledger.number("newton polishing");
        all = ledger.allNumbers().values().stream().skip(before).toList();
    }

    @SuppressWarnings("EnumOrdinal") // Checkpoints hold the phase by its place.
    InteriorPoint.Phase phase() {
        return InteriorPoint.Phase.values()[(int) phase.get()];
    }

    void enter(InteriorPoint.Phase next) {
        phase.set(List.of(InteriorPoint.Phase.values()).indexOf(next));
    }

    void clear() {
        all.forEach(values -> Arrays.fill(values, 0));
    }

    /** Returns what puts everything back as it is now. */
    Runnable snapshot() {
        List<double[]> copies = all.stream().map(double[]::clone).toList();
        return () -> IntStream.range(0, all.size())
                .forEach(k -> System.arraycopy(copies.get(k), 0, all.get(k), 0, copies.get(k).length));
    }

    boolean isAdmitted(int row) {
        return lengths[row] > 0;
    }

    double slack(Evaluation at, int row) {
        return shifts[row] - at.excess[row];
    }

    double terms(Evaluation at, int row) {
        return at.magnitude[row]
                + sizes[row]
                        * (model.kinds[row].isCurved() ? Tolerances.CURVED_SIZE_SHARE : Tolerances.AFFINE_SIZE_SHARE);
    }

    /** How far a row may be overstepped and still count as met. */
    double leastShift(Evaluation at, int row) {
        return model.kinds[row].isGuard() ? 0 : Tolerances.LEAST_SHIFT * terms(at, row);
    }

    /** The product of slack and multiplier that a row aims at: the barrier parameter, unless rounding hides that slack. */
    double complementarity(Evaluation at, int row, double barrier) {
        return Math.max(barrier, multipliers[row] * Tolerances.LEAST_SLACK * at.magnitude[row]);
    }
}
