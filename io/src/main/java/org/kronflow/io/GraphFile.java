package org.kronflow.io;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.graph.Graph;
import org.kronflow.graph.Rows;
import org.kronflow.graph.Weights;
import org.kronflow.io.graph.EdgeList;
import org.kronflow.io.graph.MatrixMarket;
import org.kronflow.io.graph.Metis;
import org.kronflow.io.npy.GraphArrays;
import org.kronflow.io.npy.Npy;
import org.kronflow.io.text.Lines;
import org.kronflow.io.text.TextFile;

/** Reads a graph from an edge list, a Matrix Market file or a METIS file. */
public final class GraphFile {
    private static final List<String> FORMATS = List.of("edges", "counted", "mtx", "metis");
    private static final Pattern BANNER = Pattern.compile("(?im)^[\\h\"]*+%++\\s*+MatrixMarket\\b(.*)$");

    /** A graph, and what its file calls the nodes; no names if it numbers them from 0 or 1. */
    public record Named(Graph graph, List<String> names) {}

    private GraphFile() {}

    public static Graph read(Path file, boolean directed, @Nullable String format, Consumer<String> warn) {
        return readNamed(file, directed, format, warn).graph();
    }

    /** With no format given, the banner, the extension or the content decides. */
    public static Named readNamed(Path file, boolean directed, @Nullable String format, Consumer<String> warnings) {
        return readNamed(file, directed, format, Set.of(), warnings);
    }

    /** The edges get these further columns of an edge list as their parameters, where it has them. */
    public static Named readNamed(
            Path file, boolean directed, @Nullable String format, Set<String> columns, Consumer<String> warnings) {
        String name = file.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        Consumer<String> warn = warning -> warnings.accept(file + ": " + warning);
        if (Npy.isOne(file)) {
            return new Named(GraphArrays.read(file, directed, format, warn), List.of());
        }
        return TextFile.read(file, reader -> {
            Matcher banner = BANNER.matcher(TextFile.peek(reader));
            boolean hasBanner = banner.find();
            String chosen = format != null
                    ? format.toLowerCase(Locale.ROOT)
                    : hasBanner || name.endsWith(".mtx")
                            ? "mtx"
                            : name.matches("(?s).*\\.(m?graph|metis|chaco)") ? "metis" : "";
            return switch (chosen) {
                case "" -> {
                    Graph metis = asMetis(file, directed);
                    if (metis != null) {
                        warn.accept("read as a METIS file; if it is a list of edges, give the format 'edges'");
                    }
                    yield metis != null
                            ? new Named(metis, List.of())
                            : EdgeList.read(new Lines(reader, "#%"), directed, EdgeList.Opening.UNKNOWN, columns, warn);
                }
                case "edges", "counted" ->
                    EdgeList.read(
                            new Lines(reader, "#%"),
                            directed,
                            chosen.equals("edges") ? EdgeList.Opening.EDGE : EdgeList.Opening.COUNTS,
                            columns,
                            warn);
                case "metis" -> new Named(Metis.read(new Lines(reader, "%#"), directed, false, warn), List.of());
                case "mtx" ->
                    new Named(
                            MatrixMarket.read(
                                    new Lines(reader, "%#"),
                                    hasBanner ? banner.group(1) : "",
                                    directed,
                                    warn,
                                    (_, _) -> {}),
                            List.of());
                default -> throw new InputException(Text.unknown("graph format", chosen, FORMATS));
            };
        });
    }

    /** Each node's part, one to a line, as gpmetis writes them. */
    public static int[] partition(Path file) {
        return TextFile.read(file, reader -> {
            IntArrayList parts = new IntArrayList();
            for (Lines lines = new Lines(reader, "%#"); lines.next(); ) {
                if (lines.count() > 1) {
                    throw lines.error("expected one part's number on each line");
                }
                if (lines.count() == 1) {
                    parts.addInt(lines.within(lines.token(0), "a part", 0, Graph.MAX_NODES));
                }
            }
            return parts.toIntArray();
        });
    }

    /** A mixing matrix from a Matrix Market file. Each row must add up to 1. */
    public static Weights weights(Path file) {
        return TextFile.read(file, reader -> {
            Matcher banner = BANNER.matcher(TextFile.peek(reader));
            Map<Integer, Double> diagonal = new HashMap<>();
            Graph matrix = MatrixMarket.read(
                    new Lines(reader, "%#"), banner.find() ? banner.group(1) : "", true, _ -> {}, diagonal::put);
            Rows rows = matrix.rows();
            for (int row = 0; row < matrix.nodes(); row++) {
                double own = diagonal.getOrDefault(row, 0.0);
                double sum = own
                        + IntStream.range(rows.start(row), rows.start(row + 1))
                                .mapToDouble(rows::weight)
                                .sum();
                if (own < 0 || Math.abs(sum - 1) > 1e-5) {
                    throw new InputException("row " + (row + 1) + " (agent " + row + ") "
                            + (own < 0 ? "has a negative entry" : "adds up to " + Text.number(sum) + ", not 1")
                            + ", so the matrix is not stochastic");
                }
            }
            return Weights.of(matrix);
        });
    }

    /** Null unless the file is exactly that. A pipe cannot be read twice. */
    private static @Nullable Graph asMetis(Path file, boolean directed) {
        try {
            return Files.isRegularFile(file)
                    ? TextFile.read(file, reader -> Metis.read(new Lines(reader, "%#"), directed, true, _ -> {}))
                    : null;
        } catch (InputException _) {
            return null;
        }
    }
}
