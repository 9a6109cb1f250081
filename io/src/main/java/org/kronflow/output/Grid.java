package org.kronflow.output;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.Text;
import org.kronflow.io.Numbers;

/** A table of text and numbers, for a terminal, a spreadsheet or a paper. */
public record Grid(List<String> header, List<List<Object>> rows) {
    /** A median, with the least and the greatest of the values behind it. */
    public record Spread(double median, double least, double most) {
        public static Spread of(double[] values) {
            double[] sorted = Arrays.stream(values).sorted().toArray();
            return new Spread(
                    (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2,
                    sorted[0],
                    sorted[sorted.length - 1]);
        }
    }

    public static String cell(Object value) {
        return switch (value) {
            case Double number ->
                Double.isNaN(number)
                        ? "-"
                        : Text.number(number, number == Math.rint(number) && Math.abs(number) < 1e9 ? 9 : 3);
            case Spread spread ->
                cell(spread.median)
                        + (Double.compare(spread.least, spread.most) == 0
                                ? ""
                                : " [" + cell(spread.least) + ", " + cell(spread.most) + "]");
            default -> value.toString();
        };
    }

    private List<List<String>> cells() {
        return Stream.concat(
                        Stream.of(header),
                        rows.stream().map(row -> row.stream().map(Grid::cell).toList()))
                .toList();
    }

    public String text() {
        List<List<String>> cells = cells();
        int[] widths = IntStream.range(0, header.size())
                .map(c -> cells.stream()
                        .mapToInt(row -> row.get(c).length())
                        .max()
                        .orElse(0))
                .toArray();
        return cells.stream()
                .map(row -> IntStream.range(0, widths.length)
                                .mapToObj(c -> row.get(c)
                                        + " ".repeat(widths[c] - row.get(c).length()))
                                .collect(Collectors.joining("  "))
                                .stripTrailing()
                        + "\n")
                .collect(Collectors.joining());
    }

    /** Columns that are empty throughout are left out. */
    public String latex() {
        List<List<String>> cells = cells();
        int[] shown = IntStream.range(0, header.size())
                .filter(c -> rows.isEmpty()
                        || cells.stream().skip(1).anyMatch(row -> !row.get(c).matches("-?")))
                .toArray();
        List<String> lines = cells.stream()
                .map(row -> Arrays.stream(shown)
                                .mapToObj(c -> escapeLatex(row.get(c)))
                                .collect(Collectors.joining(" & "))
                                // The line break before would take these for its own argument.
                                .replaceFirst("^\\s*([\\[*])", "{$1}")
                        + " \\\\\n")
                .toList();
        String alignment = Arrays.stream(shown).mapToObj(c -> c < 2 ? "l" : "r").collect(Collectors.joining());
        return "\\begin{tabular}{" + alignment + "}\n\\hline\n" + lines.getFirst() + "\\hline\n"
                + String.join("", lines.subList(1, lines.size())) + "\\hline\n\\end{tabular}\n";
    }

    private static String escapeLatex(String text) {
        return text.chars()
                .mapToObj(c -> switch (c) {
                    case '&', '%', '$', '#', '_', '{', '}' -> "\\" + (char) c;
                    case '\\' -> "\\textbackslash{}";
                    case '<' -> "\\textless{}";
                    case '>' -> "\\textgreater{}";
                    case '|' -> "\\textbar{}";
                    case '~' -> "\\textasciitilde{}";
                    case '^' -> "\\textasciicircum{}";
                    default -> Character.toString(c);
                })
                .collect(Collectors.joining());
    }

    /** Numbers keep all their digits, and a spread takes three columns. */
    public void csv(OutputStream out) throws IOException {
        out.write(csvLine(IntStream.range(0, header.size())
                .boxed()
                .flatMap(c -> !rows.isEmpty() && rows.getFirst().get(c) instanceof Spread
                        ? Stream.of("", "_min", "_max").map(suffix -> header.get(c) + suffix)
                        : Stream.of(header.get(c)))
                .toList()));
        for (List<Object> row : rows) {
            out.write(csvLine(row.stream()
                    .flatMap(value -> value instanceof Spread spread
                            ? Stream.<Object>of(spread.median, spread.least, spread.most)
                            : Stream.of(value))
                    .toList()));
        }
    }

    public static byte[] csvLine(List<?> cells) throws IOException {
        StringWriter text = new StringWriter();
        try (CsvWriter csv = CsvWriter.builder()
                .bufferSize(0)
                .lineDelimiter(LineDelimiter.LF)
                .build(text)) {
            csv.writeRecord(
                    cells.stream().map(cell -> exact(requireNonNull(cell))).toList());
        }
        return text.toString().getBytes(UTF_8);
    }

    /** The listed columns, in that order. */
    public Grid select(List<String> names) {
        return new Grid(
                names,
                rows.stream()
                        .map(row -> names.stream()
                                .map(name -> row.get(header.indexOf(name)))
                                .toList())
                        .toList());
    }

    /** Text that a spreadsheet would run as a formula gets a quote in front. */
    private static String exact(Object value) {
        if (value instanceof Double number) {
            return Double.isNaN(number)
                    ? ""
                    : number == Math.rint(number) && Math.abs(number) < 1e15
                            ? Long.toString(number.longValue())
                            : number.toString();
        }
        String text = value.toString();
        return !text.isEmpty() && "=+-@\t\r".indexOf(text.charAt(0)) >= 0 && Double.isNaN(Numbers.parse(text))
                ? "'" + text
                : text;
    }
}
