package org.kronflow.formula;

import java.util.OptionalDouble;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.kronflow.InputException;
import org.kronflow.util.Text;

/** A cursor over the text of a formula. */
final class Tokens {
    private static final Pattern NUMBER = Pattern.compile("(\\d++\\.?+\\d*+|\\.\\d++)([eE][-+]?+\\d++)?+");

    private final String text;
    private final Matcher number;
    private final int shift;
    private int at;

    /** Messages add {@code shift} to the column, for a formula that starts within a line. */
    Tokens(String text, int shift) {
        this.shift = shift;
        this.text = text;
        number = NUMBER.matcher(text);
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
void skip() { at = position() + (sees(".T") ? 2 : 1); }

void expect(String symbol) {
        if (!take(symbol)) {
            throw unexpected("'" + symbol + "'");
        }
    }

    OptionalDouble number() {
        if (!number.region(position(), text.length()).lookingAt()) {
            return OptionalDouble.empty();
        }
        at = number.end();
        return OptionalDouble.of(Double.parseDouble(number.group()));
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
