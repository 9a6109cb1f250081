package org.kronflow.io.csv;

import com.fasterxml.jackson.core.io.NumberInput;
import de.siegmar.fastcsv.reader.CsvCallbackHandler;
import de.siegmar.fastcsv.reader.RecordType;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.kronflow.Heap;

/** One row of a CSV file. Its cells stay characters until they are wanted as text, which most numbers never are. */
final class CsvRow {
    private static final double[] TENS =
            DoubleStream.iterate(1, power -> 10 * power).limit(16).toArray();

    private final long line;
    private final char[] text;
    private final int[] ends;

    private CsvRow(long line, char[] text, int[] ends) {
        this.line = line;
        this.text = text;
        this.ends = ends;
    }

    long line() {
        return line;
    }

    int count() {
        return ends.length;
    }

    private int start(int column) {
        return column == 0 ? 0 : ends[column - 1];
    }

    String cell(int column) {
        return new String(text, start(column), ends[column] - start(column));
    }

    List<String> cells() {
        return IntStream.range(0, count()).mapToObj(this::cell).toList();
    }

    /** A cell's first character, or a blank if it has none. */
    char lead(int column) {
        return start(column) < ends[column] ? text[start(column)] : ' ';
    }

    /** NaN unless the cell is digits alone, with perhaps a minus and, if that is allowed, a point. */
    double plainNumber(int column, boolean withPoint) {
        int start = start(column) + (lead(column) == '-' ? 1 : 0);
        int point = -1;
        long digits = 0;
        for (int at = start; at < ends[column]; at++) {
            if (text[at] >= '0' && text[at] <= '9') {
                digits = 10 * digits + text[at] - '0';
            } else if (text[at] == '.' && point < 0 && withPoint) {
                point = at;
            } else {
                return Double.NaN;
            }
        }
        int count = ends[column] - start - (point < 0 ? 0 : 1);
        // Both sides of this division are exact, so it rounds as a parser does.
        double size = count == 0
                ? Double.NaN
                : count < TENS.length
                        ? (double) digits / TENS[point < 0 ? 0 : ends[column] - 1 - point]
                        : NumberInput.parseDouble(text, start, ends[column] - start, true);
        return lead(column) == '-' ? -size : size;
    }

    /** Collects rows for the CSV parser. */
    static final class Handler extends CsvCallbackHandler<CsvRow> {
        private char[] text = new char[256];
        private int[] ends = new int[16];
        private int count;
        private long line;

        @Override
        protected void beginRecord(long startingLine) {
            line = startingLine;
            count = 0;
        }

        @Override
        protected void addField(char[] buffer, int offset, int length, boolean quoted) {
            int used = count == 0 ? 0 : ends[count - 1];
            text = text.length - used < length ? Arrays.copyOf(text, Heap.length(2.0 * used + length, "a row")) : text;
            ends = count == ends.length ? Arrays.copyOf(ends, 2 * count) : ends;
            System.arraycopy(buffer, offset, text, used, length);
            ends[count++] = used + length;
        }

        @Override
        protected void setComment(char[] buffer, int offset, int length) {
            addField(buffer, offset, length, false);
        }

        @Override
        protected void setEmpty() {
            addField(text, 0, 0, false);
        }

        @Override
        protected RecordType getRecordType() {
            return RecordType.DATA;
        }

        @Override
        protected int getFieldCount() {
            return count;
        }

        @Override
        protected CsvRow buildRecord() {
            return new CsvRow(line, Arrays.copyOf(text, ends[count - 1]), Arrays.copyOf(ends, count));
        }
    }
}
