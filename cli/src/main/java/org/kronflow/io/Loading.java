package org.kronflow.io;

import java.util.function.Consumer;

/** The circumstances in which a problem is loaded: the seed of what is random in it, and which rank is asking. */
public record Loading(long seed, int rank, int ranks, Consumer<String> warn) {
    public static final Loading QUIET = new Loading(0, 0, 1, _ -> {});
}
