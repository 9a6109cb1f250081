package org.kronflow.solve;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.kronflow.InputException;
import org.kronflow.kernel.Reductions;
import org.kronflow.layout.Layout;
import org.kronflow.network.Network;
import org.kronflow.network.Partition;
import org.kronflow.parallel.AgentStore;
import org.kronflow.problem.Group;
import org.kronflow.problem.Problem;
import org.kronflow.problem.Value;
import org.kronflow.tile.Field;

/** Moves numbers between a caller's flat arrays, which go agent by agent through this rank's agents, and the layout. */
final class OwnedNumbers {
    private final Layout layout;
    private final Network network;
    private final Partition partition;

    /** Whether every agent's point has all stored components, in their order. */
    private final boolean plain;

    private final boolean inPlace;
    private final int answerLength;
    private final double[] spill = new double[Reductions.SPILL];

    OwnedNumbers(Layout layout) {
        this.layout = layout;
        network = layout.network();
        partition = network.partition();
        answerLength = IntStream.range(0, partition.count())
                .map(k -> layout.problem().dimension(partition.agent(k)))
                .sum();
        plain = answerLength == partition.count() * layout.width()
                && layout.batches().stream()
                        .allMatch(batch -> IntStream.range(0, batch.length).allMatch(c -> batch.place(c) == c));
        inPlace = layout.width() == 1 && IntStream.range(0, partition.count()).allMatch(k -> network.local(k) == k);
    }

    /** A fault on any rank is one on all, so that none goes on alone. */
    void require(String what, double[] values, int length, boolean finite) {
        double largest = Reductions.maxAbs(values, 0, values.length, spill);
        boolean wrong = values.length != length || (finite ? !Double.isFinite(largest) : Double.isNaN(largest));
        if (layout.domain().maxOverRanks(wrong ? 1 : 0) > 0) {
            throw new InputException(what
                    + (values.length != length
                            ? " needs " + length + " numbers, not " + values.length
                            : wrong ? " holds a number that is not finite" : " was refused on another rank"));
        }
    }

    static void requireRoom(double[] into, long length) {
        if (into.length != length) {
            throw new InputException("the array must have " + length + " numbers, not " + into.length);
        }
    }

    void writeDemand(double[] values) {
        Field demand = layout.demand();
        if (inPlace) {
            System.arraycopy(values, 0, demand.data(), demand.index(0, 0), values.length);
            return;
        }
        for (int k = 0, at = 0; k < partition.count(); k++) {
            for (int c = 0; c < demand.width(); c++) {
                demand.set(network.local(k), c, values[at++]);
            }
        }
    }

    double[] readDemand() {
        double[] values = new double[answerLength];
        copyPoints(layout.demand(), values);
        return values;
    }

    int answerLength() {
        return answerLength;
    }

    void copyPoints(Field points, double[] into) {
        requireRoom(into, answerLength);
        if (inPlace) {
            System.arraycopy(points.data(), points.index(0, 0), into, 0, into.length);
            return;
        }
        for (int k = 0, at = 0; k < partition.count(); k++) {
            int agent = network.local(k);
            for (int c = 0, length = plain ? layout.width() : layout.problem().dimension(partition.agent(k));
                    c < length;
                    c++) {
                into[at++] = points.get(agent, plain ? c : layout.place(agent, c));
            }
        }
    }

    int lengthOf(AgentStore store) {
        return IntStream.range(0, partition.count()).map(store::size).sum();
    }

    void copy(AgentStore store, double[] into) {
        requireRoom(into, lengthOf(store));
        for (int k = 0, at = 0; k < partition.count(); at += store.size(network.local(k++))) {
            store.save(network.local(k), into, at);
        }
    }

    /** How many of this rank's agents come before the group's first. */
    int before(int group) {
        int first = layout.problem().firstAgent(group);
        int low = 0;
        for (int high = partition.count(); low < high; ) {
            int middle = (low + high) >>> 1;
            if (partition.agent(middle) < first) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    /** From the numbers of this rank's agents of one group. */
    Value value(int group, double[] values, int size, int columns) {
        int first = layout.problem().firstAgent(group);
        int skipped = before(group);
        if (partition.ranks().size() > 1) {
            return Value.scattered(values.clone(), size, columns, member -> partition.place(first + member) - skipped);
        }
        return columns > 0
                ? Value.perAgentMatrices(values, size / columns, columns)
                : Value.perAgentVectors(values, size);
    }

    Problem withDemand(double[] values) {
        Problem problem = layout.problem();
        List<Group> groups = IntStream.range(0, problem.groups().size())
                .mapToObj(g -> problem.groups().get(g).toBuilder()
                        .demand(value(
                                g,
                                Arrays.copyOfRange(
                                        values, before(g) * layout.shared(), before(g + 1) * layout.shared()),
                                layout.shared(),
                                0))
                        .build())
                .toList();
        return problem.withGroups(groups);
    }
}
