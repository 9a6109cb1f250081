package org.kronflow.io.text;

import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.Numbers;

/** The lines of a file as tokens, which blanks, semicolons or commas separate. */
public final class Lines {
    private static final Pattern SHEET_ERROR = Pattern.compile("#(N/A|[A-Z/0]+[!?])");

    private final BufferedReader reader;
    private final String commentMarks;
    private final List<String> tokens = new ArrayList<>();
    private final DecimalStyle style = new DecimalStyle(false);
    private String text = "";
    private long number;

    public Lines(BufferedReader reader, String commentMarks) {
        this.reader = reader;
        this.commentMarks = commentMarks;
    }

    /** Moves to the next line that is not just a comment. It may be blank. */
    public boolean next() throws IOException {
        for (String line = reader.readLine(); line != null; line = reader.readLine()) {
            number++;
            text = line;
            if (split(line) || !tokens.isEmpty()) {
                return true;
            }
        }
        finish();
        return false;
    }

    /** Refuses numbers whose decimal mark is in doubt. */
    public void finish() {
        style.finish();
    }

    /** A line that can be kept. */
    public record Row(long number, String text, List<String> tokens) {
        public InputException error(String cause) {
            return new InputException("line " + number + ": " + cause);
        }
    }

    public Row row() {
        return new Row(number, text, List.copyOf(tokens));
    }

    /** Returns false if a comment ended the line. Commas separate only where nothing else does. */
    private boolean split(String line) {
        tokens.clear();
        int end = 0;
        while (end < line.length()
                && (commentMarks.indexOf(line.charAt(end)) < 0
                        || (end > 0
                                && SHEET_ERROR
                                        .matcher(line)
                                        .region(end, line.length())
                                        .lookingAt()))) {
            end++;
        }
        split(line, end, false);
        if (line.indexOf(',') >= 0
                && (tokens.size() == 1
                        || tokens.stream().anyMatch(token -> token.endsWith(",") || token.startsWith(",")))) {
            tokens.clear();
            split(line, end, true);
        }
        return end == line.length();
    }

    private void split(String line, int end, boolean atCommas) {
        int start = 0;
        boolean quoted = false;
        for (int at = 0; at <= end; at++) {
            char c = at < end ? line.charAt(at) : ' ';
            if (c == '"') {
                quoted = !quoted;
            }
            if (at < end && (quoted || (c > ' ' && c != ';' && c != '|' && c != '\u00A0' && (c != ',' || !atCommas)))) {
                continue;
            }
            String token = line.substring(start, at).replace("\"", "");
            if (!token.isEmpty()) {
                tokens.add(token);
            }
            start = at + 1;
        }
    }

    public int count() {
        return tokens.size();
    }

    public String token(int index) {
        return tokens.get(index);
    }

    public long number() {
        return number;
    }

    public String text() {
        return text;
    }

    /** Whether the line starts with words, not a number. */
    public boolean isTitle() {
        return Double.isNaN(new DecimalStyle(false).parse(tokens.getFirst(), 0))
                && tokens.stream().noneMatch(token -> token.matches("\\d+:[-+.\\d].*"));
    }

    public double finite(String token, String what) {
        return finite(token, what, number);
    }

    public double finite(String token, String what, long line) {
        double value = style.parse(token, line);
        if (!Double.isFinite(value)) {
            throw new InputException(
                    "line " + line + ": " + what + " must be a finite number, not " + Text.quote(token));
        }
        return value;
    }

    public long whole(String token, String what) {
        try {
            return Numbers.whole(token, what);
        } catch (InputException e) {
            throw e.at("line " + number);
        }
    }

    public int within(String token, String what, int least, int most) {
        long value = whole(token, what);
        if (value < least || value > most) {
            throw error(what + " must be from " + least + " to " + most + ", not " + value);
        }
        return (int) value;
    }

    public InputException error(String cause) {
        return new InputException("line " + number + ": " + cause);
    }
}
