package org.kronflow.newton;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Heap;
import org.kronflow.formula.Column;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Layout;
import org.kronflow.mpi.Communicator;
import org.kronflow.network.Network;
import org.kronflow.parallel.Budget;
import org.kronflow.tile.Field;

/**
 * A whole problem as one smooth program: minimise f(x) subject to c(x) &lt;= 0. The variables that agents share come
 * first, then each agent's own. Each rank evaluates its agents, and all ranks get the sums.
 */
public final class Model {
    /** The most entries of a Hessian or of its factor: they take about 1 GB. */
    static final double MOST_ENTRIES = 4e7;
    /** A pass through a circuit takes about so many times a pass over the tape. */
    private static final double CIRCUIT_WORK = 8;
    /** What visiting an agent costs beyond its formulas, and what an entry of a gradient does. */
    private static final double AGENT_WORK = 200;

    private static final double ENTRY_WORK = 12;

    /** How the method treats a row. */
    enum RowKind {
        AFFINE,
        CURVED,
        /** See {@link Program.Rows}. */
        GUARD,
        CURVED_GUARD;

        static RowKind of(Program.Rows rows) {
            return rows.guard()
                    ? (rows.values().isAffine() ? GUARD : CURVED_GUARD)
                    : rows.values().isAffine() ? AFFINE : CURVED;
        }

        boolean isGuard() {
            return this == GUARD || this == CURVED_GUARD;
        }

        boolean isCurved() {
            return this == CURVED || this == CURVED_GUARD;
        }
    }

    final Layout layout;
    final Circuit[] circuits;
    final boolean convex;
    final int variables;
    final int rows;
    final RowKind[] kinds;
    final CouplingRows coupling;
    /** The rows from here on are the coupling's. */
    final int agentRows;

    private final Network network;
    private final Communicator ranks;
    private final int common;
    /** By the problem's numbers of the agents: where their own variables start, and where their points do. */
    private final int[] variableStarts;

    private final int[] pointStarts;
    /** For each agent here, the numbers of its circuit's rows; -1 for one with an infinite bound. */
    private final int[][] rowNumbers;

    private final int[] places;
    private final double passWork;

    private Model(Layout layout, List<Program> programs) {
        this.layout = layout;
        network = layout.network();
        ranks = layout.domain().ranks();
        circuits = programs.stream().map(Circuit::new).toArray(Circuit[]::new);
        convex = layout.domain().maxOverRanks(programs.stream().allMatch(program -> program.convex) ? 0 : 1) == 0;
        common = layout.coupling() == Coupling.AGREEMENT ? layout.shared() : 0;
        passWork = passWork(layout);
        places = new int
                [Stream.of(circuits)
                        .mapToInt(circuit -> circuit.variables)
                        .max()
                        .orElse(0)];
        int agents = layout.problem().agents();
        variableStarts = starts(common, agent -> circuit(agent).point + own(agent) - common);
        int[] extras = starts(0, agent -> circuit(agent).point);
        pointStarts = IntStream.range(0, agents)
                .map(id -> variableStarts[id] + extras[id + 1] - extras[id])
                .toArray();
        coupling = new CouplingRows(layout, pointStarts, variableStarts[agents]);
        variables = variableStarts[agents] + coupling.variables;
        rowNumbers =
                IntStream.range(0, network.owned()).mapToObj(this::finiteRows).toArray(int[][]::new);
        int[] rowStarts = starts(0, agent ->
                (int) Arrays.stream(rowNumbers[agent]).filter(row -> row >= 0).count());
        agentRows = rowStarts[agents];
        rows = agentRows + coupling.rows.count;
        kinds = numberRows(rowStarts);
    }

    /** Null if a part of the problem is known only through a prox or a projection, or is kinked and not convex. */
    public static @Nullable Model of(Layout layout) {
        return of(layout, Program.Form.COST);
    }

    static @Nullable Model of(Layout layout, Program.Form form) {
        List<Program> programs =
                layout.batches().stream().map(batch -> new Program(batch, form)).toList();
        boolean supported = form == Program.Form.STATED || programs.stream().allMatch(Program::supported);
        return layout.domain().maxOverRanks(supported ? 0 : 1) == 0 ? new Model(layout, programs) : null;
    }

    /** The least work of one pass over all agents. It is known before any model is built. */
    public static double passWork(Layout layout) {
        return CIRCUIT_WORK * layout.traits().evaluationWork()
                + AGENT_WORK * layout.problem().agents();
    }

