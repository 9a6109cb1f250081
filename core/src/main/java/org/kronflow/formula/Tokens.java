package org.kronflow.formula;

import java.util.OptionalDouble;
import org.kronflow.InputException;
import org.kronflow.Text;

/** A cursor over the text of a formula. */
final class Tokens {

    private final String text;

    private final int shift;
    private int at;

    /** Messages add {@code shift} to the column, for a formula that starts within a line. */
    Tokens(String text, int shift) {
        this.shift = shift;
        this.text = text;
    }

    /** Where the next token starts. */
    int position() {
        while (at < text.length()
                && (Character.isWhitespace(text.charAt(at)) || Character.isSpaceChar(text.charAt(at)))) {
            at++;
        }
        return at;
    }

    boolean atEnd() {
        return position() == text.length();
    }

    boolean sees(String symbol) {
        return text.startsWith(symbol, position());
    }

    boolean take(String symbol) {
        boolean present = sees(symbol);
        if (present) {
            at += symbol.length();
        }
        return present;
    }

    /** Passes over one symbol. */
    void skip() {
        at = position() + (sees(".T") ? 2 : 1);
    }

    void expect(String symbol) {
        if (!take(symbol)) {
            throw unexpected("'" + symbol + "'");
        }
    }

    OptionalDouble number() {
        int start = position();
        at = numberEnd(text, start);
        return at == start ? OptionalDouble.empty() : OptionalDouble.of(Double.parseDouble(text.substring(start, at)));
    }

    /** Where a number without a sign ends; where it would start, if there is none. */
    static int numberEnd(String text, int start) {
        int point = digitsEnd(text, start);
        int end = text.startsWith(".", point) ? digitsEnd(text, point + 1) : point;
        if (point == start && end <= point + 1) {
            return start;
        }
        int power = text.startsWith("-", end + 1) || text.startsWith("+", end + 1) ? end + 2 : end + 1;
        return (text.startsWith("e", end) || text.startsWith("E", end)) && digitsEnd(text, power) > power
                ? digitsEnd(text, power)
                : end;
    }

    private static int digitsEnd(String text, int start) {
        int end = start;
        while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
            end++;
        }
        return end;
    }

    /** The name at the cursor, or an empty string. */
    String name() {
        int start = position();
        while (at < text.length()
                && (Character.isLetter(text.charAt(at))
                        || text.charAt(at) == '_'
                        || (at > start && Character.isDigit(text.charAt(at))))) {
            at++;
        }
        return text.substring(start, at);
    }

    InputException unexpected(String wanted) {
        String found = atEnd() ? "the end" : Text.quote(text.substring(at, text.offsetByCodePoints(at, 1)));
        return error(position(), "expected " + wanted + " but found " + found);
    }

    /** A message with the formula under it, and a caret under the column. */
    InputException error(int position, String cause) {
        int from = Math.max(0, position - 60);
        String shown =
                text.substring(from, Math.min(text.length(), position + 40)).replaceAll("\\p{Cntrl}", " ");
        return new InputException("column " + (position + shift + 1) + ": " + cause + "\n    " + shown + "\n    "
                + " ".repeat(position - from) + "^");
    }
}
