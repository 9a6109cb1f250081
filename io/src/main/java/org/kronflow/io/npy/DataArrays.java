package org.kronflow.io.npy;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.Numbers;
import org.kronflow.io.csv.Labels;
import org.kronflow.problem.Dataset;

/** Labelled rows from a NumPy file: a matrix, dense or sparse, and its labels in an array of their own or in a column. */
public final class DataArrays {
    private static final List<String> LABELS = List.of("b", "y", "label", "labels", "target", "Y");
    private static final List<String> FEATURES = List.of("A", "X", "x", "features", "data");

    private DataArrays() {}

    public static Dataset read(Path file, @Nullable String label, Consumer<String> warn) {
        Map<String, Member> members = Npy.open(file);
        boolean numbered = label != null && !members.containsKey(label) && label.matches("last|\\d{1,9}");
        if (label != null && !numbered && !members.containsKey(label)) {
            throw new InputException(file + ": " + Text.unknown("label", label, members.keySet()));
        }
        SparseArray sparse = SparseArray.of(file, members).orElse(null);
        members.keySet().removeIf(name -> sparse != null && SparseArray.PARTS.contains(name));
        Member given = numbered
                ? null
                : (label != null ? Stream.of(label) : LABELS.stream())
                        .filter(members::containsKey)
                        .findFirst()
                        .map(members::remove)
                        .orElse(null);
        Member matrix = sparse != null ? null : features(file, members);
        int rows = sparse != null ? sparse.rows() : requireNonNull(matrix).rows();
        if (given == null && !numbered) {
            List<Member> lists = members.values().stream()
                    .filter(member -> !member.equals(matrix) && member.rows() == rows && member.columns() == 1)
                    .toList();
            if (lists.size() > 1) {
                throw new InputException(file + ": several arrays could be the labels; name one with 'label'");
            }
            given = lists.isEmpty() ? null : lists.getFirst();
        }
        if (rows == 0 || (given == null ? sparse != null : given.rows() * given.columns() != rows)) {
            throw new InputException(
                    file
                            + ": expected one matrix, with a label for each row in an array named b or y, or in the column that 'label' numbers");
        }
        Labels labels = new Labels();
        if (given != null && given.isText()) {
            given.texts().forEach(text -> labels.add(text, labels.size() + 1L, () -> Numbers.parse(text)));
        } else if (given != null) {
            Arrays.stream(given.values()).forEach(value -> labels.add("", 0, () -> value));
        }
        if (sparse != null) {
            return new Dataset(
                    sparse.starts(), sparse.indices(), sparse.values(), labels.toArray(warn), sparse.columns());
        }
        int width = requireNonNull(matrix).columns();
        double[] values = matrix.values();
        if (given != null) {
            return Dataset.dense(values, labels.toArray(warn), width);
        }
        int column = label == null ? 0 : label.equals("last") ? width - 1 : Integer.parseInt(label);
        if (column >= width || column < 0) {
            throw new InputException(file + ": 'label' is " + label + ", but the columns are 0 to " + (width - 1));
        }
        IntStream.range(0, rows).forEach(row -> labels.add("", 0, () -> values[row * width + column]));
        return Dataset.dense(
                IntStream.range(0, values.length)
                        .filter(k -> k % width != column)
                        .mapToDouble(k -> values[k])
                        .toArray(),
                labels.toArray(warn),
                width - 1);
    }

    /** The array with a usual name, or else the only one that can be meant. */
    private static Member features(Path file, Map<String, Member> members) {
        List<Member> numeric = members.values().stream()
                .filter(member -> member.isNumeric() && !member.shape().isEmpty())
                .toList();
        List<Member> matrices = numeric.size() == 1
                ? numeric
                : numeric.stream().filter(member -> member.columns() > 1).toList();
        return FEATURES.stream()
                .map(members::get)
                .filter(Objects::nonNull)
                .findFirst()
                .or(() -> matrices.size() == 1
                        ? Optional.of(matrices.getFirst())
                        : members.size() == 1 ? members.values().stream().findFirst() : Optional.empty())
                .orElseThrow(() -> new InputException(file
                        + ": expected one matrix of features, or one named A or X, but found " + members.keySet()));
    }
}
