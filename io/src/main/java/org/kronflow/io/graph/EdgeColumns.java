package org.kronflow.io.graph;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.kronflow.Text;
import org.kronflow.io.Numbers;
import org.kronflow.io.text.DecimalStyle;
import org.kronflow.io.text.Lines;

/** Where an edge list keeps its ends and its weights, as its first lines tell. */
final class EdgeColumns {
    private static final Pattern WEIGHT =
            Pattern.compile("['\"]weight['\"]\\s*+:\\s*+(?:[\\w.]++\\()?['\"]?([^,})'\"]++)");
    private static final Pattern EMPTY_CELL = Pattern.compile("^[^,;]*+(?:[,;][^,;]++)?[,;] *+[,;] *+[-+.\\d]");
    private static final Pattern GENERIC =
            Pattern.compile("(?i)(node|vertex|bus|id|agent|v|x|col(umn)?)[ _]?(1|a|i|from)|u|i|fbus|start|origin");

    /** Whether the nodes are numbers. */
    final boolean numeric;

    /** How many lines come before the edges. */
    final int skipped;

    private int from;
    private int to = 1;
    private int weight = 2;
    private List<String> header = List.of();
    private int headerShift;
    private char separator;
    private int width;

    EdgeColumns(List<Lines.Row> sample, Consumer<String> warn) {
        Lines.Row last = sample.getLast();
        int header = IntStream.range(0, Math.min(12, sample.size() - 1))
                .filter(k -> readHeader(sample.get(k), last))
                .findFirst()
                .orElse(-1);
        List<Lines.Row> later = sample.subList(Math.max(header + 1, sample.size() / 2), sample.size());
        numeric = 2
                        * later.stream()
                                .map(this::cells)
                                .filter(cells -> cells.size() > from && !Double.isNaN(Numbers.parse(cells.get(from))))
                                .count()
                >= later.size();
        int first = header + 1;
        while (header < 0 && first < Math.min(10, sample.size() - (numeric ? 0 : 1)) && isTitle(sample, first)) {
            Lines.Row title = sample.get(first++);
            List<String> words = title.tokens();
            if (numeric
                    ? words.size() <= 3 && !Double.isNaN(Numbers.parse(words.getLast()))
                    : words.size() == last.tokens().size()) {
                warn.accept("line " + title.number() + ": taken as a title: " + Text.quote(title.text()));
            }
        }
        skipped = first;
        passOverEmptyColumns(sample.subList(first, sample.size()), warn);
        if (header < 0
                && first > 0
                && sample.get(first - 1).tokens().size() + 1 == last.tokens().size()
                && last.tokens().size() > 2
                && sample.get(first - 1).text().startsWith("\"")
                && countsRows(sample.subList(first, sample.size()))) {
            shift();
            weight = last.tokens().size() > 3 ? weight : -1;
        }
    }

    /** A column that is empty throughout holds no ends and no weights. */
    private void passOverEmptyColumns(List<Lines.Row> rows, Consumer<String> warn) {
        char mark = separator != 0 ? separator : rows.getLast().text().indexOf(';') >= 0 ? ';' : ',';
        List<List<String>> table =
                rows.stream().map(row -> split(row.text(), mark)).toList();
        int count = table.getLast().size();
        int[] filled = IntStream.range(0, count)
                .filter(c -> table.stream()
                        .anyMatch(cells -> c < cells.size() && !cells.get(c).isEmpty()))
                .toArray();
        if (!header.isEmpty()) {
            if (separator != 0 && weight >= 0 && Arrays.binarySearch(filled, weight) < 0) {
                warn.accept("the column of weights is empty in the first lines, so every edge gets the weight 1");
                weight = -1;
            }
        } else if (rows.size() > 1
                && filled.length > 1
                && filled.length <= 3
                && filled[filled.length - 1] >= filled.length) {
            separator = mark;
            from = filled[0];
            to = filled[1];
            weight = filled.length > 2 ? filled[2] : -1;
        }
    }

    private boolean isTitle(List<Lines.Row> sample, int k) {
        List<String> words = cells(sample.get(k));
        if (numeric) {
            return words.isEmpty() || Double.isNaN(new DecimalStyle(false).parse(words.getFirst(), 0));
        }
        boolean alone = sample.stream()
                .skip(k + 1L)
                .flatMap(row -> row.tokens().stream())
                .noneMatch(words::contains);
        boolean weighted = cells(sample.getLast()).size() > 2;
        boolean unparted = ";\t,"
                .chars()
                .anyMatch(mark -> sample.get(k).text().indexOf(mark) < 0
                        && sample.stream()
                                .skip(k + 1L)
                                .allMatch(row -> row.text().indexOf(mark) >= 0));
        return words.size() < 2
                || unparted
                || (words.size() > 2
                        && Double.isNaN(new DecimalStyle(false).parse(words.get(2), 0))
                        && (alone || weighted))
                || (alone && GENERIC.matcher(words.getFirst()).matches());
    }

    private static boolean countsRows(List<Lines.Row> rows) {
        double first = Numbers.parse(rows.getFirst().tokens().getFirst());
        return IntStream.range(0, rows.size())
                .allMatch(k -> Numbers.parse(rows.get(k).tokens().getFirst()) == first + k);
    }

