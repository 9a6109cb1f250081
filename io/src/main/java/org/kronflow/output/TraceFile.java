package org.kronflow.output;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One tidy CSV for any number of runs, written as they go. */
public final class TraceFile implements AutoCloseable {
    private final @Nullable Spool spool;

    /** {@code keys} name the columns that tell runs apart. With no file, nothing is kept. */
    public TraceFile(@Nullable Path file, List<String> keys) {
        this(file, keys, List.of());
    }

    /** With further columns, as each {@link Trace} must have them too. */
    public TraceFile(@Nullable Path file, List<String> keys, List<String> extras) {
        spool = file == null ? null : new Spool(file);
        row(keys, Stream.concat(Trace.COLUMNS.stream(), extras.stream()).toList());
    }

    private void row(List<?> keys, List<?> values) {
        if (spool != null) {
            spool.append(out -> out.write(Grid.csvLine(
                    Stream.<Object>concat(keys.stream(), values.stream()).toList())));
        }
    }

    public Consumer<double[]> of(List<?> keys) {
        return sample -> row(keys, Arrays.stream(sample).boxed().toList());
    }

    public void writeTo(OutputStream out) throws IOException {
        if (spool != null) {
            spool.copyTo(out);
        }
    }

    @Override
    public void close() {
        if (spool != null) {
            spool.close();
        }
    }
}
