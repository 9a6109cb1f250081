package org.kronflow;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.OptionalDouble;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Wording shared by messages. */
public final class Text {
    private static final Pattern DECIMAL = Pattern.compile("[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?");

    /** So many choices are listed whole. Of more, the nearest are. */
    private static final int LISTED = 30;

    private static final int NEAREST = 8;

    private Text() {}

    /** A decimal number, as it is typed on a command line. */
    public static OptionalDouble finite(String text) {
        String plain = text.strip().replace('\u2212', '-').replace('d', 'e').replace('D', 'e');
        double value = DECIMAL.matcher(plain).matches() ? Double.parseDouble(plain) : Double.NaN;
        return Double.isFinite(value) ? OptionalDouble.of(value) : OptionalDouble.empty();
    }

    /** A number at six significant digits, with no trailing zeros. */
    public static String number(double value) {
        return number(value, 6);
    }

    public static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal rounded =
                new BigDecimal(value).round(new MathContext(digits)).stripTrailingZeros();
        double size = Math.abs(value);
        if (size == 0 || (size >= 1e-4 && size < 1e12)) {
            return rounded.toPlainString();
        }
        int exponent = rounded.precision() - rounded.scale() - 1;
        return rounded.scaleByPowerOfTen(-exponent).toPlainString() + "e" + exponent;
    }

    /** Users' text, quoted and cut to a length that fits a message. */
    public static String quote(String text) {
        String shown = text.length() > 60 ? text.substring(0, 57) + "..." : text;
        return "'" + shown.replaceAll("\\p{Cntrl}", "?") + "'";
    }

    /** "unknown key 'cots'; did you mean 'cost'?", or the list of choices when none is near. */
    public static String unknown(String kind, String name, Collection<String> known) {
        String head = "unknown " + kind + " " + quote(name);
        String nearest = null;
        int least = Math.max(2, name.length() / 3) + 1;
        for (String candidate : new TreeSet<>(known)) {
            if (Math.abs(candidate.length() - name.length()) >= least) {
                continue;
            }
            int distance = distance(name.toLowerCase(Locale.ROOT), candidate.toLowerCase(Locale.ROOT));
            if (distance < least) {
                least = distance;
                nearest = candidate;
            }
        }
        if (nearest != null) {
            return head + "; did you mean " + quote(nearest) + "?";
        }
        if (known.isEmpty()) {
            return head + "; there are none here";
        }
        Comparator<String> byDistance = Comparator.comparingInt(candidate ->
                distance(name.substring(0, Math.min(name.length(), LISTED)), candidate));
        String listed = known.stream()
                .sorted()
                .sorted(byDistance)
                .limit(known.size() > LISTED ? NEAREST : LISTED)
                .sorted()
                .collect(Collectors.joining(", "));
        return head
                + (known.size() > LISTED ? "; the nearest of the " + known.size() + " are " : "; choose from ")
                + listed;
    }

    /** The choice whose key is this word. Letter case is free, and a blank or an underscore serves for a hyphen. */
    public static <T> T choice(String kind, String word, List<T> choices, Function<T, String> key) {
        return choices.stream()
                .filter(choice ->
                        key.apply(choice).equalsIgnoreCase(word.strip().replaceAll("[ _]", "-")))
                .findFirst()
                .orElseThrow(() -> new InputException(
                        unknown(kind, word, choices.stream().map(key).toList())));
    }

    /** Edit distance in which swapping two adjacent letters counts once. */
    private static int distance(String a, String b) {
        int[] older = new int[b.length() + 1];
        int[] previous = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int[] row = new int[b.length() + 1];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int change = a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1;
                row[j] = Math.min(previous[j - 1] + change, Math.min(previous[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a.charAt(i - 1) == b.charAt(j - 2) && a.charAt(i - 2) == b.charAt(j - 1)) {
                    row[j] = Math.min(row[j], older[j - 2] + 1);
                }
            }
            older = previous;
            previous = row;
        }
        return previous[b.length()];
    }
}