    /** The running sums, in the problem's order, of a count that each agent's rank knows. */
    private int[] starts(int first, IntUnaryOperator count) {
        double[] counts = new double[layout.problem().agents()];
        IntStream.range(0, network.owned()).forEach(agent -> counts[network.id(agent)] = count.applyAsInt(agent));
        ranks.sum(counts, counts.length);
        int[] starts = new int[counts.length + 1];
        starts[0] = first;
        for (int id = 0; id < counts.length; id++) {
            starts[id + 1] = Heap.length(starts[id] + counts[id], "Newton's method");
        }
        return starts;
    }

    private int[] finiteRows(int agent) {
        Circuit circuit = circuit(agent);
        circuit.forward(agent, false);
        int[] numbers = new int[circuit.rows.length];
        Arrays.setAll(
                numbers,
                row -> circuit.kinds[row] == RowKind.AFFINE
                                && circuit.value[circuit.rows[row]] == Double.NEGATIVE_INFINITY
                        ? -1
                        : 0);
        return numbers;
    }

    private RowKind[] numberRows(int[] rowStarts) {
        List<RowKind> all = List.of(RowKind.values());
        double[] codes = new double[rows];
        for (int agent = 0; agent < network.owned(); agent++) {
            int next = rowStarts[network.id(agent)];
            for (int row = 0; row < rowNumbers[agent].length; row++) {
                if (rowNumbers[agent][row] >= 0) {
                    codes[next] = all.indexOf(circuit(agent).kinds[row]);
                    rowNumbers[agent][row] = next++;
                }
            }
        }
        ranks.sum(codes, rows);
        return Arrays.stream(codes).mapToObj(code -> all.get((int) code)).toArray(RowKind[]::new);
    }

    Circuit circuit(int agent) {
        return circuits[layout.batchOf(agent)];
    }

    /** The components of x that are the agent's own answer. */
    int own(int agent) {
        return layout.problem().dimension(network.id(agent)) + layout.booked();
    }

    int[] rowNumbers(int agent) {
        return rowNumbers[agent];
    }

    /** Where the agent's variables lie. The array is reused. In a partitioned problem, the neighbours' blocks come last. */
    int[] locate(int agent) {
        Circuit circuit = circuit(agent);
        int id = network.id(agent);
        int next = 0;
        for (; next < circuit.point; next++) {
            places[next] = variableStarts[id] + next;
        }
        for (int c = 0, length = own(agent); c < length; c++) {
            int stored = circuit.program.batch.place(c);
            places[next++] = stored < common ? stored : pointStarts[id] + stored - common;
        }
        for (int arc = network.start(agent); next < circuit.variables; arc++) {
            for (int k = 0, length = own(network.neighbour(arc)); k < length; k++) {
                places[next++] = pointStarts[network.id(network.neighbour(arc))] + k;
            }
        }
        return places;
    }

    /** Evaluates each agent of this rank at x, in the problem's order, and shows it to the visitor. */
    void visit(double[] x, boolean withCost, Budget budget, ObjIntConsumer<Circuit> visitor) {
        budget.spend(passWork);
        for (int place = 0;
                place < network.owned() && !layout.domain().interruption().isRequested();
                place++) {
            int agent = network.local(place);
            Circuit circuit = circuit(agent);
            locate(agent);
            for (int k = 0; k < circuit.variables; k++) {
                circuit.setVariable(k, x[places[k]]);
            }
            circuit.forward(agent, withCost);
            visitor.accept(circuit, agent);
        }
        budget.poll();
    }

    /** At the evaluation's own point. Without the cost, that is zero. */
    void evaluate(Evaluation into, boolean withCost, Budget budget) {
        into.clear();
        visit(into.x, withCost, budget, (circuit, agent) -> {
            for (int row = 0; row < circuit.rows.length; row++) {
                int number = rowNumbers[agent][row];
                if (number >= 0) {
                    into.excess[number] = circuit.value[circuit.rows[row]];
                    into.magnitude[number] = circuit.magnitude[circuit.rows[row]];
                    into.jacobian.add(number, 1, circuit.gradientOf(circuit.rows[row]), places);
                }
            }
            if (withCost) {
                addCost(circuit, into);
            }
        });
        into.sumOver(ranks);
        RowList linear = coupling.rows;
        for (int row = 0; row < linear.count; row++) {
            into.excess[agentRows + row] = linear.dot(row, into.x) - linear.weights[row];
            into.magnitude[agentRows + row] = Math.abs(linear.weights[row]);
            for (int p = linear.starts[row]; p < linear.starts[row + 1]; p++) {
                into.magnitude[agentRows + row] += Math.abs(linear.values[p] * into.x[linear.columns[p]]);
            }
            into.jacobian.add(agentRows + row, 1, linear, row);
        }
        budget.spend(ENTRY_WORK * (into.jacobian.entries() + 2.0 * rows));
    }

