package org.kronflow.network;

import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Topology;
import org.kronflow.mpi.Communicator;

/** A topology as the ranks of a job share it. The methods are those of this rank's {@link Share}. */
public record Partition(Topology topology, Communicator ranks, Share share) {
    public Partition(Topology topology, Communicator ranks) {
        this(topology, ranks, Share.of(topology, ranks.rank(), ranks.size(), null));
    }

    public int count() {
        return share.count();
    }

    public int agent(int k) {
        return share.agent(k);
    }

    public int place(int agent) {
        return share.place(agent);
    }

    public int owner(int agent) {
        return share.owner(agent);
    }

    /** Rows that include this rank's. They are not kept. */
    public Rows rows(Graph graph) {
        return graph.rows(share::place, count());
    }
}
