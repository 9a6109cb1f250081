package org.kronflow.io.csv;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.Numbers;
import org.kronflow.io.text.DecimalStyle;
import org.kronflow.io.text.Doubles;

/** The labels of a data set: numbers, or words that are numbered in their alphabetical order. Two classes become -1 and +1. */
public final class Labels {
    private final Doubles values = new Doubles();
    private final Map<String, Integer> words = new HashMap<>();
    private boolean numbers;

    static boolean isWord(String cell) {
        return cell.chars().anyMatch(Character::isLetter)
                && Double.isNaN(new DecimalStyle(false).parse(cell, 0))
                && !cell.matches("(?i)\\s*(nan|n/?a|null|#.*)\\s*");
    }

    public void add(String cell, long line, DoubleSupplier number) {
        boolean word = !numbers && isWord(cell);
        if (cell.indexOf(',') >= 0 && (word || cell.indexOf(',') != cell.lastIndexOf(','))) {
            throw several(cell, line);
        }
        if (!word && !words.isEmpty()) {
            throw new InputException(
                    "line " + line + ": the label " + Text.quote(cell) + " is not a word, as those above it are");
        }
        numbers = !word;
        values.add(
                word
                        ? words.computeIfAbsent(Numbers.trim(cell).toLowerCase(Locale.ROOT), _ -> words.size())
                        : number.getAsDouble());
    }

    public static InputException several(String cell, long line) {
        return new InputException("line " + line + ": rows have several labels (" + Text.quote(cell)
                + "), and a row can have only one; if that is one number, write it with a decimal point");
    }

    public int size() {
        return values.size();
    }

    public double[] toArray(Consumer<String> warn) {
        double[] labels = values.toArray();
        double[] ranks = new double[words.size()];
        int rank = 0;
        for (int first : new TreeMap<>(words).values()) {
            ranks[first] = rank++;
        }
        Arrays.setAll(labels, row -> words.isEmpty() ? labels[row] : ranks[(int) labels[row]]);
        double[] classes = Arrays.stream(labels)
                .map(label -> label + 0.0)
                .distinct()
                .limit(3)
                .sorted()
                .toArray();
        if (classes.length == 2 && (classes[0] != -1 || classes[1] != 1)) {
            List<String> names = words.isEmpty()
                    ? Arrays.stream(classes).mapToObj(Text::number).toList()
                    : words.keySet().stream().sorted().map(Text::quote).toList();
            warn.accept("the labels have two values, so " + names.getFirst() + " becomes -1 and " + names.getLast()
                    + " becomes +1");
            Arrays.setAll(labels, row -> labels[row] == classes[0] ? -1 : 1);
        }
        return labels;
    }
}
