package org.kronflow.graph;

import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.Hashing;

/** The rule for a method's W. Whatever a row lacks of 1 is its diagonal. */
public record Weights(Rule rule, @Nullable Graph matrix) {
    /** The weight of an edge. */
    public enum Rule {
        /** 1 / (1 + the larger of its ends' degrees). */
        METROPOLIS,
        /** Half of that. */
        LAZY_METROPOLIS,
        /** 1 / (1 + the largest degree of all). */
        MAX_DEGREE,
        /** Its own. */
        GRAPH;

        public String key() {
            return name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
    }

    public static Weights of(Rule rule) {
        return new Weights(rule, null);
    }

    /** The entries off the diagonal, as a directed graph whose arcs are all among the network's. */
    public static Weights of(Graph matrix) {
        return new Weights(Rule.GRAPH, matrix);
    }

    @Override
    public String toString() {
        if (matrix == null) {
            return rule.key();
        }
        Rows rows = matrix.rows();
        return "matrix:"
                + Long.toHexString(IntStream.range(0, rows.arcs())
                        .mapToLong(arc -> Hashing.mix(rows.heard(arc), Double.doubleToLongBits(rows.weight(arc))))
                        .reduce(0, Hashing::mix));
    }
}
