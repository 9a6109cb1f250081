package org.kronflow.io.csv;

import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.Numbers;
import org.kronflow.io.text.DecimalStyle;
import org.kronflow.io.text.TextFile;

/** Rows of numbers from a CSV file. It finds the separator and the header, and passes over titles and empty rows. */
public final class Csv {
    private static final int SAMPLE_ROWS = 50;

    private final Iterator<CsvRow> records;
    private final ArrayDeque<CsvRow> ahead = new ArrayDeque<>();
    private final DecimalStyle style;
    private final List<String> header;
    private final int width;
    private List<String> lastComment = List.of();
    private @Nullable CsvRow row;

    private final Consumer<String> warn;
    private final TotalRows totals;
    private long announced = -1;
    private long rows;

    public Csv(BufferedReader reader, boolean needsHeader, Consumer<String> warn) throws IOException {
        this.warn = warn;
        String sample = TextFile.peek(reader);
        Matcher declared =
                Pattern.compile("\"?sep=(.)\"?\\R", Pattern.CASE_INSENSITIVE).matcher(sample);
        char separator = declared.lookingAt() && reader.readLine() != null
                ? declared.group(1).charAt(0)
                : separator(sample, needsHeader);
        style = new DecimalStyle(separator == ';');
        records = CsvReader.builder()
                .fieldSeparator(separator)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                // It takes a slower parser.
                .trimWhitespacesAroundQuotes(sample.indexOf('"') >= 0)
                .build(new CsvRow.Handler(), reader)
                .iterator();
        for (CsvRow record = fetch(); record != null; record = ahead.size() < SAMPLE_ROWS ? fetch() : null) {
            ahead.add(record);
        }
        if (ahead.isEmpty()) {
            throw new InputException("the file is empty");
        }
        List<String> named = withRowNames(findHeader());
        if (named.isEmpty()
                && ahead.size() > 2
                && used(ahead.getFirst()) <= 3
                && ahead.stream().skip(1).allMatch(record -> used(record) > used(ahead.getFirst()))
                && ahead.getFirst().cell(0).strip().matches("\\d{1,9}( +\\d+)*")) {
            announced = Long.parseLong(ahead.removeFirst().cell(0).strip().split(" ", -1)[0]);
        }
        // NumPy writes its header as a comment.
        header = named.isEmpty()
                        && !ahead.isEmpty()
                        && lastComment.size() > 1
                        && lastComment.size() == used(ahead.getFirst())
                        && needsHeader
                ? lastComment
                : named;
        if (needsHeader && header.isEmpty()) {
            throw new InputException("line " + ahead.getFirst().line()
                    + ": expected a header that names the columns, but found numbers");
        }
        width = header.isEmpty() ? used(ahead.getFirst()) : header.size();
        totals = new TotalRows(width);
    }

    /** R leaves the column of row numbers out of its header, and pandas may call it "Unnamed: 0". */
    private List<String> withRowNames(List<String> names) {
        List<CsvRow> sample = List.copyOf(ahead);
        boolean numbered = sample.size() > 1
                && IntStream.range(0, sample.size())
                        .allMatch(k -> used(sample.get(k)) == names.size() + 1
                                && Numbers.parse(sample.get(k).cell(0)) == k + 1);
        return names.isEmpty() || (!numbered && !names.getFirst().equalsIgnoreCase("Unnamed: 0"))
                ? names
                : Stream.concat(Stream.of(""), names.stream().skip(numbered ? 0 : 1))
                        .toList();
    }

    /** The header of a pandas frame whose columns have no names: 0, 1, 2 and so on. */
    private static boolean countsColumns(CsvRow record) {
        double[] numbers = record.cells().stream()
                .mapToDouble(Numbers::parse)
                .filter(value -> !Double.isNaN(value))
                .toArray();
        return numbers.length >= (record.cell(0).isBlank() ? 1 : 5)
                && IntStream.range(0, numbers.length).allMatch(k -> numbers[k] == k);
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
        boolean spaced = lines.size() > 1
                && lines.stream().noneMatch(line -> line.contains("  "))
                && lines.stream()
                        .skip(1)
                        .allMatch(
                                line -> line.matches("\\S+( [-+.\\w]+)+") && !line.matches("[1-9]\\d{0,2}( \\d{3})+"));
        return spaced && lines.getFirst().contains(" ") ? ' ' : ',';
    }

