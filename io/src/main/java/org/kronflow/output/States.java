package org.kronflow.output;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.io.Loaded;
import org.kronflow.problem.Group;
import org.kronflow.solve.Progress;
import org.kronflow.solve.Result;

/** The agents' points at each sample, as CSV rows or as one NumPy array of samples, agents and components. */
public final class States implements Consumer<Progress>, AutoCloseable {
    private final boolean binary;
    private final @Nullable Spool spool;
    private final Loaded loaded;
    private final @Nullable String state;
    private int width;
    private ByteBuffer block;
    private long samples;

    /** The file's extension chooses the format. A rank that does not write must still be shown each sample. */
    public States(Path file, Loaded loaded, boolean writes) {
        this(file, loaded, writes, null);
    }

    /** Of a state with this name, in place of the answer. */
    public States(Path file, Loaded loaded, boolean writes, @Nullable String state) {
        this.state = state;
        this.loaded = loaded;
        binary = file.toString().toLowerCase(Locale.ROOT).endsWith(".npy");
        spool = writes ? new Spool(file) : null;
        width = loaded.problem().groups().stream()
                .mapToInt(Group::dimension)
                .max()
                .orElse(1);
        block = ByteBuffer.allocate(8 * width).order(ByteOrder.LITTLE_ENDIAN);
    }

    @Override
    public void accept(Progress now) {
        String name = state;
        if (name != null && samples == 0) {
            width = 1;
            now.forEachAgent(name, (_, _, _, length) -> width = Math.max(width, length));
            block = ByteBuffer.allocate(8 * width).order(ByteOrder.LITTLE_ENDIAN);
        }
        add(now.steps(), name == null ? now::forEachAgent : visitor -> now.forEachAgent(name, visitor));
    }

    public void add(Result result) {
        add(result.steps(), result::forEachAgent);
    }

    /** Blocks that are shorter than the longest are filled with NaN. */
    private void add(long step, Consumer<Result.AgentVisitor> all) {
        samples++;
        loaded.forEachAnswer(all, (agent, values, at, length) -> {
            if (spool == null) {
                return;
            }
            for (int c = 0; c < width; c++) {
                block.putDouble(8 * c, c < length ? values[at + c] : Double.NaN);
            }
            spool.append(out -> out.write(
                    binary
                            ? block.array()
                            : Grid.csvLine(Stream.<Object>concat(
                                            Stream.of(step, loaded.name(agent)),
                                            IntStream.range(0, width).mapToObj(c -> block.getDouble(8 * c)))
                                    .toList())));
        });
    }

    public void writeTo(OutputStream out) throws IOException {
        if (binary) {
            String header = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + samples + ", "
                    + loaded.reported().map(List::size).orElse(loaded.problem().agents()) + ", " + width + "), }";
            out.write(("\u0093NUMPY\u0001\u0000v\u0000" + header + " ".repeat(117 - header.length()) + "\n")
                    .getBytes(StandardCharsets.ISO_8859_1));
        } else {
            out.write(Grid.csvLine(Stream.concat(
                            Stream.of("step", "agent"),
                            IntStream.range(0, width).mapToObj(c -> "x" + c))
                    .toList()));
        }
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
