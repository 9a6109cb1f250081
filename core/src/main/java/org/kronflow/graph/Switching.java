package org.kronflow.graph;

import java.util.List;
import org.kronflow.InputException;

/** Graphs that apply in turn, each for its duration, and repeat for ever. */
public record Switching(List<Graph> phases, List<Double> durations) implements Topology {
    public Switching {
        phases = List.copyOf(phases);
        durations = List.copyOf(durations);
        if (phases.isEmpty() || phases.size() != durations.size()) {
            throw new InputException("a switching graph needs at least one graph, and one duration for each");
        }
        for (int k = 0; k < phases.size(); k++) {
            if (phases.get(k).nodes() != phases.getFirst().nodes()) {
                throw new InputException(
                        "switching graph " + k + " has " + phases.get(k).nodes() + " nodes, but the first has "
                                + phases.getFirst().nodes());
            }
            if (!(durations.get(k) > 0 && Double.isFinite(durations.get(k)))) {
                throw new InputException("switching graph " + k + " needs a positive, finite duration");
            }
        }
    }

    @Override
    public int nodes() {
        return phases.getFirst().nodes();
    }

    @Override
    public Graph union() {
        return Graph.join(phases, false);
    }
}
