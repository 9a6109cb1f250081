package org.kronflow.io.tree;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/** Keeps one copy of text that comes again and again, as the keys of listed agents do. */
final class Repeats {
    private final @Nullable String[] recent = new String[1 << 12];

    String shared(String text) {
        int slot = text.hashCode() & (recent.length - 1);
        String known = recent[slot];
        recent[slot] = text.equals(known) ? known : text;
        return requireNonNull(recent[slot]);
    }
}
