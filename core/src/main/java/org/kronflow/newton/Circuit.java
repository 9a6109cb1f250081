package org.kronflow.newton;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.batch.Span;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;

/**
 * One agent's formulas with their first and second derivatives. Every number has a slot, the variables first. Beside
 * each value lies the magnitude of the numbers that went into it, which bounds its rounding.
 */
final class Circuit {
    private record Constant(int slot, Column column) {}

    private final IdentityHashMap<Expr, int[]> places = new IdentityHashMap<>();
    private final List<Gate> gates = new ArrayList<>();
    private final List<Constant> constants = new ArrayList<>();
    private final int rowGates;
    private final @Nullable Gate[] owners;
    private final SparseVector gradient;
    private final SparseVector partner;
    private int slots;
    private int loaded = -1;

    final Program program;
    final int variables;
    /** The slot of the first component of x. */
    final int point;

    final int cost;
    /** The slots of the rows' values, and what kind each row is. */
    final int[] rows;

    final Model.RowKind[] kinds;
    /** The slots of the epigraph variables, and of the kinks that they stand for. */
    final int[] epigraphs;

    final int[] kinks;
    final double[] value;
    final double[] magnitude;
    final double[] adjoint;
    final Span span;

    /** The share of a flattening function's secant that it is given as curvature, where Newton's step would be endless. */
    double secantShare;
    /** Sums that cancel to this share of their terms count as zero. */
    double cancellation;

    Circuit(Program program) {
        this(program, program.batch.spans[0]);
    }

    Circuit(Program program, Span span) {
        this.program = program;
        this.span = span;
        for (Expr extra : program.extras) {
            places.put(extra, take(extra));
        }
        point = slots;
        places.put(program.batch.variable, take(program.batch.variable));
        variables = slots;
        rows = placeAll(program.rows.stream().map(Program.Rows::values));
        kinds = program.rows.stream()
                .flatMap(each -> Collections.nCopies(each.values().size(), Model.RowKind.of(each)).stream())
                .toArray(Model.RowKind[]::new);
        epigraphs = placeAll(program.epigraphs.stream().map(Program.Epigraph::variable));
        kinks = placeAll(program.epigraphs.stream().map(Program.Epigraph::kink));
        rowGates = gates.size();
        cost = place(program.cost)[0];
        value = new double[slots];
        magnitude = new double[slots];
        adjoint = new double[slots];
        owners = new Gate[slots];
        gates.forEach(gate -> Arrays.fill(owners, gate.slot, gate.slot + gate.size, gate));
        gradient = new SparseVector(variables);
        partner = new SparseVector(variables);
        places.clear();
    }

    private int[] take(Expr e) {
        slots = Heap.length((double) slots + e.size(), "a formula");
        return IntStream.range(slots - e.size(), slots).toArray();
    }

    private int[] placeAll(Stream<Expr> parts) {
        return parts.map(this::place).toList().stream()
                .flatMapToInt(Arrays::stream)
                .toArray();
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
        if (e.op() == Op.ROW_LOG_SUM_EXP && !e.isConstant()) {
            return place(Algebra.byRows(e));
        }
        if (e.op() == Op.CONCAT) {
            return placeAll(e.args().stream());
        }
        if (e.isConstant()) {
            constants.add(new Constant(slots, program.numbers(e)));
        } else {
            int[] b = place(e.args().getLast());
            int[] a = e.arg(0).op() == Op.SPARSE_MATRIX ? b : place(e.arg(0));
            gates.add(
                    switch (e.op()) {
                        case SUM, NORM, MAX_OF, LOG_SUM_EXP, USER_SMOOTH, USER_KINKED ->
                            new ReductionGate(this, e, slots, a);
                        case MATMUL -> new ProductGate(this, e, slots, a, b);
                        case SPARSE_TIMES, TIMES_SPARSE -> new DataGate(this, e, slots, a);
                        default -> new ElementGate(this, e, slots, a, b);
                    });
        }
        return take(e);
    }

    void setVariable(int k, double number) {
        value[k] = number;
        magnitude[k] = Math.abs(number);
    }

    /** Evaluates an agent, by its local number, at the point in the variables' slots. */
    void forward(int agent, boolean withCost) {
        int member = agent - program.batch.first;
        span.cover(member, 1);
        for (int c = 0; c < constants.size() && member != loaded; c++) {
            Constant constant = constants.get(c);
            for (int k = 0; k < constant.column.size() && (loaded < 0 || !constant.column.uniform()); k++) {
                setVariable(constant.slot + k, constant.column.get(member, k));
            }
        }
        loaded = member;
        for (int g = 0; g < (withCost ? gates.size() : rowGates); g++) {
            gates.get(g).forward();
        }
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

    /** After {@link #backward}, adds the second derivatives of the same weighted sum. */
    void addHessian(boolean withCost, Hessian into) {
        for (int g = 0; g < (withCost ? gates.size() : rowGates) && !into.isFull(); g++) {
            into.ofCost = g >= rowGates;
            gates.get(g).addHessian(into);
        }
    }

    /** Adds a multiple of a slot's gradient. */
    void addGradient(int slot, double weight, SparseVector into) {
        if (weight == 0) {
            return;
        }
        Gate owner = owners[slot];
        if (owner != null) {
            owner.addGradient(slot - owner.slot, weight, into);
        } else if (slot < variables) {
            into.add(slot, weight);
        }
    }

    /** The vector is reused by the next call. */
    SparseVector gradientOf(int slot) {
        gradient.clear();
        addGradient(slot, 1, gradient);
        return gradient;
    }

    void addCross(Hessian into, double weight, int first, int second) {
        if (weight != 0) {
            partner.clear();
            addGradient(second, 1, partner);
            into.addCross(weight, gradientOf(first), partner);
        }
    }
}
