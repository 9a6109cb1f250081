package org.kronflow.layout;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.function.SparseRows;
import org.kronflow.function.SparseRows.Entry;
import org.kronflow.graph.Components;
import org.kronflow.problem.PowerLines;
import org.kronflow.tile.Field;

/**
 * The equations K z = h of a DC power flow. The unknowns are the agents' outputs, the lines' flows and the buses' angles;
 * the rows are each bus's balance and each line's law. No row or column reaches past a neighbour. Flows are unknowns of
 * their own, so that K is an incidence matrix and not a Laplacian, whose condition number is the square.
 */
public final class PowerSystem {

    public final PowerLines grid;
    public final List<PowerLines.Line> lines;
    public final int agents;
    public final int buses;
    public final int unknowns;
    public final double[] target;
    public final double[] lower;
    public final double[] upper;

    /** Angles are held times this typical susceptance, which makes them a kind of power. */
    public final double angleUnit;

    public final SparseRows rows;
    public final SparseRows columns;
    public final double[] primalSteps;
    public final double[] dualSteps;

    public final List<Entry> entries = new ArrayList<>();

    public PowerSystem(Layout layout, Field demand) {
        grid = layout.problem().lines().orElseThrow();
        lines = grid.lines().stream()
                .<PowerLines.Line>flatMap(Stream::ofNullable)
                .toList();
        agents = layout.problem().agents();
        buses = grid.buses().size() + (grid.chargesLinks() ? grid.dcLinks() : 0);
        unknowns = agents + lines.size() + buses;
        target = new double[buses + lines.size()];
        lower = new double[unknowns];
        upper = new double[unknowns];
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        Arrays.fill(upper, Double.POSITIVE_INFINITY);
        // Angles add up along paths, so they are held smaller in a larger grid. The power was fitted to grids of 5 to
        // 10,000 buses.
        angleUnit = 0.6
                * Math.pow(buses, -1 / 6.0)
                * Math.exp(lines.stream()
                        .filter(line -> !line.isFree())
                        .mapToDouble(line -> Math.log(Math.abs(line.susceptance())))
                        .average()
                        .orElse(0));
        addAgents(layout, demand);
        IntStream.range(0, lines.size()).forEach(this::addLine);
        addLinkCosts();
        for (int bus : grid.fixedAngles()) {
            lower[angle(bus)] = requireNonNull(grid.buses().get(bus)).angle() * angleUnit;
            upper[angle(bus)] = lower[angle(bus)];
        }
        rows = SparseRows.of(entries, target.length);
        columns = SparseRows.of(entries.stream().map(Entry::transposed).toList(), unknowns);
        primalSteps = new double[unknowns];
        dualSteps = new double[target.length];
        chooseSteps();
    }

    private void addAgents(Layout layout, Field demand) {
        double[] all = new double[3 * agents];
        for (Batch batch : layout.batches()) {
            for (int member = 0; member < batch.count; member++) {
                int at = 3 * layout.network().id(batch.first + member);
                all[at] = batch.region.lowerBounds().get(member, 0);
                all[at + 1] = batch.region.upperBounds().get(member, 0);
                all[at + 2] = demand.get(batch.first + member, 0);
            }
        }
        layout.domain().ranks().sum(all, all.length);
        for (int i = 0; i < agents; i++) {
            int bus = grid.busOfAgent().get(i);
            lower[i] = all[3 * i];
            upper[i] = all[3 * i + 1];
            target[bus] += all[3 * i + 2] - (lower[i] == upper[i] ? lower[i] : 0);
            if (lower[i] < upper[i]) {
                entries.add(new Entry(bus, i, 1));
            }
        }
    }

    /** A row for each DC link makes its flow the output of the agent that bears its cost. */
    private void addLinkCosts() {
        Set<Integer> charged = Set.copyOf(grid.busOfAgent());
        for (int row = buses - 1, k = grid.lines().size() - 1, line = lines.size();
                row >= grid.buses().size();
                row--, k--) {
            if (grid.lines().get(k) != null) {
                line--;
                if (charged.contains(row)) {
                    entries.add(new Entry(row, flow(line), -1));
                }
            }
        }
    }

    /** Who keeps each bus: the first of its agents. */
    private int[] hosts() {
        int[] hosts = new int[buses];
        for (int i = agents - 1; i >= 0; i--) {
            hosts[grid.busOfAgent().get(i)] = i;
        }
        return hosts;
    }

    /** Who keeps each unknown. A line belongs to the bus that it starts from. */
    public int[] columnAgents() {
        int[] hosts = hosts();
        return IntStream.range(0, unknowns)
                .map(j -> j < agents
                        ? j
                        : hosts[j < angle(0) ? lines.get(j - agents).from() : j - angle(0)])
                .toArray();
    }

