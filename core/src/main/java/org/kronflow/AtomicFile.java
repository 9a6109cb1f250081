package org.kronflow;

import static java.util.Objects.requireNonNull;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.UUID;

/** Replaces a file whole or not at all. */
public final class AtomicFile {
    /** Produces a file's bytes. */
    @FunctionalInterface
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private AtomicFile() {}

    public static void write(Path file, Content content) {
        try {
            if (isStream(file)) {
                // A pipe or device cannot be replaced, only written to.
                try (OutputStream out = new BufferedOutputStream(
                        Files.newOutputStream(file, StandardOpenOption.WRITE, StandardOpenOption.APPEND))) {
                    content.writeTo(out);
                }
            } else {
                replace(target(file), content);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(file + ": cannot write: " + reason(e), e);
        }
    }

    /** Whether it is a pipe, a device, or an open descriptor such as /dev/stdout, whatever that leads to. */
    public static boolean isStream(Path file) {
        return (Files.exists(file) && !Files.isRegularFile(file))
                || file.toAbsolutePath()
                        .normalize()
                        .toString()
                        .matches("/dev/(stdout|stderr|fd/\\d+)|/proc/[^/]+/fd/\\d+");
    }

    /** The file that a write would replace or make, with all links followed. */
    public static Path target(Path file) throws IOException {
        Path path = file.toAbsolutePath();
        for (int hops = 0; hops < 40 && Files.isSymbolicLink(path) && !Files.exists(path); hops++) {
            path = path.resolveSibling(Files.readSymbolicLink(path));
        }
        Path folder = path.getParent();
        return Files.exists(path) || folder == null
                ? path.toRealPath()
                : folder.toRealPath().resolve(requireNonNull(path.getFileName()));
    }

    /** A name beside the target that no other thread or process uses, however long the target's own is. */
    private static Path draft(Path target) {
        return target.resolveSibling(".kronflow-" + UUID.randomUUID() + ".tmp");
    }

    private static void replace(Path target, Content content) throws IOException {
        Path draft = draft(target);
        try {
            try (FileChannel channel = FileChannel.open(
                    draft, StandardOpenOption.CREATE, StandardOpenOption.WRITE, StandardOpenOption.TRUNCATE_EXISTING)) {
                if (Files.exists(target) && Files.getFileAttributeView(target, PosixFileAttributeView.class) != null) {
                    Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(target));
                }
                OutputStream out = new BufferedOutputStream(Channels.newOutputStream(channel), 1 << 16);
                content.writeTo(out);
                out.flush();
                channel.force(true);
            }
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Fails now, rather than after a long run, if the file plainly cannot be written. */
    public static void requireWritable(Path file) {
        Path folder = file.toAbsolutePath().getParent();
        if (Files.isDirectory(file)) {
            throw new InputException(file + ": is a folder; give a file name");
        }
        if (folder == null || !Files.isDirectory(folder)) {
            throw new InputException(file + ": the folder " + folder + " does not exist");
        }
        if (!Files.isWritable(Files.exists(file) ? file : folder)) {
            throw new InputException(file + ": no permission to write here");
        }
        try {
            if (!isStream(file)) {
                Files.delete(Files.createFile(draft(target(file))));
            }
        } catch (IOException e) {
            throw new InputException(file + ": cannot write in its folder: " + reason(e), e);
        }
    }

    public static String reason(IOException e) {
        return switch (e) {
            case NoSuchFileException _ -> "no such file";
            case AccessDeniedException _ -> "permission denied";
            case FileSystemException failure when failure.getReason() != null -> failure.getReason();
            default -> String.valueOf(e.getMessage());
        };
    }
}
