package org.kronflow.io;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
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
import org.kronflow.Text;
import org.kronflow.io.csv.Csv;
import org.kronflow.io.csv.Labels;
import org.kronflow.io.npy.DataArrays;
import org.kronflow.io.npy.Npy;
import org.kronflow.io.text.Doubles;
import org.kronflow.io.text.Lines;
import org.kronflow.io.text.TextFile;
import org.kronflow.problem.Dataset;

/** Labelled rows from LIBSVM, CSV or NumPy files. Two class labels become -1 and +1, in their order. */
public final class DataFile {
    private static final int MAX_FEATURES = 100_000_000;

    private final IntArrayList starts = new IntArrayList();
    private final IntArrayList columns = new IntArrayList();
    private final Doubles values = new Doubles();
    private final Labels labels = new Labels();
    private int width;

    private DataFile() {
        starts.addInt(0);
    }

    /** In a CSV file the labels are in the column of the given name; else in one named label, y and so on; else first. */
    public static Dataset read(Path file, @Nullable String format, @Nullable String label, Consumer<String> warnings) {
        String chosen = format != null
                ? format.toLowerCase(Locale.ROOT)
                : file.toString().matches("(?is).*\\.[ct]sv(\\.gz)?") ? "csv" : "libsvm";
        Consumer<String> warn = warning -> warnings.accept(file + ": " + warning);
        if (Npy.isOne(file)) {
            return DataArrays.read(file, label, warn);
        }
        if (!List.of("csv", "libsvm").contains(chosen)) {
            throw new InputException(Text.unknown("data format", chosen, List.of("csv", "libsvm")));
        }
        return TextFile.read(file, reader -> {
            DataFile data = new DataFile();
            if (chosen.equals("csv")) {
                data.csv(new Csv(reader, false, warn), label, warn);
            } else {
                data.libsvm(new Lines(reader, "#"));
            }
            return data.dataset(warn);
        });
    }

    private void libsvm(Lines lines) throws IOException {
        boolean fromZero = false;
        Lines.Row counts = null;
        Lines.Row commaLabel = null;
        boolean commaValues = false;
        while (lines.next()) {
            if (lines.count() == 0 || (labels.size() == 0 && lines.isTitle())) {
                continue;
            }
            if (labels.size() == 0
                    && counts == null
                    && lines.text().matches("\\s*(\\d{1,9}(\\s+\\d+){1,2}|[1-9]\\d{2,8})\\s*")) {
                counts = lines.row();
                continue;
            }
            if (lines.count() > 1
                    && lines.token(1).matches("[-+]?\\d+,?")
                    && lines.text().indexOf(':') > 0) {
                throw Labels.several(
                        lines.token(0) + " " + lines.token(1), lines.row().number());
            }
            commaLabel = commaLabel == null && lines.token(0).matches("\\d+,\\d+") ? lines.row() : commaLabel;
            commaValues |= lines.text().lastIndexOf(',') > lines.text().indexOf(':') && lines.count() > 1;
            labels.add(lines.token(0), lines.number(), () -> lines.finite(lines.token(0), "the label"));
            if (commaLabel != null && !commaValues && lines.text().indexOf('.') >= 0) {
                throw Labels.several(commaLabel.tokens().getFirst(), commaLabel.number());
            }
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
        if (commaLabel != null && !commaValues) {
            throw Labels.several(commaLabel.tokens().getFirst(), commaLabel.number());
        }
        if (counts != null && !counts.tokens().contains(Integer.toString(labels.size()))) {
            throw counts.error(Text.quote(counts.text()) + " is not a row with features, and does not count the "
                    + labels.size() + " that follow; if it is a label alone, add 1:0");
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
            label = IntStream.range(skip, csv.width())
                    .filter(k -> !csv.holdsText(k) || csv.repeats(k))
                    .findFirst()
                    .orElse(skip);
            warn.accept("no column is named label, so " + (label == skip ? "the first" : "column " + csv.name(label))
                    + " holds the labels; choose another with 'label'");
        }
        int labelColumn = label;
        Map<Boolean, List<Integer>> byText = IntStream.range(skip, csv.width())
                .filter(k -> k != labelColumn)
                .boxed()
                .collect(Collectors.partitioningBy(csv::holdsText));
        requireNonNull(byText.get(true))
                .forEach(k -> warn.accept("the column " + csv.name(k) + " holds text, and is left out"));
        List<Integer> features = requireNonNull(byText.get(false));
        while (csv.next()) {
            labels.add(csv.cell(label), csv.line(), () -> finite(csv, labelColumn));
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

    private Dataset dataset(Consumer<String> warn) {
        if (labels.size() == 0) {
            throw new InputException("holds no rows of data");
        }
        return new Dataset(starts.toIntArray(), columns.toIntArray(), values.toArray(), labels.toArray(warn), width);
    }
}
