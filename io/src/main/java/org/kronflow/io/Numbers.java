package org.kronflow.io;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Locale;
import org.kronflow.InputException;
import org.kronflow.Text;

/** Decimal numbers, without the hexadecimal forms and type suffixes that Java's own parser lets through. */
public final class Numbers {
    private Numbers() {}

    /** NaN if the text is not a number. Infinities are numbers. */
    public static double parse(String text) {
        if (plain(text)) {
            return NumberInput.parseDouble(text, true);
        }
        String tidy = trim(text).replace('\u2212', '-').toLowerCase(Locale.ROOT);
        // Fortran writes the exponent of a double after a D.
        if (plain(tidy.replace('d', 'e'))) {
            return NumberInput.parseDouble(tidy.replace('d', 'e'), true);
        }
        return switch (tidy) {
            case "inf", "+inf", ".inf", "+.inf", "infinity", "+infinity" -> Double.POSITIVE_INFINITY;
            case "-inf", "-.inf", "-infinity" -> Double.NEGATIVE_INFINITY;
            default -> Double.NaN;
        };
    }

    /** Strips no-break spaces too. */
    public static String trim(String text) {
        return text.replace('\u00A0', ' ').replace('\u202F', ' ').strip();
    }

    private static boolean plain(String text) {
        int at = sign(text, 0);
        int end = digits(text, at);
        int count = end - at;
        if (end < text.length() && text.charAt(end) == '.') {
            at = end + 1;
            end = digits(text, at);
            count += end - at;
        }
        if (count > 0 && end < text.length() && (text.charAt(end) | 0x20) == 'e') {
            at = sign(text, end + 1);
            end = digits(text, at);
            count = end - at;
        }
        return count > 0 && end == text.length();
    }

    private static int sign(String text, int at) {
        return at < text.length() && (text.charAt(at) == '-' || text.charAt(at) == '+') ? at + 1 : at;
    }

    private static int digits(String text, int from) {
        int at = from;
        while (at < text.length() && text.charAt(at) >= '0' && text.charAt(at) <= '9') {
            at++;
        }
        return at;
    }

    /** A whole number, perhaps written as 12.0 or 1e3. */
    public static long whole(String text, String what) {
        double value = parse(text);
        if (Math.abs(value) >= 0x1p53 && text.matches("[-+]?\\d{1,18}")) {
            return Long.parseLong(text);
        }
        if (value != Math.rint(value) || Math.abs(value) >= 0x1p53) {
            throw new InputException(what + " must be a whole number, not " + Text.quote(text));
        }
        return (long) value;
    }
}
