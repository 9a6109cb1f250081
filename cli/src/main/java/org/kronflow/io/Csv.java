package org.kronflow.io;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.util.Text;

/** Rows of numbers from a CSV file. It finds the separator and the header, and passes over titles and empty rows. */
final class Csv {
    private static final int SAMPLE_ROWS = 50;

    private final Iterator<CsvRecord> records;
    private final ArrayDeque<CsvRecord> ahead = new ArrayDeque<>();
    private final DecimalStyle style;
    private final List<String> header;
    private final int width;
    private List<String> lastComment = List.of();
    private @Nullable CsvRecord row;

    Csv(BufferedReader reader, boolean needsHeader) throws IOException {
        String sample = TextFile.peek(reader);
        Matcher declared =
                Pattern.compile("\"?sep=(.)\"?\\R", Pattern.CASE_INSENSITIVE).matcher(sample);
        char separator = declared.lookingAt() && reader.readLine() != null
                ? declared.group(1).charAt(0)
                : separator(sample, needsHeader);
        style = new DecimalStyle(separator == ';');
        records = CsvReader.builder()
                .fieldSeparator(separator)
                .allowExtraFields(true)
                .allowMissingFields(true)
                .trimWhitespacesAroundQuotes(true)
                .ofCsvRecord(reader)
                .iterator();
        for (CsvRecord record = fetch(); record != null; record = ahead.size() < SAMPLE_ROWS ? fetch() : null) {
            ahead.add(record);
        }
        if (ahead.isEmpty()) {
            throw new InputException("the file is empty");
        }
        List<String> named = findHeader();
        // NumPy writes its header as a comment.
        header = named.isEmpty()
                        && !ahead.isEmpty()
                        && lastComment.size() > 1
                        && lastComment.size() == used(ahead.getFirst())
                        && needsHeader
                ? lastComment
                : named;
        if (needsHeader && header.isEmpty()) {
            throw new InputException("line " + ahead.getFirst().getStartingLineNumber()
                    + ": expected a header that names the columns, but found numbers");
        }
        width = header.isEmpty() ? used(ahead.getFirst()) : header.size();
    }

    /** The candidate that most lines hold. A semicolon or tab beats a comma, which may then be a decimal mark. */
    private static char separator(String sample, boolean needsHeader) {
        List<String> lines = sample.lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .limit(SAMPLE_ROWS)
                .map(line -> line.replaceAll("\"[^\"]*+\"", "q").strip())
                .toList();
        for (char candidate : new char[] {';', '\t', '|', ','}) {
            long holding =
                    lines.stream().filter(line -> line.indexOf(candidate) >= 0).count();
            boolean oneColumn = candidate == ','
                    && needsHeader
                    && lines.stream()
                            .filter(line -> line.indexOf(',') >= 0)
                            .allMatch(line -> line.matches("[-+]?\\d+,\\d+"))
                    && lines.stream().noneMatch(line -> line.contains("."));
            if (oneColumn && holding > 0) {
                return '\t';
            }
            if (2 * holding > lines.size()
                    || (holding > 0 && !lines.isEmpty() && lines.getLast().indexOf(candidate) >= 0 && holding > 1)) {
                return candidate;
            }
        }
        return ',';
    }

    private @Nullable CsvRecord fetch() {
        try {
            while (records.hasNext()) {
                CsvRecord record = records.next();
                // A row that starts with #DIV/0! or #1 is data, and must not vanish as a comment.
                String first = record.getField(0);
                boolean comment = first.startsWith("# ")
                        || (first.startsWith("#") && used(record) == 1 && !first.matches("#[A-Z/0]+[!?]?"));
                if (comment && ahead.isEmpty()) {
                    lastComment = record.getFields().stream()
                            .map(cell -> Numbers.trim(cell.replaceFirst("^#", "")))
                            .toList();
                }
                if (!comment && used(record) > 0) {
                    return record;
                }
            }
            return null;
        } catch (CsvParseException e) {
            throw new InputException(
                    "not valid CSV: " + e.getMessage()
                            + (e.getCause() == null ? "" : ": " + e.getCause().getMessage()),
                    e);
        }
    }

    /** The cells up to the last that is not blank. */
    private static int used(CsvRecord record) {
        int count = record.getFieldCount();
        while (count > 0 && Numbers.trim(record.getField(count - 1)).isEmpty()) {
            count--;
        }
        return count;
    }

    private static long filled(CsvRecord record) {
        return record.getFields().stream().filter(cell -> !cell.isBlank()).count();
    }

    private static boolean numeric(CsvRecord record) {
        return record.getFields().stream().anyMatch(cell -> !Double.isNaN(new DecimalStyle(false).parse(cell, 0)));
    }

    /** Among the rows above the first with a number, the fullest. A short row above a header is a title, number or not. */
    private List<String> findHeader() {
        List<CsvRecord> rows = List.copyOf(ahead);
        int best = -1;
        for (int k = 0; k < rows.size(); k++) {
            CsvRecord record = rows.get(k);
            if (numeric(record)) {
                boolean title = best < 0
                        && rows.stream()
                                .skip(k + 1L)
                                .limit(5)
                                .anyMatch(later -> !numeric(later) && filled(later) > filled(record));
                if (!title) {
                    break;
                }
            } else if (best < 0 || filled(record) > filled(rows.get(best)) || filled(rows.get(best)) == 1) {
                best = k;
            }
        }
        for (int k = 0; k <= best; k++) {
            ahead.removeFirst();
        }
        if (best < 0
                || (used(rows.get(best)) == 1
                        && !ahead.isEmpty()
                        && ahead.stream().allMatch(record -> used(record) > 1))) {
            return List.of();
        }
        return rows.get(best).getFields().subList(0, used(rows.get(best))).stream()
                .map(Numbers::trim)
                .toList();
    }

    /** Empty if the file has none. */
    List<String> header() {
        return header;
    }

    int width() {
        return width;
    }

    /** Whether the column has a name, and words but no number in its first rows. Ask before reading any row. */
    boolean holdsText(int column) {
        List<String> cells = ahead.stream()
                .filter(record -> column < record.getFieldCount())
                .map(record -> record.getField(column))
                .filter(cell -> !cell.isBlank())
                .toList();
        return !header.isEmpty()
                && !cells.isEmpty()
                && cells.stream()
                        .allMatch(cell -> Double.isNaN(new DecimalStyle(false).parse(cell, 0))
                                && cell.chars().anyMatch(Character::isLetter));
    }

    boolean next() {
        row = ahead.isEmpty() ? fetch() : ahead.removeFirst();
        if (row == null) {
            style.finish();
            return false;
        }
        if (row.getFieldCount() > width && used(row) > width) {
            throw new InputException("line " + line() + ": has " + used(row) + " cells, but there are " + width
                    + " columns; a decimal comma needs semicolons between the cells");
        }
        if (row.getFieldCount() < width) {
            throw new InputException(
                    "line " + line() + ": has only " + row.getFieldCount() + " of the " + width + " cells");
        }
        return true;
    }

    long line() {
        return requireNonNull(row).getStartingLineNumber();
    }

    double number(int column) {
        String cell = requireNonNull(row).getField(column);
        double value = style.parse(cell, line());
        if (Double.isNaN(value)) {
            throw new InputException("line " + line() + ", column "
                    + (header.isEmpty() ? Integer.toString(column + 1) : Text.quote(header.get(column))) + ": "
                    + (cell.isBlank() ? "the cell is empty" : Text.quote(cell) + " is not a number"));
        }
        return value;
    }
}