    public int[] rowAgents() {
        int[] hosts = hosts();
        return IntStream.range(0, target.length)
                .map(i -> hosts[i < buses ? i : lines.get(i - buses).from()])
                .toArray();
    }

    public int flow(int line) {
        return agents + line;
    }

    public int angle(int bus) {
        return agents + lines.size() + bus;
    }

    private void addLine(int l) {
        PowerLines.Line line = lines.get(l);
        lower[flow(l)] = line.lower();
        upper[flow(l)] = line.upper();
        entries.addAll(
                List.of(new Entry(line.from(), flow(l), -1), new Entry(line.to(), flow(l), 1 - line.lossShare())));
        target[line.to()] += line.fixedLoss();
        if (!line.isFree()) {
            entries.addAll(List.of(
                    new Entry(buses + l, flow(l), angleUnit / line.susceptance()),
                    new Entry(buses + l, angle(line.from()), -1),
                    new Entry(buses + l, angle(line.to()), 1)));
            target[buses + l] = -line.shift() * angleUnit;
        }
    }

    /** One over the sums of each column and row, which keeps the scaled K's norm at most 1 (Pock and Chambolle, 2011). */
    private void chooseSteps() {
        for (Entry entry : entries) {
            primalSteps[entry.column()] += Math.abs(entry.value());
            dualSteps[entry.row()] += Math.abs(entry.value());
        }
        Stream.of(primalSteps, dualSteps).forEach(sums -> Arrays.setAll(sums, k -> sums[k] > 0 ? 1 / sums[k] : 1));
    }

    /** Whether these weights on the rows prove that no unknowns within their bounds meet the equations. */
    public boolean refutedBy(double[] weights) {
        double power = Arrays.stream(target).map(Math::abs).sum()
                + IntStream.range(0, agents)
                        .mapToDouble(i -> Math.abs(lower[i]) + Math.abs(upper[i]))
                        .filter(Double::isFinite)
                        .sum();
        double asked = IntStream.range(0, target.length)
                .mapToDouble(i -> weights[i] * target[i])
                .sum();
        double gross = IntStream.range(0, target.length)
                .mapToDouble(i -> Math.abs(weights[i] * target[i]))
                .sum();
        for (int j = 0; j < unknowns; j++) {
            double pull = columns.dot(j, weights, 0, 1);
            // What has no bound of its own is taken to stay below ten times all the power in the grid, or below 100
            // radians.
            double far = j < agents ? Double.POSITIVE_INFINITY : j < angle(0) ? 10 * power : 100 * angleUnit;
            double most = pull == 0 ? 0 : pull * (pull > 0 ? Math.min(upper[j], far) : Math.max(lower[j], -far));
            asked -= most;
            gross += Math.abs(most);
        }
        return asked > 1e-7 * gross;
    }

    /** Angles in degrees and flows in MW, as the grid lists its buses and lines, with NaN for what is out of service. */
    public void describe(double[] z, double[] prices, Map<String, Object> details) {
        Components islands = grid.islands();
        Map<Integer, Double> levels = new HashMap<>();
        for (boolean references : new boolean[] {true, false}) {
            for (int bus = 0; bus < grid.buses().size(); bus++) {
                PowerLines.Bus known = grid.buses().get(bus);
                if (known != null && known.reference() == references) {
                    levels.putIfAbsent(islands.label(bus), known.angle() - z[angle(bus)] / angleUnit);
                }
            }
        }
        List<Double> flows = new ArrayList<>();
        List<Integer> congested = new ArrayList<>();
        int next = flow(0);
        for (PowerLines.Line line : grid.lines()) {
            flows.add(line == null ? Double.NaN : z[next++]);
            if (line != null
                    && !line.isFree()
                    && Math.min(flows.getLast() - line.lower(), line.upper() - flows.getLast())
                            <= 1e-5 * Math.abs(flows.getLast())) {
                congested.add(flows.size());
            }
        }
        details.put("busPrices", perBus(bus -> prices[bus]));
        if (lines.stream().anyMatch(line -> !line.isFree()) || grid.dcLinks() == 0) {
            details.put(
                    "angles",
                    perBus(bus ->
                            Math.toDegrees(z[angle(bus)] / angleUnit + levels.getOrDefault(islands.label(bus), 0.0))));
            details.put("flows", flows.subList(0, flows.size() - grid.dcLinks()));
            details.put("congested", congested);
        }
        if (grid.dcLinks() > 0) {
            details.put("dcFlows", flows.subList(flows.size() - grid.dcLinks(), flows.size()));
        }
    }

    private List<Double> perBus(IntToDoubleFunction value) {
        return IntStream.range(0, grid.buses().size())
                .mapToObj(bus -> grid.buses().get(bus) == null ? Double.NaN : value.applyAsDouble(bus))
                .toList();
    }
}
