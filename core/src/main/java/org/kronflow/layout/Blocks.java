package org.kronflow.layout;

import java.util.stream.IntStream;
import org.kronflow.Heap;
import org.kronflow.network.Mailbox;
import org.kronflow.network.Network;
import org.kronflow.parallel.AgentStore;
import org.kronflow.tile.Field;

/**
 * The copies that the agents of a partitioned problem hold, end to end: each agent's own block, then its neighbours'.
 * A message along an arc has two parts, about the sender's block and then the receiver's.
 */
public final class Blocks {
    private final Network network;
    private final int[] lengths;
    private final int[] starts;
    private final int[] copies;
    private final int[] batches;
    private final int longest;

    public Blocks(Layout layout) {
        network = layout.network();
        lengths = IntStream.range(0, network.owned() + network.ghosts())
                .map(i -> layout.problem().dimension(network.id(i)))
                .toArray();
        batches = IntStream.range(0, network.owned()).map(layout::batchOf).toArray();
        starts = new int[network.owned() + 1];
        copies = new int[network.arcs()];
        for (int i = 0; i < network.owned(); i++) {
            int at = starts[i] + lengths[i];
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                copies[arc] = at;
                at = Heap.length((double) at + far(arc), "the agents' copies");
            }
            starts[i + 1] = at;
        }
        longest = IntStream.range(0, network.owned()).map(this::size).max().orElse(0);
    }

    public double[] array() {
        return new double[starts[starts.length - 1]];
    }

    /** Room for one agent's copies on each worker. */
    public double[][] scratch() {
        return new double[network.domain().workers()][longest + 16];
    }

    public AgentStore store(double[] array) {
        return AgentStore.ragged(array, starts, 1);
    }

    /** Where the agent's copies start. */
    public int start(int agent) {
        return starts[agent];
    }

    public int size(int agent) {
        return starts[agent + 1] - starts[agent];
    }

    /** The length of the agent's own block. */
    public int own(int agent) {
        return lengths[agent];
    }

    /** The length of the block at an arc's far end. */
    public int far(int arc) {
        return lengths[network.neighbour(arc)];
    }

    /** Where the copy of that block starts. */
    public int copy(int arc) {
        return copies[arc];
    }

    public int batch(int agent) {
        return batches[agent];
    }

    public int message(int agent, int arc) {
        return own(agent) + far(arc);
    }

    /** Where element k of the agent's message along an arc lies among its copies. */
    public int sent(int agent, int arc, int k) {
        return k < own(agent) ? starts[agent] + k : copies[arc] + k - own(agent);
    }

    /** Where the neighbour's message has the element that the agent's own has at k. */
    public int mirror(int agent, int arc, int k) {
        return k < own(agent) ? far(arc) + k : k - own(agent);
    }

    /** Writes what the agent holds of each arc's two blocks. */
    public void write(int agent, double[] array, Mailbox mailbox) {
        for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
            for (int k = 0; k < message(agent, arc); k++) {
                mailbox.write(arc, k, array[sent(agent, arc, k)]);
            }
        }
    }

    /** Fills the agent's copies, from position {@code at} of an array, with the owners' own values. */
    public void assemble(int agent, Field x, double[] into, int at) {
        int next = at;
        for (int k = 0; k < own(agent); k++) {
            into[next++] = x.get(agent, k);
        }
        for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
            for (int k = 0; k < far(arc); k++) {
                into[next++] = x.get(network.neighbour(arc), k);
            }
        }
    }
}
