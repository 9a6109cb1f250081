package org.kronflow.solve;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.CheckedOutputStream;
import org.kronflow.AtomicFile;
import org.kronflow.InputException;
import org.kronflow.algorithm.Algorithm;
import org.kronflow.algorithm.Integrator;
import org.kronflow.layout.Fingerprint;
import org.kronflow.method.Catalogue;
import org.kronflow.mpi.SharedFile;
import org.kronflow.network.Network;
import org.kronflow.network.OrderedStream;
import org.kronflow.parallel.AgentStore;
import org.kronflow.parallel.Ledger;

/**
 * Format 3, big-endian: the magic line, the format, the problem's fingerprint, the agents, the method, the shared numbers
 * by name, each store by name and then agent by agent in the problem's order, and a CRC-32C of all that. {@link Migrations} says how earlier formats differ.
 */
final class Checkpoint {
    private static final byte[] MAGIC = "kronflow checkpoint\n".getBytes(StandardCharsets.US_ASCII);
    private static final int FORMAT = 3;

    private final Engine engine;

    private final long fingerprint;

    Checkpoint(Engine engine) {
        this.engine = engine;

        fingerprint = Fingerprint.of(engine.layout);
    }

    void write(Path file) {
        Ledger ledger = engine.assembly.ledger();
        Network network = engine.layout.network();
        SharedFile.write(network.domain().ranks(), file, stream -> {
            CheckedOutputStream checked = new CheckedOutputStream(stream, new CRC32C());
            DataOutputStream out = new DataOutputStream(new BufferedOutputStream(checked, 1 << 16));
            out.write(MAGIC);
            out.writeInt(FORMAT);
            out.writeLong(fingerprint);
            out.writeInt(engine.layout.problem().agents());
            out.writeUTF(engine.identity());
            out.writeInt(ledger.allNumbers().size());
            for (Map.Entry<String, double[]> numbers : ledger.allNumbers().entrySet()) {
                out.writeUTF(numbers.getKey());
                put(out, numbers.getValue(), 0, numbers.getValue().length);
            }
            Map<String, AgentStore> stores = filled(ledger);
            out.writeInt(stores.size());
            for (Map.Entry<String, AgentStore> store : stores.entrySet()) {
                out.writeUTF(store.getKey());
                OrderedStream.run(
                        network.partition(),
                        network::local,
                        store.getValue(),
                        (_, values, at, size) -> put(out, values, at, size));
            }
            out.flush();
            out.writeInt((int) checked.getChecksum().getValue());
            out.flush();
        });
    }

