package org.kronflow.output;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.InputException;

/** Holds a growing output in a nameless file, so that memory does not grow with it and a failed run replaces nothing. */
final class Spool implements AutoCloseable {
    private final FileChannel channel;
    private final OutputStream out;
    private @Nullable IOException failure;

    /** The file lies beside the target, where there is room for the output too. */
    Spool(Path target) {
        try {
            Path file = AtomicFile.isStream(target)
                    ? Files.createTempFile("kronflow-", ".tmp")
                    : Files.createTempFile(
                            requireNonNull(target.toAbsolutePath().getParent()), ".kronflow-", ".tmp");
            channel = FileChannel.open(
                    file, StandardOpenOption.READ, StandardOpenOption.WRITE, StandardOpenOption.DELETE_ON_CLOSE);
        } catch (IOException e) {
            throw new InputException(target + ": cannot write in its folder: " + AtomicFile.reason(e), e);
        }
        out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
    }

    /** A failure waits for {@link #copyTo}, since the run is worth more than this output. */
    synchronized void append(AtomicFile.Content content) {
        try {
            if (failure == null) {
                content.writeTo(out);
            }
        } catch (IOException e) {
            failure = e;
        }
    }

    synchronized void copyTo(OutputStream target) throws IOException {
        if (failure != null) {
            throw failure;
        }
        out.flush();
        Channels.newInputStream(channel.position(0)).transferTo(target);
    }

    @Override
    public void close() {
        try {
            channel.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
