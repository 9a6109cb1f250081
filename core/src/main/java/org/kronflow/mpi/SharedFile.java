package org.kronflow.mpi;

import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;

/** A file that all ranks help to produce and rank 0 writes, atomically. */
public final class SharedFile {
    private SharedFile() {}

    /** The content runs once, to its end, on every rank, so a failing disk cannot leave the others waiting. */
    public static void write(Communicator ranks, Path file, AtomicFile.Content content) {
        Patient out = new Patient();
        try {
            if (ranks.rank() == 0) {
                AtomicFile.write(file, real -> {
                    out.target = real;
                    out.started = true;
                    content.writeTo(out);
                    if (out.failure != null) {
                        throw out.failure;
                    }
                });
            }
        } finally {
            if (!out.started) {
                discard(content);
            }
        }
    }

    private static void discard(AtomicFile.Content content) {
        try {
            content.writeTo(OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Keeps its first failure for later, and drops what follows. */
    private static final class Patient extends OutputStream {
        OutputStream target = OutputStream.nullOutputStream();
        boolean started;

        @Nullable
        IOException failure;

        @Override
        public void write(int b) {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int from, int length) {
            try {
                if (failure == null) {
                    target.write(bytes, from, length);
                }
            } catch (IOException e) {
                failure = e;
            }
        }
    }
}
