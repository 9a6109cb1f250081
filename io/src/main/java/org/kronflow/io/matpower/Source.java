package org.kronflow.io.matpower;

import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.Numbers;

/** A cursor over MATLAB text, which knows comments, continuations and strings. */
final class Source {
    private final String text;
    private int at;
    private int line = 1;

    Source(String text) {
        this.text = text.indexOf('\r') < 0 ? text : text.replace("\r\n", "\n").replace('\r', '\n');
    }

    int line() {
        return line;
    }

    int position() {
        return at;
    }

    void rewind(int position, int toLine) {
        at = position;
        line = toLine;
    }

    char peek() {
        return peek(0);
    }

    /** Zero at the end. */
    char peek(int ahead) {
        return at + ahead < text.length() && at + ahead >= 0 ? text.charAt(at + ahead) : 0;
    }

    boolean atEnd() {
        return at >= text.length();
    }

    void advance() {
        if (text.charAt(at++) == '\n') {
            line++;
        }
    }

    static boolean blank(char c) {
        return c == ' ' || c == '\t' || c == '\u00A0' || c == '\f';
    }

    /** Skips blanks, comments and continuations, but not the end of a line. */
    void skipBlanks() {
        while (true) {
            char c = peek();
            if (blank(c)) {
                at++;
            } else if (c == '%' || c == '#') {
                skipComment();
            } else if (c == '.' && text.startsWith("...", at)) {
                at = lineEnd();
                if (!atEnd()) {
                    advance();
                }
            } else {
                return;
            }
        }
    }

    private void skipComment() {
        int depth = 0;
        do {
            if (depth > 0) {
                advance();
            }
            char mark = peek(1) == '{' || depth > 0 ? blockMark() : ' ';
            depth += mark == '{' ? 1 : mark == '}' && depth > 0 ? -1 : 0;
            at = lineEnd();
        } while (depth > 0 && !atEnd());
    }

    /** The brace of a line that holds only the start or the end of a block comment. */
    private char blockMark() {
        String whole =
                text.substring(text.lastIndexOf('\n', at - 1) + 1, lineEnd()).strip();
        return whole.equals("%{") || whole.equals("%}") ? whole.charAt(1) : ' ';
    }

    private int lineEnd() {
        int end = text.indexOf('\n', at);
        return end < 0 ? text.length() : end;
    }

    boolean take(String symbol) {
        skipBlanks();
        boolean present = text.startsWith(symbol, at);
        if (present) {
            at += symbol.length();
        }
        return present;
    }

    void expect(String symbol) {
        if (!take(symbol)) {
            throw new InputException("expected '" + symbol + "' before " + rest());
        }
    }

    String rest() {
        return at == lineEnd()
                ? atEnd() ? "the end of the file" : "the end of the line"
                : Text.quote(text.substring(at, lineEnd()).strip());
    }

    /** A name with its dotted fields, or an empty string. */
    String name() {
        skipBlanks();
        int start = at;
        while (Character.isLetter(peek())
                || (at > start
                        && (Character.isDigit(peek())
                                || peek() == '_'
                                || (peek() == '.' && Character.isLetter(peek(1)))))) {
            at++;
        }
        return text.substring(start, at);
    }

    /** The unsigned number at the cursor, or NaN. */
    double number() {
        int start = at;
        while (digit(0)) {
            at++;
        }
        if (peek() == '.' && (at > start || digit(1)) && "*/^'".indexOf(peek(1)) < 0 && !text.startsWith("...", at)) {
            do {
                at++;
            } while (digit(0));
        }
        if (at == start) {
            return Double.NaN;
        }
        if ("eEdD".indexOf(peek()) >= 0 && (digit(1) || ((peek(1) == '-' || peek(1) == '+') && digit(2)))) {
            at += 2;
            while (digit(0)) {
                at++;
            }
        }
        return Numbers.parse(text.substring(start, at).replace('d', 'e').replace('D', 'e'));
    }

    boolean digit(int ahead) {
        return peek(ahead) >= '0' && peek(ahead) <= '9';
    }

    boolean atStatementEnd() {
        skipBlanks();
        return atEnd() || peek() == ';' || peek() == ',' || peek() == '\n';
    }

    /** Whether subscripts, fields and an equals sign follow, as they do after the name that a statement assigns to. */
    boolean assigns() {
        int depth = 0;
        for (int k = at; k < lineEnd(); k++) {
            char c = text.charAt(k);
            if (depth == 0 && c == '=') {
                return true;
            }
            if (depth == 0
                    && !blank(c)
                    && c != '('
                    && c != '{'
                    && c != '.'
                    && (k == at || blank(text.charAt(k - 1)) || !Character.isJavaIdentifierPart(c))) {
                return false;
            }
            depth += c == '(' || c == '{' ? 1 : c == ')' || c == '}' ? -1 : 0;
        }
        return false;
    }

    /** Passes over the rest of a statement, with its brackets and strings. */
    void skipStatement() {
        int depth = 0;
        while (!(atStatementEnd() && depth <= 0)) {
            if (atEnd()) {
                throw new InputException("a bracket is never closed");
            }
            char c = peek();
            boolean transpose = c == '\'' && (Character.isLetterOrDigit(peek(-1)) || ")]}._'".indexOf(peek(-1)) >= 0);
            advance();
            if ((c == '\'' && !transpose) || c == '"') {
                skipString(c);
            }
            depth += c == '(' || c == '[' || c == '{' ? 1 : c == ')' || c == ']' || c == '}' ? -1 : 0;
        }
    }

    private void skipString(char quote) {
        while (peek() != quote || peek(1) == quote) {
            if (atEnd() || peek() == '\n') {
                throw new InputException("a string is never closed");
            }
            at += peek() == quote ? 2 : 1;
        }
        at++;
    }
}
