package org.kronflow.io.npy;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.kronflow.AtomicFile;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.Text;

/** NumPy's arrays of numbers, alone in a .npy file or by name in a .npz file. Objects are never unpickled. */
public final class Npy {
    private static final Pattern PLAIN = Pattern.compile("'descr'\\s*:\\s*'([<>|=][fiub][1248])'");
    private static final Pattern FIELD = Pattern.compile("\\('([^']*)',\\s*'([^']*)'\\)");
    private static final Pattern SHAPE = Pattern.compile("'shape'\\s*:\\s*\\(([\\d,\\sL]{0,200})\\)");
    private static final int MAX_HEADER = 1 << 20;

    /** The values lie row by row. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Array(List<Integer> shape, double[] values) {
        public int rows() {
            return shape.isEmpty() ? 1 : shape.getFirst();
        }

        public int columns() {
            return values.length / Math.max(1, rows());
        }
    }

    private Npy() {}

    public static boolean isOne(Path file) {
        return file.toString().matches("(?is).*\\.np[yz]");
    }

    /** A plain array has its file's name without the extension, and a structured one gives an array for each field. */
    public static Map<String, Array> read(Path file) {
        Map<String, Array> arrays = new LinkedHashMap<>();
        try {
            if (file.toString().toLowerCase(Locale.ROOT).endsWith(".npy")) {
                try (InputStream in = Files.newInputStream(file)) {
                    read(in, String.valueOf(file.getFileName()), arrays);
                }
                return arrays;
            }
            try (ZipFile zip = new ZipFile(file.toFile())) {
                for (ZipEntry entry : zip.stream()
                        .filter(member -> !member.getName().equals("format.npy"))
                        .toList()) {
                    read(zip.getInputStream(entry), entry.getName(), arrays);
                }
            }
            return arrays;
        } catch (InputException e) {
            throw e.at(file.toString());
        } catch (IOException e) {
            throw new InputException(file + ": cannot read: " + AtomicFile.reason(e), e);
        }
    }

    private static ByteBuffer bytes(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new InputException("the array is cut short");
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static void read(InputStream in, String name, Map<String, Array> arrays) throws IOException {
        ByteBuffer lead = bytes(in, 8);
        if (!StandardCharsets.ISO_8859_1.decode(lead.slice(0, 6)).toString().equals("\u0093NUMPY")) {
            throw new InputException("is not a NumPy array");
        }
        int length = lead.get(6) == 1 ? bytes(in, 2).getChar() : bytes(in, 4).getInt();
        if (length < 0 || length > MAX_HEADER) {
            throw new InputException("the array's header is longer than " + MAX_HEADER + " bytes");
        }
        String header = UTF_8.decode(bytes(in, length)).toString();
        Map<String, String> fields = new LinkedHashMap<>();
        PLAIN.matcher(header)
                .results()
                .forEach(match -> fields.put(name.replaceFirst("(?i)\\.npy$", ""), match.group(1)));
        FIELD.matcher(header).results().forEach(match -> fields.put(match.group(1), match.group(2)));
        Matcher shape = SHAPE.matcher(header);
        if (!shape.find()
                || fields.isEmpty()
                || fields.values().stream().anyMatch(type -> !type.matches("[<>|=]([iub][1248]|f[248])"))
                || header.chars().filter(c -> c == '(').count() > fields.size() + 1L) {
            throw new InputException(
                    Text.quote(name) + " must hold real numbers, not text, complex numbers or objects");
        }
        List<Integer> sizes = Pattern.compile("\\d+")
                .matcher(shape.group(1))
                .results()
                .map(match -> Heap.length(Double.parseDouble(match.group()), "the array"))
                .toList();
        int count = Heap.length(sizes.stream().mapToDouble(size -> size).reduce(1, (a, b) -> a * b), "the array");
        int stride =
                fields.values().stream().mapToInt(type -> type.charAt(2) - '0').sum();
        Heap.require(count * (stride + 8.0 * fields.size()), "the array");
        ByteBuffer data = bytes(in, Heap.length((double) count * stride, "the array"));
        boolean byColumns = header.matches("(?s).*'fortran_order'\\s*:\\s*True.*");
        int offset = 0;
        for (Map.Entry<String, String> field : fields.entrySet()) {
            data.order(field.getValue().charAt(0) == '>' ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            double[] values = new double[count];
            for (int k = 0; k < count; k++) {
                values[k] = number(data, offset + stride * (byColumns ? transposed(k, sizes) : k), field.getValue());
            }
            arrays.put(field.getKey(), new Array(sizes, values));
            offset += field.getValue().charAt(2) - '0';
        }
    }

    private static int transposed(int index, List<Integer> sizes) {
        int place = 0;
        int rest = index;
        for (int size : sizes.reversed()) {
            place = place * size + rest % size;
            rest /= size;
        }
        return place;
    }

    private static double number(ByteBuffer data, int at, String type) {
        int bytes = type.charAt(2) - '0';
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
