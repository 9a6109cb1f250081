package org.kronflow.io.npy;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.Text;

/** A SciPy sparse matrix as {@code save_npz} writes it, in compressed rows whatever its format. Entries given twice add up. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record SparseArray(int rows, int columns, int[] starts, int[] indices, double[] values) {
    /** The members that make it up. */
    public static final Set<String> PARTS =
            Set.of("format", "shape", "data", "indices", "indptr", "row", "col", "coords", "offsets", "_is_array");

    /** Nothing if the members are no sparse matrix. */
    public static Optional<SparseArray> of(Path file, Map<String, Member> members) {
        if (!members.containsKey("shape")
                || !members.containsKey("data")
                || Stream.of("indptr", "row", "coords", "format").noneMatch(members::containsKey)) {
            return Optional.empty();
        }
        Function<String, int[]> whole = name -> Arrays.stream(Optional.ofNullable(members.get(name))
                        .orElseThrow(() -> new InputException(file + ": the sparse matrix lacks its array " + name))
                        .values())
                .mapToInt(value -> (int) value)
                .toArray();
        int[] shape = whole.apply("shape");
        if (shape.length != 2 || shape[0] < 0 || shape[1] < 0) {
            throw new InputException(file + ": a sparse matrix must have two axes");
        }
        double[] data = requireNonNull(members.get("data")).values();
        Member named = members.get("format");
        String format = named != null
                ? String.join("", named.texts())
                : !members.containsKey("indptr") ? "coo" : whole.apply("indptr").length == shape[0] + 1 ? "csr" : "csc";
        int[] coordinates = format.equals("coo") && members.containsKey("coords") ? whole.apply("coords") : null;
        int[][] places = switch (format) {
            case "csr" -> new int[][] {expanded(file, whole.apply("indptr"), data.length), whole.apply("indices")};
            case "csc" -> new int[][] {whole.apply("indices"), expanded(file, whole.apply("indptr"), data.length)};
            case "coo" ->
                coordinates == null
                        ? new int[][] {whole.apply("row"), whole.apply("col")}
                        : new int[][] {
                            Arrays.copyOf(coordinates, coordinates.length / 2),
                            Arrays.copyOfRange(coordinates, coordinates.length / 2, coordinates.length)
                        };
            default ->
                throw new InputException(file + ": the sparse format " + Text.quote(format)
                        + " is not read; save the matrix as csr, csc or coo");
        };
        for (int axis = 0; axis < 2; axis++) {
            int length = shape[axis];
            if (places[axis].length != data.length
                    || Arrays.stream(places[axis]).anyMatch(index -> index < 0 || index >= length)) {
                throw new InputException(file + ": the sparse matrix's indices do not fit its data and its shape");
            }
        }
        Heap.require(4.0 * shape[0], "the sparse matrix");
        return Optional.of(compressed(shape[0], shape[1], places[0], places[1], data));
    }

    private static int[] expanded(Path file, int[] starts, int entries) {
        int[] lines = new int[entries];
        if (starts.length == 0
                || starts[0] != 0
                || starts[starts.length - 1] != entries
                || IntStream.range(1, starts.length).anyMatch(k -> starts[k] < starts[k - 1])) {
            throw new InputException(file + ": the sparse matrix's indptr does not fit its data");
        }
        IntStream.range(1, starts.length).forEach(k -> Arrays.fill(lines, starts[k - 1], starts[k], k - 1));
        return lines;
    }

    private static SparseArray compressed(int rows, int columns, int[] rowOf, int[] columnOf, double[] data) {
        int[] ends = new int[rows + 1];
        Arrays.stream(rowOf).forEach(row -> ends[row + 1]++);
        Arrays.parallelPrefix(ends, Integer::sum);
        long[] keys = new long[data.length];
        for (int k = 0; k < data.length; k++) {
            keys[ends[rowOf[k]]++] = ((long) columnOf[k] << 32) | k;
        }
        int[] starts = new int[rows + 1];
        int[] indices = new int[data.length];
        double[] values = new double[data.length];
        int kept = 0;
        for (int row = 0, from = 0; row < rows; from = ends[row++]) {
            Arrays.sort(keys, from, ends[row]);
            for (int p = from; p < ends[row]; p++) {
                kept += p > from && keys[p] >> 32 == keys[p - 1] >> 32 ? 0 : 1;
                indices[kept - 1] = (int) (keys[p] >> 32);
                values[kept - 1] += data[(int) keys[p]];
            }
            starts[row + 1] = kept;
        }
        return new SparseArray(rows, columns, starts, Arrays.copyOf(indices, kept), Arrays.copyOf(values, kept));
    }
}
