package org.kronflow.io.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.kronflow.AtomicFile;
import org.kronflow.InputException;

/** The one place where bytes become text: byte-order marks, UTF-16 and UTF-32, a legacy code page, and gzip. */
public final class TextFile {
    private static final int SNIFF = 1 << 16;

    /** Reads an opened file. */
    @FunctionalInterface
    public interface Reading<T> {
        T from(BufferedReader reader) throws IOException;
    }

    private TextFile() {}

    /** Any fault comes out as an {@link InputException} that starts with the file's name. */
    public static <T> T read(Path file, Reading<T> reading) {
        if (Files.isDirectory(file)) {
            throw new InputException(file + ": is a folder, not a file");
        }
        try (InputStream raw = Files.newInputStream(file);
                BufferedReader reader = decode(raw)) {
            return reading.from(reader);
        } catch (InputException e) {
            throw e.at(file.toString());
        } catch (IOException e) {
            throw new InputException(file + ": cannot read: " + AtomicFile.reason(e), e);
        } catch (UncheckedIOException e) {
            throw new InputException(file + ": cannot read: " + e.getMessage(), e);
        }
    }

    /** The whole text, if it has at most so many characters. */
    public static String all(BufferedReader reader, int limit) throws IOException {
        StringBuilder text = new StringBuilder();
        char[] buffer = new char[SNIFF];
        for (int n = reader.read(buffer); n >= 0; n = reader.read(buffer)) {
            if (text.length() > limit - n) {
                throw new InputException("is larger than the limit of " + limit / 1_000_000 + " million characters");
            }
            text.append(buffer, 0, n);
        }
        return text.toString();
    }

    /** The first characters, which stay to be read. */
    public static String peek(BufferedReader reader) throws IOException {
        char[] buffer = new char[SNIFF];
        reader.mark(SNIFF + 1);
        int length = 0;
        for (int n = 0; n >= 0 && length < SNIFF; n = reader.read(buffer, length, SNIFF - length)) {
            length += n;
        }
        reader.reset();
        return new String(buffer, 0, length);
    }

    private static BufferedReader decode(InputStream raw) throws IOException {
        InputStream in = new BufferedInputStream(raw, SNIFF);
        byte[] head = head(in);
        if (starts(head, 0x1F, 0x8B)) {
            in = new BufferedInputStream(new GZIPInputStream(in), SNIFF);
            head = head(in);
        }
        if (starts(head, 'P', 'K', 3, 4) || starts(head, 0xD0, 0xCF, 0x11, 0xE0)) {
            throw new InputException("is a workbook or an archive, not text; save or extract it as a text file");
        }
        BufferedReader reader = new BufferedReader(new InputStreamReader(in, charset(head)), 2 * SNIFF);
        while (peek(reader).startsWith("\uFEFF")) {
            if (reader.skip(1) == 0) {
                break;
            }
        }
        if (peek(reader).indexOf(0) >= 0) {
            throw new InputException("is not a text file: it holds zero bytes");
        }
        return reader;
    }

    private static byte[] head(InputStream in) throws IOException {
        in.mark(SNIFF);
        byte[] head = in.readNBytes(SNIFF);
        in.reset();
        return head;
    }

    private static Charset charset(byte[] head) {
        if (starts(head, 0xFF, 0xFE, 0, 0)) {
            return StandardCharsets.UTF_32LE;
        }
        if (starts(head, 0, 0, 0xFE, 0xFF)) {
            return StandardCharsets.UTF_32BE;
        }
        if (starts(head, 0xFF, 0xFE) || (head.length > 3 && head[0] != 0 && head[1] == 0 && head[3] == 0)) {
            return StandardCharsets.UTF_16LE;
        }
        if (starts(head, 0xFE, 0xFF) || (head.length > 3 && head[0] == 0 && head[1] != 0 && head[2] == 0)) {
            return StandardCharsets.UTF_16BE;
        }
        boolean valid = !UTF_8.newDecoder()
                .decode(ByteBuffer.wrap(head), CharBuffer.allocate(head.length), false)
                .isError();
        return valid ? UTF_8 : Charset.forName("windows-1252");
    }

    private static boolean starts(byte[] head, int... mark) {
        for (int k = 0; k < mark.length; k++) {
            if (k >= head.length || (head[k] & 0xFF) != mark[k]) {
                return false;
            }
        }
        return true;
    }
}
