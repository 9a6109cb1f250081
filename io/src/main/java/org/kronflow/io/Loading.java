package org.kronflow.io;

import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The circumstances in which a problem is loaded: the seed of what is random in it, which rank is asking, and how a grid is
 * modelled. One of several ranks keeps only its own share of a graph and of each table.
 *
 * @param opened is told of every file that is read
 * @param partition a file with each agent's rank, which the solver must be given too
 */
public record Loading(
        long seed,
        int rank,
        int ranks,
        Consumer<String> warn,
        Consumer<Path> opened,
        GridModel model,
        boolean dcLines,
        Optional<Path> partition,
        Set<String> columns) {
    public Loading(
            long seed,
            int rank,
            int ranks,
            Consumer<String> warn,
            Consumer<Path> opened,
            GridModel model,
            boolean dcLines,
            Optional<Path> partition) {
        this(seed, rank, ranks, warn, opened, model, dcLines, partition, Set.of());
    }

    /** Keeps the columns of tables and edge lists that a method {@link MethodFile#columns reads}, beside those that the problem names. */
    public Loading keeping(Set<String> more) {
        return new Loading(seed, rank, ranks, warn, opened, model, dcLines, partition, Set.copyOf(more));
    }

    /** Those of them that begin with "agent" or "edge", without that. */
    public Set<String> columnsOf(String owner) {
        return columns.stream()
                .filter(name -> name.startsWith(owner + "."))
                .map(name -> name.substring(owner.length() + 1))
                .collect(Collectors.toSet());
    }

    public static final Loading QUIET = new Loading(0, 0, 1, _ -> {});

    public Loading(long seed, int rank, int ranks, Consumer<String> warn) {
        this(seed, rank, ranks, warn, _ -> {}, GridModel.DISPATCH, false, Optional.empty());
    }

    public Loading withGrid(GridModel chosen, boolean withDcLines) {
        return new Loading(seed, rank, ranks, warn, opened, chosen, withDcLines, partition, columns);
    }

    public Loading tellingOf(Consumer<Path> files) {
        return new Loading(seed, rank, ranks, warn, files, model, dcLines, partition, columns);
    }

    public Loading withPartition(Path file) {
        return new Loading(seed, rank, ranks, warn, opened, model, dcLines, Optional.of(file), columns);
    }
}
