package org.kronflow.io;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.problem.Dataset;
import org.kronflow.util.Text;

/** Labelled rows from LIBSVM or CSV files. Two class labels become -1 and +1, in their order. */
final class DataReader {
    private static final int MAX_FEATURES = 100_000_000;

    private final IntArrayList starts = new IntArrayList();
    private final IntArrayList columns = new IntArrayList();
    private final Doubles values = new Doubles();
    private final Doubles labels = new Doubles();
    private int width;

    private DataReader() {
        starts.addInt(0);
    }

    /** In a CSV file the labels are in the column of the given name; else in one named label, y and so on; else first. */
    static Dataset read(Path file, boolean csv, @Nullable String label, Consumer<String> warn) {
        return TextFile.read(file, reader -> {
            DataReader data = new DataReader();
            if (csv) {
                data.csv(new Csv(reader, false), label, warning -> warn.accept(file + ": " + warning));
            } else {
                data.libsvm(new Lines(reader, "#"));
            }
            return data.dataset();
        });
    }

    private void libsvm(Lines lines) throws IOException {
        boolean fromZero = false;
        while (lines.next()) {
            if (lines.count() == 0 || (labels.size() == 0 && lines.isTitle())) {
                continue;
            }
            labels.add(lines.finite(lines.token(0), "the label"));
            int first = columns.size();
            boolean ascending = true;
            for (int k = 1; k < lines.count(); k++) {
                String token = lines.token(k);
                int colon = token.indexOf(':');
                if (token.startsWith("qid:")) {
                    continue;
                }
                if (colon < 0) {
                    throw lines.error("expected index:value but found " + Text.quote(token));
                }
                int index = lines.within(token.substring(0, colon), "a feature's index", 0, MAX_FEATURES);
                ascending &= columns.size() == first || index > columns.getInt(columns.size() - 1);
                fromZero |= index == 0;
                add(index, lines.finite(token.substring(colon + 1), "a feature's value"));
            }
            if (!ascending && Set.copyOf(columns.subList(first, columns.size())).size() < columns.size() - first) {
                throw lines.error("a feature is given twice");
            }
            starts.addInt(columns.size());
        }
        if (fromZero) {
            return;
        }
        for (int k = 0; k < columns.size(); k++) {
            columns.setInt(k, columns.getInt(k) - 1);
        }
        width--;
    }

    private void add(int column, double value) {
        columns.addInt(column);
        values.add(value);
        width = Math.max(width, column + 1);
    }

    private void csv(Csv csv, @Nullable String name, Consumer<String> warn) {
        List<String> header =
                csv.header().stream().map(cell -> cell.toLowerCase(Locale.ROOT)).toList();
        // A first column with no name is a row index.
        int skip = !header.isEmpty() && header.getFirst().isEmpty() ? 1 : 0;
        int label = (name != null
                        ? Stream.of(name.toLowerCase(Locale.ROOT))
                        : Stream.of("label", "labels", "target", "class", "y"))
                .mapToInt(header::indexOf)
                .filter(k -> k >= 0)
                .findFirst()
                .orElse(-1);
        if (name != null && label < 0) {
            label = name.equals("last") ? csv.width() - 1 : name.matches("\\d{1,9}") ? Integer.parseInt(name) : -1;
        }
        if (name != null && (label < 0 || label >= csv.width())) {
            throw new InputException(Text.unknown("label column", name, csv.header()));
        }
        if (label < 0) {
            label = skip;
            warn.accept("no column is named label, so the first holds the labels; choose another with 'label'");
        }
        int labelColumn = label;
        Map<Boolean, List<Integer>> byText = IntStream.range(skip, csv.width())
                .filter(k -> k != labelColumn)
                .boxed()
                .collect(Collectors.partitioningBy(csv::holdsText));
        requireNonNull(byText.get(true))
                .forEach(k ->
                        warn.accept("the column " + Text.quote(csv.header().get(k)) + " holds text, and is left out"));
        List<Integer> features = requireNonNull(byText.get(false));
        while (csv.next()) {
            labels.add(finite(csv, label));
            for (int k = 0; k < features.size(); k++) {
                double value = finite(csv, features.get(k));
                if (value != 0) {
                    add(k, value);
                }
            }
            starts.addInt(columns.size());
        }
        width = features.size();
    }

    private static double finite(Csv csv, int column) {
        double value = csv.number(column);
        if (!Double.isFinite(value)) {
            throw new InputException("line " + csv.line() + ": data must be finite");
        }
        return value;
    }

    private Dataset dataset() {
        if (labels.size() == 0) {
            throw new InputException("holds no rows of data");
        }
        double[] b = labels.toArray();
        double[] classes = Arrays.stream(b)
                .map(label -> label + 0.0)
                .distinct()
                .limit(3)
                .sorted()
                .toArray();
        if (classes.length == 2) {
            Arrays.setAll(b, row -> b[row] == classes[0] ? -1 : 1);
        }
        return new Dataset(starts.toIntArray(), columns.toIntArray(), values.toArray(), b, width);
    }
}
