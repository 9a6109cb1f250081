package org.kronflow.cli;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.InputException;
import org.kronflow.mpi.SharedFile;

/** A command's output files. None may be an input or another output, and one that fails does not take the others with it. */
final class Outputs {
    private final Terminal terminal;
    private final Map<String, Path> files = new LinkedHashMap<>();
    private final List<String> failures = new ArrayList<>();

    Outputs(Terminal terminal) {
        this.terminal = terminal;
    }

    /** Fails now, rather than after a long run, if the file cannot be written. */
    Outputs add(String option, @Nullable Path file) {
        if (file == null || !terminal.speaks()) {
            return this;
        }
        AtomicFile.requireWritable(file);
        files.forEach((other, taken) -> {
            if (same(file, taken)) {
                throw new InputException(
                        file + ": is already the output of " + other + ", so " + option + " needs another file");
            }
        });
        files.put(option, file);
        return this;
    }

    /** The figures' names are not known yet, so nothing else in their folder may have their extension. */
    Outputs addFolder(@Nullable Path folder, String extension, Collection<Path> inputs) {
        if (folder == null || !terminal.speaks()) {
            return this;
        }
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new InputException(folder + ": cannot make this folder: " + AtomicFile.reason(e), e);
        }
        Path trial = folder.resolve("figure." + extension);
        AtomicFile.requireWritable(trial);
        for (Path other :
                Stream.concat(files.values().stream(), inputs.stream()).toList()) {
            if (same(other.resolveSibling("figure." + extension), trial)
                    && other.toString().endsWith("." + extension)) {
                throw new InputException(other + ": might be replaced by a figure; keep it out of " + folder);
            }
        }
        return this;
    }

    /** Refuses an output that is one of these inputs. Only the option named last may replace them. */
    void spare(Collection<Path> inputs, String... except) {
        files.forEach((option, file) -> inputs.stream()
                .filter(input -> same(file, input) && !List.of(except).contains(option))
                .findFirst()
                .ifPresent(input -> {
                    throw new InputException(file + ": is already the problem file or another input (" + input
                            + "), which " + option + " would replace");
                }));
    }

    private static boolean same(Path output, Path other) {
        try {
            return !AtomicFile.isStream(output)
                    && ((Files.exists(output) && Files.exists(other))
                            ? Files.isSameFile(output, other)
                            : AtomicFile.target(output).equals(AtomicFile.target(other)));
        } catch (IOException _) {
            return false;
        }
    }

    /** The content runs on every rank. */
    void write(@Nullable Path file, AtomicFile.Content content) {
        if (file != null) {
            attempt(() -> SharedFile.write(terminal.ranks(), file, content));
        }
    }

    void attempt(Runnable writing) {
        try {
            writing.run();
        } catch (UncheckedIOException e) {
            failures.add(String.valueOf(e.getMessage()));
        }
    }

    /** Reports what could not be written. */
    void finish() {
        if (!failures.isEmpty()) {
            throw new UncheckedIOException(String.join("\nerror: ", failures), new IOException());
        }
    }
}
