package org.kronflow.network;

import java.util.Arrays;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Topology;

/** Which agents one rank owns, and who owns the others. */
public sealed interface Share {
    int count();

    /** This rank's k-th agent in ascending order. */
    int agent(int k);

    /** The inverse of {@link #agent}, or -1 for another rank's agent. */
    int place(int agent);

    int owner(int agent);

    /**
     * A lattice is cut into blocks, and another generated graph into ranges of numbers, so that no rank need see the whole. Any
     * other graph is halved recursively along breadth-first levels, unless {@code given} names each agent's rank.
     */
    static Share of(Topology topology, int rank, int ranks, int @Nullable [] given) {
        int nodes = topology.nodes();
        if (nodes < ranks) {
            throw new InputException(ranks + " ranks cannot share " + nodes + " agents; use fewer ranks");
        }
        int[] kept = topology.phases().getFirst().owners().orElse(null);
        if (kept != null && given != null && !Arrays.equals(kept, given)) {
            throw new InputException("the problem was loaded for another partition; give the same one to the reader");
        }
        int[] owners = kept != null ? kept : given;
        if (owners != null) {
            return Listed.of(owners, nodes, rank, ranks);
        }
        if (ranks > 1
                && !topology.phases().stream().allMatch(graph -> graph.recipe().isPresent())) {
            return Listed.of(Traversal.halve(topology.union(), ranks), nodes, rank, ranks);
        }
        Blocks blocks = Blocks.of(topology.phases().getFirst(), rank, ranks);
        return blocks != null ? blocks : Range.of(nodes, rank, ranks);
    }

    /** One of so many equal runs of numbers. */
    record Range(int all, int parts, int first, int count) implements Share {
        static Range of(int all, int part, int parts) {
            return new Range(
                    all, parts, start(all, part, parts), start(all, part + 1, parts) - start(all, part, parts));
        }

        static int start(int all, int part, int parts) {
            return (int) ((long) all * part / parts);
        }

        @Override
        public int agent(int k) {
            return first + k;
        }

        @Override
        public int place(int agent) {
            return agent >= first && agent - first < count ? agent - first : -1;
        }

        @Override
        public int owner(int agent) {
            return (int) (((agent + 1L) * parts - 1) / all);
        }
    }

    /** Some rows and some columns of a lattice. */
    record Blocks(Range rows, Range columns) implements Share {
        private static final Pattern LATTICE = Pattern.compile("(grid|torus) (\\d+)x(\\d+)");

        /** Null unless blocks cut fewer edges than strips, which keep more of a rank's tiles clear of ghosts. */
        static @Nullable Blocks of(Graph graph, int rank, int ranks) {
            Matcher lattice = LATTICE.matcher(graph.recipe().orElse(""));
            if (!lattice.matches()) {
                return null;
            }
            int height = Integer.parseInt(lattice.group(2));
            int width = Integer.parseInt(lattice.group(3));
            IntUnaryOperator cuts = parts -> parts > 1 && lattice.group(1).equals("torus") ? parts : parts - 1;
            IntToDoubleFunction cut = across ->
                    (double) cuts.applyAsInt(across) * height + (double) cuts.applyAsInt(ranks / across) * width;
            int across = IntStream.rangeClosed(2, Math.min(ranks, width))
                    .filter(parts -> ranks % parts == 0 && ranks / parts <= height)
                    .reduce(1, (best, other) -> cut.applyAsDouble(other) < cut.applyAsDouble(best) ? other : best);
            return across == 1
                    ? null
                    : new Blocks(
                            Range.of(height, rank / across, ranks / across), Range.of(width, rank % across, across));
        }

        @Override
        public int count() {
            return rows.count * columns.count;
        }

        @Override
        public int agent(int k) {
            return rows.agent(k / columns.count) * columns.all + columns.agent(k % columns.count);
        }

        @Override
        public int place(int agent) {
            int row = rows.place(agent / columns.all);
            int column = columns.place(agent % columns.all);
            return row < 0 || column < 0 ? -1 : row * columns.count + column;
        }

        @Override
        public int owner(int agent) {
            return rows.owner(agent / columns.all) * columns.parts + columns.owner(agent % columns.all);
        }
    }

    /** A rank for every agent. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Listed(int[] owners, int[] members, int[] places) implements Share {
        static Listed of(int[] owners, int nodes, int rank, int ranks) {
            long used = Arrays.stream(owners).distinct().count();
            if (owners.length != nodes
                    || used != ranks
                    || Arrays.stream(owners).anyMatch(part -> part < 0 || part >= ranks)) {
                throw new InputException("the partition puts " + owners.length + " agents in " + used
                        + " parts, but there are " + nodes + " agents and " + ranks + " ranks, numbered from 0");
            }
            int[] members = IntStream.range(0, nodes)
                    .filter(node -> owners[node] == rank)
                    .toArray();
            int[] places = new int[nodes];
            Arrays.fill(places, -1);
            for (int k = 0; k < members.length; k++) {
                places[members[k]] = k;
            }
            return new Listed(owners, members, places);
        }

        @Override
        public int count() {
            return members.length;
        }

        @Override
        public int agent(int k) {
            return members[k];
        }

        @Override
        public int place(int agent) {
            return places[agent];
        }

        @Override
        public int owner(int agent) {
            return owners[agent];
        }
    }
}
