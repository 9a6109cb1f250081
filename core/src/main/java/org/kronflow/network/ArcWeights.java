package org.kronflow.network;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.parallel.Domain;
import org.kronflow.tile.Field;

/** A weight for each arc of a {@link Network}: zero where, in this phase or direction, there is no link. */
public final class ArcWeights {
    private final double @Nullable [] values;

    /** Every arc's weight, where no array is kept. */
    private final double only;

    private final double common;
    private final double arcs;

    private final double largestDegree;

    /** Null stands for weight 1 throughout. */
    ArcWeights(Network network, double @Nullable [] values) {
        double[] given = values == null ? new double[0] : values;
        boolean alike = Arrays.stream(given).allMatch(value -> value == given[0]);
        this.values = alike ? null : given;
        only = given.length == 0 ? 1 : given[0];
        double least = Double.POSITIVE_INFINITY;
        double most = 0;
        double heaviest = 0;
        long present = 0;
        if (alike && only == 1) {
            present = network.arcs();
            least = present > 0 ? 1 : least;
            most = present > 0 ? 1 : 0;
            heaviest = IntStream.range(0, network.owned())
                    .map(network::degree)
                    .max()
                    .orElse(0);
        }
        for (int i = 0; i < network.owned() && !(alike && only == 1); i++) {
            double degree = 0;
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                double weight = get(arc);
                if (weight > 0) {
                    least = Math.min(least, weight);
                    most = Math.max(most, weight);
                    degree += weight;
                    present++;
                }
            }
            heaviest = Math.max(heaviest, degree);
        }
        // Decided over all ranks, because the two kinds of kernel round differently.
        Domain domain = network.domain();
        most = domain.maxOverRanks(most);
        common = -domain.maxOverRanks(-least) >= most ? most : Double.NaN;

        arcs = domain.sumOverRanks((double) present) / network.copies();
        largestDegree = domain.maxOverRanks(heaviest);
    }

    public static ArcWeights unit(Network network) {
        return new ArcWeights(network, null);
    }

    /** The weights of one of the topology's graphs, or 1 wherever it has a link. */
    public static ArcWeights of(Network network, Graph graph, boolean weighted) {
        if (network.partition().topology().phases().size() == 1
                && !graph.isDirected()
                && !(weighted && graph.isWeighted())) {
            return unit(network);
        }
        Rows rows = network.partition().rows(graph);
        return from(network, (i, arc) -> {
            double weight = rows.weightOf(network.id(i), network.id(network.neighbour(arc)));
            return weighted ? weight : Math.signum(weight);
        });
    }

    /** 1 / (1 + the larger of the two ends' degrees), which makes I - L doubly stochastic on an undirected graph. */
    public static ArcWeights metropolis(Network network, ArcWeights links) {
        Field degrees = network.shared(network.field(i -> links.degree(network, i)));
        return from(
                network,
                (i, arc) -> links.get(arc) / (1 + Math.max(degrees.get(i, 0), degrees.get(network.neighbour(arc), 0))));
    }

    /** The weight of an agent's arc. */
    @FunctionalInterface
    public interface Rule {
        double weight(int agent, int arc);
    }

    public static ArcWeights from(Network network, Rule rule) {
        double[] values = new double[network.arcs()];
        for (int i = 0; i < network.owned(); i++) {
            for (int arc = network.start(i); arc < network.start(i + 1); arc++) {
                values[arc] = rule.weight(i, arc);
            }
        }
        return new ArcWeights(network, values);
    }

    /** Each weight times the value of its edge's lower-numbered end. The field's ghosts must be set. */
    public ArcWeights scaledByLowerEnd(Network network, Field factors) {
        return from(
                network,
                (i, arc) -> get(arc)
                        * factors.get(
                                network.id(i) < network.id(network.neighbour(arc)) ? i : network.neighbour(arc), 0));
    }

    public double get(int arc) {
        return values == null ? only : values[arc];
    }

    /** The weights of a run of arcs. */
    void copyTo(double[] into, int firstArc, int count) {
        if (values == null) {
            Arrays.fill(into, 0, count, only);
        } else {
            System.arraycopy(values, firstArc, into, 0, count);
        }
    }

    public double degree(Network network, int agent) {
        double sum = 0;
        for (int arc = network.start(agent); arc < network.start(agent + 1); arc++) {
            sum += get(arc);
        }
        return sum;
    }

    /** The weight that all links share, or NaN. */
    double common() {
        return common;
    }

    /** The links on all ranks, counting each direction. */
    public double arcs() {
        return arcs;
    }

    /** Gershgorin's bound on the Laplacian's eigenvalues. */
    public double spectralBound() {
        return 2 * largestDegree;
    }
}
