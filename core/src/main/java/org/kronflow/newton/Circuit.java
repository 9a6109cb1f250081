package org.kronflow.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.kronflow.batch.Span;
import org.kronflow.expr.Expr;
import org.kronflow.expr.Op;
import org.kronflow.function.Column;
import org.kronflow.util.Heap;

/**
 * One agent's formulas with their first and second derivatives, for one thread. Every number has a slot, the
 * variables first. Beside each value lies the magnitude of the numbers that went into it, which bounds its rounding.
 */
final class Circuit {
    /** The error of a value, as a share of its magnitude. */
    static final double ROUNDING = 0x1p-52;

    private record Constant(int slot, Column column) {}

    private final IdentityHashMap<Expr, int[]> places = new IdentityHashMap<>();
    private final List<Gate> gates = new ArrayList<>();
    private final List<Constant> constants = new ArrayList<>();
    private final Program program;
    private final int variables;
    private final int rowGates;
    private final @Nullable Gate[] owners;
    private final SparseVector gradient;
    private final SparseVector partner;
    private int slots;
    private int loaded = -1;

    final double[] value;
    final double[] magnitude;
    final double[] adjoint;
    final Span span;
    final int cost;

    /** The values that must not be positive; a cone's is less the length of its tail. */
    final int[] rows;

    final int[][] tails;

    Tally tally = new Tally(0);

    /** The barrier's weight, and the share of it at which the next step aims. */
    double barrier;

    double shrink = 1;

    /** The share of a secant's curvature given to curves that flatten out, where Newton's step would be endless. */
    double caution;

    /** Past this, exp goes on as a parabola, so that a start far off still has a value. */
    double steepest = Double.MAX_VALUE;

    /** Sums that cancel to this share of their terms count as zero. */
    double cancellation;

    /** Whether the last evaluation departed from the formula to stay finite. */
    boolean altered;

    Circuit(Program program, Span span) {
        this.program = program;
        this.span = span;
        variables = program.size();
        slots = variables;
        places.putAll(program.variables());
        IntArrayList rowSlots = new IntArrayList();
        List<int[]> tailSlots = new ArrayList<>();
        for (Program.Limit limit : program.limits()) {
            for (int row : place(limit.values())) {
                rowSlots.addInt(row);
                tailSlots.add(limit.tail() == null ? new int[0] : place(limit.tail()));
            }
        }
        rows = rowSlots.toIntArray();
        tails = tailSlots.toArray(int[][]::new);
        rowGates = gates.size();
        cost = place(program.cost())[0];
        value = new double[slots];
        magnitude = new double[slots];
        adjoint = new double[slots];
        owners = new Gate[slots];
        gates.forEach(gate -> Arrays.fill(owners, gate.slot, gate.slot + gate.size, gate));
        gradient = new SparseVector(variables);
        partner = new SparseVector(variables);
        places.clear();
    }

    private int[] place(Expr e) {
        int[] known = places.get(e);
        if (known == null) {
            known = build(e);
            places.put(e, known);
        }
        return known;
    }

    private int[] build(Expr e) {
        if (e.op() == Op.GATHER) {
            int[] from = place(e.arg(0));
            return Arrays.stream(e.indices()).map(k -> from[k]).toArray();
        }
        if (e.op() == Op.CONCAT) {
            return e.args().stream().map(this::place).toList().stream()
                    .flatMapToInt(Arrays::stream)
                    .toArray();
        }
        if (e.isConstant()) {
            constants.add(new Constant(slots, program.numbers(e)));
        } else {
            int[] b = place(e.args().getLast());
            int[] a = e.arg(0).op() == Op.SPARSE_MATRIX ? b : place(e.arg(0));
            gates.add(
                    switch (e.op()) {
                        case SUM, NORM, MAX_OF, LOG_SUM_EXP, USER_SMOOTH -> new ReductionGate(this, e, slots, a);
                        case MATMUL -> new ProductGate(this, e, slots, a, b);
                        case SPARSE_TIMES, TIMES_SPARSE -> new DataGate(this, e, slots, a);
                        default -> new ElementGate(this, e, slots, a, b);
                    });
        }
        slots = Heap.length((double) slots + e.size(), "a formula");
        return IntStream.range(slots - e.size(), slots).toArray();
    }

    /** Evaluates a member of the batch, at the point in the variables' slots. */
    void forward(int member, boolean withCost) {
        span.cover(member, 1);
        for (int c = 0; c < constants.size() && member != loaded; c++) {
            Constant constant = constants.get(c);
            for (int k = 0; k < constant.column.size() && (loaded < 0 || !constant.column.uniform()); k++) {
                value[constant.slot + k] = constant.column.get(member, k);
                magnitude[constant.slot + k] = Math.abs(value[constant.slot + k]);
            }
        }
        loaded = member;
        altered = false;
        for (int g = 0; g < (withCost ? gates.size() : rowGates); g++) {
            gates.get(g).forward();
        }
    }

    /** What must not be positive. */
    double excess(int row) {
        return value[rows[row]] + length(row);
    }

    /** The length of a cone's tail. */
    double length(int row) {
        double squares = 0;
        for (int slot : tails[row]) {
            squares += value[slot] * value[slot];
        }
        return Math.sqrt(squares);
    }

    /** The magnitude of the excess. */
    double gross(int row) {
        double gross = magnitude[rows[row]];
        for (int slot : tails[row]) {
            gross += magnitude[slot];
        }
        return gross;
    }

    double settled(double sum, double gross) {
        return Math.abs(sum) < cancellation * gross && Double.isFinite(gross) ? 0 : sum;
    }

    /** Carries the adjoints that have been set back to the variables. */
    void backward(boolean withCost) {
        for (int g = (withCost ? gates.size() : rowGates) - 1; g >= 0; g--) {
            gates.get(g).backward();
        }
    }

    /** After {@link #backward}, adds the curvature of the same weighted sum. */
    void bend(boolean withCost, Curvatures into) {
        for (int g = 0; g < (withCost ? gates.size() : rowGates); g++) {
            gates.get(g).bend(into);
        }
    }

    void spread(int slot, double weight, SparseVector into) {
        if (weight == 0) {
            return;
        }
        if (slot < variables) {
            into.add(slot, weight);
            return;
        }
        Gate owner = owners[slot];
        if (owner != null) {
            owner.spread(slot - owner.slot, weight, into);
        }
    }

    /** The vector is reused by the next call. */
    SparseVector gradientOf(int slot) {
        gradient.clear();
        spread(slot, 1, gradient);
        return gradient;
    }

    /** Adds a curvature along the gradient of a value of this magnitude, and notes what its rounding is worth. */
    void square(Curvatures into, double weight, SparseVector along, double gross) {
        into.addSquare(weight, along);
        tally.add(Tally.Sum.NOISE, Math.abs(weight) * (ROUNDING * gross) * (ROUNDING * gross));
    }

    void cross(Curvatures into, double weight, int first, int second) {
        partner.clear();
        spread(second, 1, partner);
        into.addCross(weight, gradientOf(first), partner);
    }
}
