package org.kronflow.cli;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.kronflow.AtomicFile;
import org.kronflow.InputException;
import org.kronflow.mpi.Communicator;

/** Checks that all ranks hold the same. */
final class Agreement {
    private Agreement() {}

    static void require(Communicator ranks, String fault, int hash) {
        double[] range = {hash, -(double) hash};
        ranks.max(range, 2);
        if (range[0] != -range[1]) {
            throw new InputException("the ranks " + fault);
        }
    }

    static int checksum(Collection<Path> files) {
        CRC32C sum = new CRC32C();
        for (Path file : files.stream().filter(Files::isRegularFile).toList()) {
            try (InputStream in = new CheckedInputStream(Files.newInputStream(file), sum)) {
                in.transferTo(OutputStream.nullOutputStream());
            } catch (IOException e) {
                throw new InputException(file + ": cannot read: " + AtomicFile.reason(e), e);
            }
        }
        return (int) sum.getValue();
    }
}