    private @Nullable CsvRow fetch() {
        try {
            while (records.hasNext()) {
                CsvRow record = records.next();
                if (record.lead(0) > '#' && record.lead(0) <= '~') {
                    return record;
                }
                // A row that starts with #DIV/0! or #1 is data, and must not vanish as a comment.
                String first = record.cell(0);
                boolean comment = first.startsWith("# ")
                        || (first.startsWith("#") && used(record) == 1 && !first.matches("#[A-Z/0]+[!?]?"));
                if (comment && ahead.isEmpty()) {
                    lastComment = record.cells().stream()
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
                    "not valid CSV: " + String.valueOf(e.getMessage()).replace("Exception when reading ", "")
                            + (e.getCause() == null ? "" : ": " + e.getCause().getMessage()),
                    e);
        }
    }

    /** The cells up to the last that is not blank. */
    private static int used(CsvRow record) {
        int count = record.count();
        while (count > 0
                && !Character.isDigit(record.lead(count - 1))
                && Numbers.trim(record.cell(count - 1)).isEmpty()) {
            count--;
        }
        return count;
    }

    private static long filled(CsvRow record) {
        return record.cells().stream().filter(cell -> !cell.isBlank()).count();
    }

    private static boolean numeric(CsvRow record) {
        return record.cells().stream().anyMatch(cell -> !Double.isNaN(new DecimalStyle(false).parse(cell, 0)));
    }

    /** Among the rows above the first with a number, the fullest. A short row above a header is a title, number or not. */
    private List<String> findHeader() {
        List<CsvRow> rows = List.copyOf(ahead);
        int best = -1;
        for (int k = 0; k < rows.size(); k++) {
            CsvRow record = rows.get(k);
            if (numeric(record) && (best >= 0 || !countsColumns(record))) {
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
        return rows.get(best).cells().subList(0, used(rows.get(best))).stream()
                .map(Numbers::trim)
                .toList();
    }

    /** Empty if the file has none. */
    public List<String> header() {
        return header;
    }

    public int width() {
        return width;
    }

    /** Whether the column has words but no number in its first rows. Ask before reading any row. */
    public boolean holdsText(int column) {
        List<String> cells = sample(column);
        return !cells.isEmpty()
                && cells.stream().allMatch(cell -> Labels.isWord(cell) || cell.matches("\\d{4}-\\d\\d-\\d\\d.*"));
    }

    /** Whether its first rows repeat themselves, as classes do and names do not. */
    public boolean repeats(int column) {
        return 2 * Set.copyOf(sample(column)).size() <= sample(column).size();
    }

    private List<String> sample(int column) {
        return ahead.stream()
                .filter(record -> column < record.count())
                .map(record -> record.cell(column))
                .filter(cell -> !cell.isBlank())
                .toList();
    }

    public String name(int column) {
        return header.isEmpty() ? Integer.toString(column + 1) : Text.quote(header.get(column));
    }

    public String cell(int column) {
        return requireNonNull(row).cell(column);
    }

    public boolean next() {
        CsvRow last = row;
        row = ahead.isEmpty() ? fetch() : ahead.removeFirst();
        if (last != null) {
            totals.endRow(last, row == null, warn);
        }
        if (row == null) {
            if (announced >= 0 && announced != rows) {
                throw new InputException("the first row is shorter than the others, and does not count them: it says "
                        + announced + ", and " + rows + " follow");
            }
            style.finish();
            return false;
        }
        rows++;
        if (row.count() > width && used(row) > width) {
            throw new InputException("line " + line() + ": has " + used(row) + " cells, but there are " + width
                    + " columns; a decimal comma needs semicolons between the cells");
        }
        if (row.count() < width) {
            throw new InputException("line " + line() + ": has only " + row.count() + " of the " + width + " cells");
        }
        return true;
    }

    public long line() {
        return requireNonNull(row).line();
    }

    public double number(int column) {
        double value = requireNonNull(row).plainNumber(column, style.hasPoints());
        value = Double.isNaN(value) ? style.parse(cell(column), line()) : value;
        if (Double.isNaN(value)) {
            String cell = cell(column);
            throw TotalRows.isNamed(requireNonNull(row).cells())
                    ? TotalRows.refusal(line())
                    : new InputException("line " + line() + ", column " + name(column) + ": "
                            + (cell.isBlank() ? "the cell is empty" : Text.quote(cell) + " is not a number"));
        }
        totals.see(column, value);
        return value;
    }
}