    private void shift() {
        from++;
        to++;
        weight += weight < 0 ? 0 : 1;
    }

    /** A header names the ends, or begins with the nameless column in which pandas and R number the rows. */
    private boolean readHeader(Lines.Row row, Lines.Row last) {
        char mark = (char) ";\t,|"
                .chars()
                .filter(c -> row.text().indexOf(c) >= 0 && last.text().indexOf(c) >= 0)
                .findFirst()
                .orElse(0);
        List<String> names = (mark == 0 ? row.tokens() : split(row.text(), mark))
                .stream().map(name -> name.toLowerCase(Locale.ROOT)).toList();
        int source = find(names, "(from|source|src|tail).*");
        int target = find(names, "(to|target|dst|dest|head)([_ ].*|node.*|id|bus|ination)?");
        boolean indexed = names.size() > 2
                && names.getFirst().matches("|unnamed: 0|index")
                && !names.get(1).isEmpty()
                && mark != 0
                && (mark != '\t' || !last.text().startsWith("\t"))
                && !split(last.text(), mark).getFirst().isEmpty();
        if ((source < 0 || target < 0) && !indexed) {
            return false;
        }
        header = names;
        int weights = find(names, "weight.*|w|value|strength");
        separator = mark == '\t'
                        && last.text().contains("\t\t")
                        && !row.text().contains("\t\t")
                        && split(last.text(), mark).size() != names.size()
                ? 0
                : mark;
        if (source < 0 || target < 0) {
            shift();
            weight = weights >= 0 ? weights : names.size() == 4 ? 3 : -1;
            return true;
        }
        from = source;
        to = target;
        weight = weights;
        if (row.text().startsWith("\"")
                && (mark == 0 ? last.tokens() : split(last.text(), mark)).size() == names.size() + 1
                && last.text().startsWith("\"")) {
            shift();
            headerShift = 1;
        }
        width = Math.max(width, weight + 1);
        return true;
    }

    private static int find(List<String> names, String pattern) {
        return IntStream.range(0, names.size())
                .filter(k -> names.get(k).matches(pattern))
                .findFirst()
                .orElse(-1);
    }

    /** Keeps the empty cells. */
    private static List<String> split(String text, char mark) {
        List<String> cells = new ArrayList<>();
        boolean quoted = false;
        for (int at = 0, start = 0; at <= text.length(); at++) {
            quoted ^= at < text.length() && text.charAt(at) == '"';
            if (at == text.length() || (text.charAt(at) == mark && !quoted)) {
                cells.add(Numbers.trim(text.substring(start, at).replace("\"", "")));
                start = at + 1;
            }
        }
        return cells;
    }

    private List<String> cells(Lines.Row row) {
        if (separator != 0) {
            return split(row.text(), separator);
        }
        // Names may hold blanks where commas, semicolons or tabs part them.
        int mark = Character.isDigit(row.text().charAt(0)) || row.text().indexOf('{') >= 0
                ? 0
                : ";\t,"
                        .chars()
                        .filter(c -> row.text().indexOf(c) >= 0)
                        .findFirst()
                        .orElse(0);
        List<String> named = mark == 0
                ? List.of()
                : split(row.text(), (char) mark).stream()
                        .filter(cell -> !cell.isEmpty())
                        .toList();
        return named.size() > 1 && Double.isNaN(Numbers.parse(row.tokens().getFirst()))
                ? named
                : row.text().indexOf('{') < 0
                        ? row.tokens()
                        : row.tokens().stream()
                                .takeWhile(token -> !token.startsWith("{"))
                                .toList();
    }

    boolean has(String column) {
        return header.contains(column.toLowerCase(Locale.ROOT));
    }

    String cell(Lines.Row row, String column) {
        int at = header.indexOf(column.toLowerCase(Locale.ROOT)) + headerShift;
        return at < cells(row).size() ? cells(row).get(at) : "";
    }

    /** One edge, with its weight still as text; that is empty if there is none. */
    record Edge(String from, String to, String weight) {}

    Edge edge(Lines.Row row) {
        List<String> cells = cells(row);
        if (cells.size() <= Math.max(from, to)) {
            throw row.error("an edge needs two node ids, but found " + Text.quote(row.text()));
        }
        boolean headed = separator != 0 || from > 0 || weight != 2;
        if (cells.get(from).isEmpty()
                || cells.get(to).isEmpty()
                || (headed
                        ? weight >= cells.size()
                                || (weight >= 0 && cells.get(weight).isEmpty())
                        : (row.text().indexOf(',') >= 0 || row.text().indexOf(';') >= 0)
                                && EMPTY_CELL.matcher(row.text()).find())) {
            throw row.error("a cell is empty");
        }
        width = Math.max(width, width == 0 || headed ? cells.size() : 0);
        if (cells.size() > 3 && width <= 3) {
            throw row.error("has " + cells.size() + " values, where the first edge has " + width
                    + "; an edge is 'from to' or 'from to weight'");
        }
        if (row.text().indexOf('{') >= 0) {
            Matcher attribute = WEIGHT.matcher(row.text());
            return new Edge(
                    cells.get(from),
                    cells.get(to),
                    attribute.find() ? attribute.group(1).strip() : "");
        }
        return new Edge(cells.get(from), cells.get(to), weight >= 0 && weight < cells.size() ? cells.get(weight) : "");
    }
}
