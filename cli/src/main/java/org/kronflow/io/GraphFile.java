package org.kronflow.io;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.graph.Graph;
import org.kronflow.util.Text;

/** Reads a graph from an edge list, a Matrix Market file or a METIS file. */
public final class GraphFile {
    private static final List<String> FORMATS = List.of("edges", "mtx", "metis");

    private GraphFile() {}

    /** With no format given, the banner or the extension decides. */
    public static Graph read(Path file, boolean directed, @Nullable String format, Consumer<String> warn) {
        String name = file.toString().toLowerCase(Locale.ROOT).replaceFirst("\\.gz$", "");
        return TextFile.read(file, reader -> {
            Matcher banner = Pattern.compile("(?im)^[\\s\"]*+%++\\s*+MatrixMarket\\b(.*)$")
                    .matcher(TextFile.peek(reader));
            boolean hasBanner = banner.find();
            String chosen = format != null
                    ? format.toLowerCase(Locale.ROOT)
                    : hasBanner || name.endsWith(".mtx")
                            ? "mtx"
                            : name.endsWith(".graph") || name.endsWith(".metis") ? "metis" : "edges";
            return switch (chosen) {
                case "edges" ->
                    EdgeList.read(new Lines(reader, "#%"), directed, warning -> warn.accept(file + ": " + warning));
                case "metis" -> Metis.read(new Lines(reader, "%#"), directed);
                case "mtx" -> MatrixMarket.read(new Lines(reader, "%#"), hasBanner ? banner.group(1) : "", directed);
                default -> throw new InputException(Text.unknown("graph format", chosen, FORMATS));
            };
        });
    }
}
