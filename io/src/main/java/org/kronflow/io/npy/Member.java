package org.kronflow.io.npy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.kronflow.AtomicFile;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.Text;

/** One array of a NumPy file, or one field of an array of records. It is read only when it is wanted. */
public final class Member {
    /** Opens the array's bytes, after its header. */
    interface Source {
        InputStream open() throws IOException;
    }

    /** Where a field lies in records of so many bytes, and the shape of what each record has of it. */
    record Place(int offset, int recordBytes, List<Integer> within) {}

    private static final int CHUNK = 1 << 16;

    private final Path file;
    private final String name;
    private final String type;
    private final List<Integer> records;
    private final Place place;
    private final boolean byColumns;
    private final Source source;

    Member(Path file, String name, String type, List<Integer> records, Place place, boolean byColumns, Source source) {
        this.file = file;
        this.name = name;
        this.type = type;
        this.records = records;
        this.place = place;
        this.byColumns = byColumns;
        this.source = source;
    }

    public List<Integer> shape() {
        return Stream.concat(records.stream(), place.within.stream()).toList();
    }

    public int rows() {
        return shape().isEmpty() ? 1 : shape().getFirst();
    }

    public int columns() {
        return count(shape()) / Math.max(1, rows());
    }

    public boolean isNumeric() {
        return type.matches("[<>|=]([iub][1248]|f[248])");
    }

    public boolean isText() {
        return type.matches("[<>|=][SU][1-9]\\d{0,5}");
    }

    static int count(List<Integer> sizes) {
        return Heap.length(sizes.stream().mapToDouble(size -> size).reduce(1, (a, b) -> a * b), "the array");
    }

    /** The bytes of one element of a type. */
    static int bytes(String type) {
        Matcher size = Pattern.compile("[<>|=]?(\\D)(\\d{1,8}).*").matcher(type);
        return !size.matches()
                ? Long.BYTES
                : Integer.parseInt(size.group(2)) * (size.group(1).equals("U") ? 4 : 1);
    }

    /** Row by row. */
    public double[] values() {
        require(isNumeric(), "real numbers, not text, complex numbers or objects");
        Heap.require(8.0 * count(shape()), "the array");
        double[] values = new double[count(shape())];
        int bytes = bytes(type);
        boolean plain = type.endsWith("f8") && place.recordBytes == Double.BYTES && !byColumns;
        read((chunk, first, count) -> {
            if (plain) {
                chunk.asDoubleBuffer().get(values, first, count);
            } else {
                each(first, count, (index, at) -> values[index] = number(chunk, at, bytes));
            }
        });
        return values;
    }

    public List<String> texts() {
        require(isText(), "text");
        Heap.require(64.0 * count(shape()), "the array");
        String[] texts = new String[count(shape())];
        Charset charset = type.charAt(1) == 'S'
                ? UTF_8
                : type.charAt(0) == '>' ? StandardCharsets.UTF_32BE : StandardCharsets.UTF_32LE;
        read((chunk, first, count) -> each(
                first,
                count,
                (index, at) -> texts[index] =
                        charset.decode(chunk.slice(at, bytes(type))).toString().replace("\0", "")));
        return List.of(texts);
    }

    private void require(boolean holds, String what) {
        if (!holds) {
            throw new InputException(file + ": " + Text.quote(name) + " must hold " + what);
        }
    }

    private interface ChunkReader {
        void read(ByteBuffer chunk, int firstRecord, int count);
    }

    private interface ElementReader {
        void read(int index, int at);
    }

    private void each(int first, int count, ElementReader reader) {
        int within = count(place.within);
        int bytes = bytes(type);
        for (int k = 0; k < count; k++) {
            int record = byColumns ? byRows(first + k) : first + k;
            for (int j = 0; j < within; j++) {
                reader.read(record * within + j, k * place.recordBytes + place.offset + j * bytes);
            }
        }
    }

    private int byRows(int indexByColumns) {
        int index = 0;
        int rest = indexByColumns;
        for (int size : records) {
            index = index * size + rest % size;
            rest /= size;
        }
        return index;
    }

    private void read(ChunkReader reader) {
        int most = Math.max(1, CHUNK / Math.max(1, place.recordBytes));
        Heap.require((double) most * place.recordBytes, "a record");
        ByteBuffer chunk = ByteBuffer.allocate(most * place.recordBytes)
                .order(type.charAt(0) == '>' ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        try (InputStream in = source.open()) {
            for (int first = 0, all = count(records); first < all; first += most) {
                int count = Math.min(most, all - first);
                if (in.readNBytes(chunk.array(), 0, count * place.recordBytes) < count * place.recordBytes) {
                    throw new InputException(file + ": the array is cut short");
                }
                reader.read(chunk, first, count);
            }
        } catch (IOException e) {
            throw new InputException(file + ": cannot read: " + AtomicFile.reason(e), e);
        }
    }

    private double number(ByteBuffer data, int at, int bytes) {
        if (type.charAt(1) == 'f') {
            return bytes == 8
                    ? data.getDouble(at)
                    : bytes == 4 ? data.getFloat(at) : Float.float16ToFloat(data.getShort(at));
        }
        long value = bytes == 8
                ? data.getLong(at)
                : bytes == 4 ? data.getInt(at) : bytes == 2 ? data.getShort(at) : data.get(at);
        return (double) value + (type.charAt(1) == 'u' && value < 0 ? Math.scalb(1.0, 8 * bytes) : 0);
    }
}
