package org.kronflow.network;

import java.util.Objects;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Weights;

/** Turns a rule for W into weights on one phase's arcs. */
final class MixingWeights {
    private MixingWeights() {}

    static ArcWeights of(Network network, Weights choice, ArcWeights links, Graph phase) {
        if (choice.rule() == Weights.Rule.MAX_DEGREE) {
            return ArcWeights.from(network, (_, arc) -> links.get(arc) / (1 + links.spectralBound() / 2));
        }
        if (choice.rule() != Weights.Rule.GRAPH) {
            ArcWeights metropolis = ArcWeights.metropolis(network, links);
            return choice.rule() == Weights.Rule.METROPOLIS
                    ? metropolis
                    : ArcWeights.from(network, (_, arc) -> metropolis.get(arc) / 2);
        }
        Graph matrix = Objects.requireNonNullElse(choice.matrix(), phase);
        if (matrix.nodes() != phase.nodes()) {
            throw new InputException(
                    "the weights have " + matrix.nodes() + " rows, but there are " + phase.nodes() + " agents");
        }
        Rows rows = network.partition().rows(matrix);
        Rows edges = network.partition().rows(phase);
        for (int k = 0; k < network.partition().count(); k++) {
            int agent = network.partition().agent(k);
            String row = "row " + (agent + 1) + " (agent " + agent + ") of the weights";
            double sum = 0;
            for (int arc = rows.start(agent); arc < rows.end(agent); arc++) {
                sum += rows.weight(arc);
                if (edges.weightOf(agent, rows.heard(arc)) == 0) {
                    throw new InputException(
                            row + " has an entry for agent " + rows.heard(arc) + ", which it does not hear");
                }
            }
            if (sum > 1 + 1e-5) {
                throw new InputException(row + " adds up to " + Text.number(sum)
                        + " without its diagonal, so no stochastic matrix has it");
            }
        }
        return ArcWeights.from(network, (i, arc) -> rows.weightOf(network.id(i), network.id(network.neighbour(arc))));
    }
}
