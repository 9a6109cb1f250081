package org.kronflow.io.npy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedInputStream;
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
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.kronflow.AtomicFile;
import org.kronflow.Heap;
import org.kronflow.InputException;

/** NumPy's arrays, alone in a .npy file or by name in a .npz file. Objects are never unpickled. */
public final class Npy {
    private static final int MAX_HEADER = 1 << 20;

    private Npy() {}

    public static boolean isOne(Path file) {
        return file.toString().matches("(?is).*\\.np[yz]");
    }

    /** A plain array has its file's name without the extension, and one of records gives a member for each field. */
    public static Map<String, Member> open(Path file) {
        Map<String, Member> members = new LinkedHashMap<>();
        try {
            if (file.toString().toLowerCase(Locale.ROOT).endsWith(".npy")) {
                list(file, String.valueOf(file.getFileName()), () -> Files.newInputStream(file), members);
                return members;
            }
            try (ZipFile zip = new ZipFile(file.toFile())) {
                for (String name : zip.stream()
                        .map(ZipEntry::getName)
                        .filter(entry -> entry.endsWith(".npy") && !entry.startsWith("__MACOSX"))
                        .toList()) {
                    list(file, name, () -> entry(file, name), members);
                }
            }
            return members;
        } catch (InputException e) {
            throw e.at(file.toString());
        } catch (IOException e) {
            throw new InputException(file + ": cannot read: " + AtomicFile.reason(e), e);
        }
    }

    private static InputStream entry(Path file, String name) throws IOException {
        ZipFile zip = new ZipFile(file.toFile());
        return new BufferedInputStream(zip.getInputStream(zip.getEntry(name))) {
            @Override
            public void close() throws IOException {
                zip.close();
            }
        };
    }

    private static ByteBuffer bytes(InputStream in, int count) throws IOException {
        byte[] bytes = in.readNBytes(count);
        if (bytes.length < count) {
            throw new InputException("the array is cut short");
        }
        return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    }

    private static String header(InputStream in) throws IOException {
        ByteBuffer lead = bytes(in, 8);
        if (!StandardCharsets.ISO_8859_1.decode(lead.slice(0, 6)).toString().equals("\u0093NUMPY")) {
            throw new InputException("is not a NumPy array");
        }
        int length = lead.get(6) == 1 ? bytes(in, 2).getChar() : bytes(in, 4).getInt();
        if (length < 0 || length > MAX_HEADER) {
            throw new InputException("the array's header is longer than " + MAX_HEADER + " bytes");
        }
        return (lead.get(6) < 3 ? StandardCharsets.ISO_8859_1 : UTF_8)
                .decode(bytes(in, length))
                .toString();
    }

    private static void list(Path file, String name, Member.Source whole, Map<String, Member> members)
            throws IOException {
        Map<Object, Object> header;
        try (InputStream in = whole.open()) {
            header = Literal.dictionary(header(in));
        }
        Member.Source data = () -> {
            InputStream in = whole.open();
            header(in);
            return in;
        };
        Object descr = header.getOrDefault("descr", "");
        List<?> fields = descr instanceof List<?> listed
                ? listed
                : List.of(List.of(name.replaceFirst("(?i)\\.npy$", ""), descr));
        List<Integer> shape = shape(header.getOrDefault("shape", ""));
        int recordBytes = bytesOf(fields);
        // One field of objects makes NumPy pickle the whole array.
        boolean pickled = descr.toString().contains("|O");
        int offset = 0;
        for (Object item : fields) {
            List<?> field = field(item);
            Object key = field.getFirst() instanceof List<?> titled && !titled.isEmpty()
                    ? titled.getLast()
                    : field.getFirst();
            String type = pickled || !(field.get(1) instanceof String plain) || plain.length() < 2 ? "|O" : plain;
            members.put(
                    String.valueOf(key),
                    new Member(
                            file,
                            String.valueOf(key),
                            type,
                            shape,
                            new Member.Place(offset, recordBytes, within(field)),
                            "True".equals(header.get("fortran_order")),
                            data));
            offset += bytesOf(List.of(field));
        }
        members.remove("");
    }

    private static List<?> field(@Nullable Object item) {
        if (item instanceof List<?> field && field.size() >= 2) {
            return field;
        }
        throw new InputException("the array's header is damaged");
    }

    private static List<Integer> within(List<?> field) {
        return field.size() > 2 ? shape(requireNonNull(field.get(2))) : List.of();
    }

    private static int bytesOf(List<?> fields) {
        return Heap.length(
                fields.stream()
                        .map(Npy::field)
                        .mapToDouble(field -> (double) Member.count(within(field))
                                * (field.get(1) instanceof List<?> inner
                                        ? bytesOf(inner)
                                        : Member.bytes(String.valueOf(field.get(1)))))
                        .sum(),
                "a record");
    }

    private static List<Integer> shape(Object sizes) {
        if (sizes instanceof List<?> list
                && list.stream().allMatch(size -> String.valueOf(size).matches("\\d{1,18}L?"))) {
            return list.stream()
                    .map(size ->
                            Heap.length(Double.parseDouble(String.valueOf(size).replace("L", "")), "the array"))
                    .toList();
        }
        throw new InputException("the array's header is damaged");
    }
}
