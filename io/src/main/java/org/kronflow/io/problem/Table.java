package org.kronflow.io.problem;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.csv.Csv;
import org.kronflow.io.npy.Member;
import org.kronflow.io.npy.Npy;
import org.kronflow.io.text.Doubles;
import org.kronflow.io.text.TextFile;
import org.kronflow.problem.Value;

/** A CSV file with one agent per row. Only the columns that formulas use are read, so others may hold anything. */
record Table(int rows, Map<String, Value> columns) {
    /** Given places, keeps only the rows that have one, and counts all. Names that are taken mean something else. */
    static Table read(
            Path file, Set<String> used, Set<String> taken, @Nullable IntUnaryOperator kept, Consumer<String> warn) {
        Set<String> wanted = new TreeSet<>(used);
        wanted.removeAll(taken);
        if (Npy.isOne(file)) {
            return ofArrays(file, wanted);
        }
        return TextFile.read(file, reader -> {
            Csv csv = new Csv(reader, true, warning -> warn.accept(file + ": " + warning));
            for (String name : taken) {
                if (csv.header().contains(name)) {
                    warn.accept(file + ": the column " + Text.quote(name)
                            + " is not used, because that name already means something else");
                }
            }
            List<String> names = wanted.stream()
                    .filter(name -> find(csv.header(), name, wanted) >= 0)
                    .toList();
            int[] places = names.stream()
                    .mapToInt(name -> find(csv.header(), name, wanted))
                    .toArray();
            Doubles[] values =
                    Stream.generate(Doubles::new).limit(places.length).toArray(Doubles[]::new);
            int rows = 0;
            int firstPlace = -1;
            for (; csv.next(); rows++) {
                int place = kept == null ? rows : kept.applyAsInt(rows);
                firstPlace = firstPlace < 0 ? place : firstPlace;
                for (int k = 0; k < places.length; k++) {
                    // Every rank reads every cell, so that all settle on the same decimal mark.
                    double value = csv.number(places[k]);
                    if (place >= 0) {
                        values[k].add(value);
                    }
                }
            }
            if (rows == 0) {
                throw new InputException("has a header but no rows");
            }
            Map<String, Value> columns = new TreeMap<>();
            int shift = Math.max(0, firstPlace);
            for (int k = 0; k < places.length; k++) {
                columns.put(
                        names.get(k),
                        kept == null
                                ? Value.window(values[k].toArray(), 0)
                                : Value.scattered(values[k].toArray(), row -> kept.applyAsInt(row) - shift));
                values[k] = new Doubles();
            }
            // The parser reports a name that is missing, and needs the unused columns' names to suggest the nearest.
            boolean missing = wanted.stream()
                    .anyMatch(
                            name -> !columns.containsKey(name) && !name.equals("pi") && !name.equalsIgnoreCase("inf"));
            if (missing) {
                csv.header().stream()
                        .filter(name -> !taken.contains(name))
                        .forEach(name -> columns.putIfAbsent(name, Value.of(0)));
            }
            return new Table(rows, columns);
        });
    }

    /** Each array is a column, whose first axis runs over the agents. Those that no formula names are not read. */
    private static Table ofArrays(Path file, Set<String> wanted) {
        Map<String, Member> members = Npy.open(file);
        List<Member> used = members.keySet().stream()
                .filter(wanted::contains)
                .map(members::get)
                .toList();
        int rows = (used.isEmpty() ? members.values() : used)
                .stream().mapToInt(Member::rows).max().orElse(0);
        Map<String, Value> columns = new TreeMap<>();
        members.forEach((name, member) -> {
            if (!wanted.contains(name)) {
                return;
            }
            double[] values = member.values();
            if (member.rows() != rows || values.length == 0 || member.shape().size() > 3 || hasNaN(values)) {
                throw new InputException(file + ": the array " + Text.quote(name)
                        + " must have a number, a vector or a matrix for each of " + rows + " agents, and no NaN");
            }
            columns.put(
                    name,
                    member.shape().size() == 3
                            ? Value.perAgentMatrices(
                                    values,
                                    member.shape().get(1),
                                    member.shape().get(2))
                            : values.length == rows
                                    ? Value.window(values, 0)
                                    : Value.perAgentVectors(values, values.length / rows));
        });
        return new Table(rows, columns);
    }

    private static boolean hasNaN(double[] values) {
        for (double value : values) {
            if (Double.isNaN(value)) {
                return true;
            }
        }
        return false;
    }

    /** The column of that name, or else the only one that differs from it in letter case alone. */
    private static int find(List<String> header, String name, Set<String> wanted) {
        boolean exact = header.contains(name);
        int[] places = IntStream.range(0, header.size())
                .filter(k -> exact
                        ? header.get(k).equals(name)
                        : header.get(k).equalsIgnoreCase(name) && !wanted.contains(header.get(k)))
                .toArray();
        if (places.length > 1) {
            throw new InputException(
                    "columns " + (places[0] + 1) + " and " + (places[1] + 1) + " are both named " + Text.quote(name));
        }
        return places.length == 0 ? -1 : places[0];
    }
}