    private void addCost(Circuit circuit, Evaluation into) {
        into.cost += circuit.value[circuit.cost];
        into.costMagnitude += circuit.magnitude[circuit.cost];
        Arrays.fill(circuit.adjoint, 0);
        circuit.adjoint[circuit.cost] = 1;
        circuit.backward(true);
        for (int k = 0; k < circuit.variables; k++) {
            into.gradient[places[k]] += circuit.adjoint[k];
            into.grossGradient[places[k]] += Math.abs(circuit.adjoint[k]);
        }
    }

    /** The Hessian of the Lagrangian. One that is too large to hold exceeds any budget. */
    void hessian(Hessian into, double[] x, double[] multipliers, boolean withCost, double secantShare, Budget budget) {
        into.clear();
        into.places = places;
        double most = Math.min(MOST_ENTRIES, budget.left() / ENTRY_WORK);
        visit(x, withCost, budget, (circuit, agent) -> {
            Arrays.fill(circuit.adjoint, 0);
            circuit.adjoint[circuit.cost] = withCost ? 1 : 0;
            for (int row = 0; row < circuit.rows.length; row++) {
                circuit.adjoint[circuit.rows[row]] +=
                        circuit.kinds[row].isCurved() ? multipliers[rowNumbers[agent][row]] : 0;
            }
            circuit.secantShare = secantShare;
            circuit.backward(withCost);
            into.most = most;
            circuit.addHessian(withCost, into);
        });
        double entries = layout.domain().sumOverRanks(into.entries());
        budget.spend(entries > most ? Double.MAX_VALUE : ENTRY_WORK * entries);
        into.sumOver(ranks);
    }

    /** The agents' points as one vector. Where several hold a variable, it gets their mean. */
    void read(Field points, double[] x) {
        Arrays.fill(x, 0);
        for (int agent = 0; agent < network.owned(); agent++) {
            Circuit circuit = circuit(agent);
            locate(agent);
            for (int c = own(agent) - 1; c >= 0; c--) {
                x[places[circuit.point + c]] += points.get(agent, circuit.program.batch.place(c));
            }
        }
        ranks.sum(x, variables);
        IntStream.range(0, common).forEach(k -> x[k] /= layout.problem().agents());
    }

    /** Gives each agent its part of a vector, and if asked, puts that within its bounds. */
    void write(double[] x, Field points, boolean withinBounds) {
        for (int agent = 0; agent < network.owned(); agent++) {
            Circuit circuit = circuit(agent);
            Batch batch = circuit.program.batch;
            Column lower = batch.region.lowerBounds();
            Column upper = batch.region.upperBounds();
            locate(agent);
            for (int c = own(agent) - 1; c >= 0; c--) {
                double value = x[places[circuit.point + c]];
                int member = agent - batch.first;
                points.set(
                        agent,
                        batch.place(c),
                        withinBounds ? Math.clamp(value, lower.get(member, c), upper.get(member, c)) : value);
            }
        }
    }

    /** Sets each epigraph variable above its kink. A nested kink needs the inner ones set, so this goes on while any moves. */
    void raiseEpigraphs(double[] x, Budget budget) {
        double[] raised = new double[variables];
        for (boolean moved = true; moved; ) {
            Arrays.fill(raised, 0);
            visit(x, false, budget, (circuit, _) -> {
                for (int k = 0; k < circuit.epigraphs.length; k++) {
                    double kink = circuit.value[circuit.kinks[k]];
                    raised[places[circuit.epigraphs[k]]] = Double.isFinite(kink) ? kink + Math.abs(kink) : 0;
                }
            });
            ranks.sum(raised, variables);
            moved = false;
            for (int k = 0; k < variables; k++) {
                moved |= raised[k] != 0 && raised[k] != x[k];
                x[k] = raised[k] != 0 ? raised[k] : x[k];
            }
        }
    }

    void setCancellation(double share) {
        Stream.of(circuits).forEach(circuit -> circuit.cancellation = share);
    }
}
