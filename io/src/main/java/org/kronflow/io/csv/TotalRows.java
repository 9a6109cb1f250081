package org.kronflow.io.csv;

import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.kronflow.InputException;

/** Notices a row that adds up those above it, which is no agent and no sample. */
final class TotalRows {
    private static final Pattern NAMED = Pattern.compile(
            "(?i)\\W*((grand|sub)\\W?)?(totals?|totale?|totaal|totaux|sum|summe|suma|somme|gesamt\\w*|all|overall|Σ)(\\W.*)?");

    private final double[] sums;
    private int cells;
    private int matches;
    private long rows;

    TotalRows(int width) {
        sums = new double[width];
    }

    void see(int column, double value) {
        cells += value == 0 && sums[column] == 0 ? 0 : 1;
        matches += value != 0 && Math.abs(value - sums[column]) <= 1e-4 * Math.abs(value) ? 1 : 0;
        sums[column] += value;
    }

    static boolean isNamed(List<String> row) {
        return row.stream()
                .anyMatch(cell -> cell.length() < 40 && NAMED.matcher(cell).matches());
    }

    static InputException refusal(long line) {
        return new InputException(
                "line " + line
                        + ": this is a row of totals, which would count everything twice; delete it, or give it another name if it is meant as a row like the others");
    }

    /** A row without such a name may add up by chance, so it only earns a warning, and only as the last. */
    void endRow(CsvRow row, boolean last, Consumer<String> warn) {
        long line = row.line();
        if (matches > 0 && (rows > 1 || last) && isNamed(row.cells())) {
            throw refusal(line);
        }
        if (last && matches == cells && matches > 0 && rows > 1 && (matches > 1 || rows > 3)) {
            warn.accept(
                    "line " + line + ": this row is the sum of those above it; if it is a row of totals, delete it");
        }
        cells = 0;
        matches = 0;
        rows++;
    }
}
