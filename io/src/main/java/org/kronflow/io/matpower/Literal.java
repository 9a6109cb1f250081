package org.kronflow.io.matpower;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.agrona.collections.IntArrayList;
import org.kronflow.InputException;
import org.kronflow.io.text.Doubles;

/** Collects what stands between square brackets. */
final class Literal {
    private final boolean pad;
    private final Doubles values = new Doubles();
    private final IntArrayList ends = new IntArrayList();
    private final IntArrayList lines = new IntArrayList();
    private final List<Matrix> blocks = new ArrayList<>();

    Literal(boolean pad) {
        this.pad = pad;
    }

    void add(double value) {
        if (blocks.isEmpty()) {
            values.add(value);
        } else {
            blocks.add(Matrix.scalar(value));
        }
    }

    void add(Matrix block) {
        if (block.rows == 1 && blocks.isEmpty()) {
            for (double value : block.values) {
                values.add(value);
            }
        } else if (block.values.length > 0) {
            blocks.add(block);
        }
    }

    void endRow(int line) {
        boolean started = values.size() > start(ends.size());
        if (started && blocks.isEmpty()) {
            ends.addInt(values.size());
            lines.addInt(line);
        }
        if (blocks.isEmpty()) {
            return;
        }
        int rows = blocks.getFirst().rows;
        if (started || blocks.stream().anyMatch(block -> block.rows != rows)) {
            throw new InputException("parts of different heights stand side by side");
        }
        for (int row = 0; row < rows; row++) {
            for (Matrix block : blocks) {
                for (int column = 0; column < block.columns; column++) {
                    values.add(block.get(row, column));
                }
            }
            ends.addInt(values.size());
            lines.addInt(line);
        }
        blocks.clear();
    }

    private int start(int row) {
        return row == 0 ? 0 : ends.getInt(row - 1);
    }

    private int length(int row) {
        return ends.getInt(row) - start(row);
    }

    Matrix matrix() {
        int rows = ends.size();
        int columns = IntStream.range(0, rows).map(this::length).max().orElse(0);
        for (int row = 1; row < rows && !pad; row++) {
            if (length(row) != length(0)) {
                throw new InputException("line " + lines.getInt(row) + ": this row has " + length(row)
                        + " values, but the one on line " + lines.getInt(0) + " has " + length(0));
            }
        }
        Matrix matrix = values.size() == rows * (long) columns
                ? new Matrix(rows, columns, values.toArray(), false)
                : Matrix.of(
                        rows,
                        columns,
                        k -> k % columns < length(k / columns)
                                ? values.get(start(k / columns) + k % columns)
                                : Double.NaN,
                        false);
        return matrix.withLines(lines.toIntArray());
    }
}