    private static void put(DataOutputStream out, double[] values, int at, int size) {
        try {
            out.writeInt(size);
            for (int k = 0; k < size; k++) {
                out.writeDouble(values[at + k]);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The built-in method that wrote a checkpoint; or nothing if it cannot be read, which {@link #read} explains. */
    static Optional<Algorithm> writer(Path file) {
        try (DataInputStream in = open(file)) {
            in.skipNBytes(MAGIC.length);
            boolean named = in.readInt() > 1;
            in.skipNBytes(Long.BYTES + Integer.BYTES);
            String name = in.readUTF().split(" ", -1)[0];
            boolean splitting = !named;
            for (int left = named ? in.readInt() : 0; left > 0; left--) {
                splitting |= in.readUTF().equals("splitting");
                in.skipNBytes((long) Double.BYTES * in.readInt());
            }
            return Catalogue.writer(name, !splitting);
        } catch (IOException _) {
            return Optional.empty();
        }
    }

    /** The scheme of the flow that wrote a checkpoint. */
    static Optional<Integrator> integrator(Path file) {
        try (DataInputStream in = open(file)) {
            in.skipNBytes(MAGIC.length + Integer.BYTES + Long.BYTES + Integer.BYTES);
            List<String> words = List.of(in.readUTF().split(" ", -1));
            return Stream.of(Integrator.values())
                    .filter(scheme -> words.contains("integrator=" + scheme.key()))
                    .findFirst();
        } catch (IOException _) {
            return Optional.empty();
        }
    }

    void read(Path file) {
        try {
            verify(file);
            try (DataInputStream in = open(file)) {
                in.skipNBytes(MAGIC.length);
                load(in, in.readInt());
            }
        } catch (InputException e) {
            throw e.at(file.toString());
        } catch (EOFException e) {
            throw new InputException(file + ": the checkpoint is truncated", e);
        } catch (IOException e) {
            throw new InputException(file + ": cannot read: " + AtomicFile.reason(e), e);
        }
    }

    private static DataInputStream open(Path file) throws IOException {
        return new DataInputStream(new BufferedInputStream(Files.newInputStream(file), 1 << 16));
    }

    /** A whole pass before any of it is believed. */
    private static void verify(Path file) throws IOException {
        try (DataInputStream raw = open(file)) {
            CheckedInputStream checked = new CheckedInputStream(raw, new CRC32C());
            byte[] head = checked.readNBytes(MAGIC.length);
            if (!Arrays.equals(head, Arrays.copyOf(MAGIC, head.length))) {
                throw new InputException("not a Kronflow checkpoint");
            }
            int format = new DataInputStream(checked).readInt();
            if (format < 1 || format > FORMAT) {
                throw new InputException(
                        "the checkpoint has format " + format + ", and this version reads formats 1 to " + FORMAT);
            }
            checked.skipNBytes(Files.size(file) - MAGIC.length - 8);
            if (raw.readInt() != (int) checked.getChecksum().getValue()) {
                throw new InputException("the checkpoint is truncated or corrupt: its checksum does not match");
            }
        }
    }

    private void load(DataInputStream in, int format) throws IOException {
        long problem = in.readLong();
        int agents = in.readInt();
        String method = in.readUTF();
        if (problem != fingerprint) {
            throw new InputException("the checkpoint belongs to another problem (of " + agents
                    + " agents); the graph, formulas and numbers must be the same");
        }
        if (!Migrations.identity(method, engine).equals(engine.identity())) {
            throw new InputException("the checkpoint belongs to another method: it was written by '" + method
                    + "', and this run is '" + engine.identity() + "'");
        }
        Migrations migrations = new Migrations(engine, format);
        Map<String, double[]> numbers =
                new LinkedHashMap<>(engine.assembly.ledger().allNumbers());
        for (int count = in.readInt(), index = 0; index < count; index++) {
            String name = format > 1 ? in.readUTF() : migrations.numbersAt(index);
            double[] values = numbers.remove(name);
            int length = in.readInt();
            expect(values == null ? migrations.isRetired(name) : values.length == length);
            for (int k = 0; k < length; k++) {
                double value = in.readDouble();
                if (values != null) {
                    values[k] = value;
                }
            }
        }
        Map<String, AgentStore> stores = filled(engine.assembly.ledger());
        for (int count = in.readInt(), index = 0; index < count; index++) {
            String name = format > 1 ? in.readUTF() : migrations.storeAt(index);
            AgentStore store = stores.remove(name);
            expect(store != null || migrations.isRetired(name));
            restore(in, store != null ? store : migrations.successor(name));
        }
        expect(Stream.concat(numbers.keySet().stream(), stores.keySet().stream())
                .allMatch(migrations::isNew));
        migrations.finish();
    }

    private void restore(DataInputStream in, AgentStore store) throws IOException {
        Network network = engine.layout.network();
        double[] values = new double[0];
        for (int agent = 0; agent < engine.layout.problem().agents(); agent++) {
            int size = in.readInt();
            expect(size >= 0 && (size < 1 << 16 || 8L * size <= in.available()));
            int place = network.partition().place(agent);
            if (place < 0) {
                in.skipNBytes(8L * size);
                continue;
            }
            if (values.length < size) {
                values = new double[size];
            }
            for (int k = 0; k < size; k++) {
                values[k] = in.readDouble();
            }
            store.restore(network.local(place), values, 0, size);
        }
    }

    private static void expect(boolean fits) {
        if (!fits) {
            throw new InputException("the checkpoint holds another kind of state than this method has");
        }
    }

    private static Map<String, AgentStore> filled(Ledger ledger) {
        Map<String, AgentStore> stores = new LinkedHashMap<>(ledger.stores());
        stores.values().removeIf(AgentStore.NONE::equals);
        return stores;
    }
}
