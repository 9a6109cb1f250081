package org.kronflow.tile;

import java.util.Locale;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.kronflow.InputException;
import org.kronflow.Text;

/** What is done to every block before it is sent. {@code size} counts the components that are kept, or the levels. */
public record Compression(Kind kind, int size) {
    public static final Compression NONE = new Compression(Kind.NONE, 1);

    /** The compressors. */
    public enum Kind {
        NONE,
        /** The largest components, and zeros. */
        TOPK,
        /** Components drawn at random and not rescaled, and zeros. */
        RANDK,
        /** Each sign, times the mean magnitude. */
        SIGN,
        /** Each magnitude rounded at random, without bias, to a multiple of the norm over the levels. */
        QSGD
    }

    public Compression {
        if (size < 1) {
            throw new InputException("a compressor needs at least one component or level");
        }
    }

    /** "topk:2", "randk:2", "sign" or "qsgd:4". */
    public static Compression parse(String text) {
        Matcher parts = Pattern.compile("(topk|randk|qsgd):(\\d{1,9})|sign|none")
                .matcher(text.strip().toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            throw new InputException("a compressor is topk:M, randk:M, sign or qsgd:LEVELS, not " + Text.quote(text));
        }
        return new Compression(
                Kind.valueOf(Objects.requireNonNullElse(parts.group(1), parts.group())
                        .toUpperCase(Locale.ROOT)),
                parts.group(2) == null ? 1 : Integer.parseInt(parts.group(2)));
    }

    /** What a block of this length takes: 64 bits for each number, and the fewest whole bits for each index, sign and level. */
    public double bits(int length) {
        return switch (kind) {
            case NONE -> 64.0 * length;
            case TOPK, RANDK -> size >= length ? 64.0 * length : size * (64.0 + bitsFor(length));
            case SIGN -> 64.0 + length;
            case QSGD -> 64 + length * (1.0 + bitsFor(size + 1));
        };
    }

    private static int bitsFor(int choices) {
        return 32 - Integer.numberOfLeadingZeros(choices - 1);
    }
}
