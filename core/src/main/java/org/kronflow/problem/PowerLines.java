package org.kronflow.problem;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.graph.Components;
import org.kronflow.graph.Graph;

/**
 * The grid that carries a dispatch, in the DC model. Power is in MW and angles are in radians.
 *
 * @param busOfAgent the bus that each agent feeds and draws from. The number of buses plus k marks an agent that bears
 *     the cost of DC link k: its output is that link's flow.
 * @param buses null for one that is out of service
 * @param lines null for one that is out of service; the DC links come last
 */
public record PowerLines(List<Integer> busOfAgent, List<@Nullable Bus> buses, List<@Nullable Line> lines, int dcLinks) {
    /** In each island, every reference bus, or else the first bus, keeps its angle. */
    public record Bus(boolean reference, double angle) {}

    /**
     * The flow from one end is {@code susceptance (angle difference - shift)}, within bounds. A susceptance of NaN marks a
     * link whose flow is chosen freely; it delivers {@code (1 - lossShare) flow - fixedLoss}.
     */
    public record Line(
            int from,
            int to,
            double susceptance,
            double shift,
            double lower,
            double upper,
            double fixedLoss,
            double lossShare) {
        public boolean isFree() {
            return Double.isNaN(susceptance);
        }
    }

    /** Whether some agent bears the cost of a DC link. */
    public boolean chargesLinks() {
        return busOfAgent.stream().anyMatch(bus -> bus >= buses.size());
    }

    /** The buses whose angles the lines tie together. */
    public Components islands() {
        Graph.Builder tied = Graph.undirected(buses.size());
        lines.stream()
                .<Line>flatMap(Stream::ofNullable)
                .filter(line -> !line.isFree())
                .forEach(line -> tied.edge(line.from(), line.to()));
        return tied.build().components();
    }

    /** The reference buses that share an island with another, so that their angles restrict the flows. */
    public int[] fixedAngles() {
        List<Integer> references = IntStream.range(0, buses.size())
                .filter(k -> Stream.ofNullable(buses.get(k)).anyMatch(Bus::reference))
                .boxed()
                .toList();
        return references.size() < 2
                ? new int[0]
                : references.stream().collect(Collectors.groupingBy(islands()::label)).values().stream()
                        .filter(together -> together.size() > 1)
                        .flatMap(List::stream)
                        .mapToInt(Integer::intValue)
                        .toArray();
    }

    /** Whether the agents' outputs add up to the demand. */
    public boolean isLossless() {
        return !chargesLinks()
                && lines.stream().allMatch(line -> line == null || (line.fixedLoss() == 0 && line.lossShare() == 0));
    }
}
