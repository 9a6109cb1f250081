package org.kronflow.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.stream.Collectors;
import org.kronflow.AtomicFile;
import org.kronflow.output.Grid;

/** A table of measurements, which replaces the one between its marks in a page of the manual. */
final class Markdown {
    private final StringBuilder text = new StringBuilder();

    Markdown table(String... header) {
        text.append(text.isEmpty() ? "" : "\n");
        return row((Object[]) header)
                .row(Collections.nCopies(header.length, "---").toArray());
    }

    Markdown row(Object... cells) {
        String line = Arrays.stream(cells).map(Grid::cell).collect(Collectors.joining(" | ", "| ", " |\n"));
        System.out.print(line);
        text.append(line);
        return this;
    }

    /** A ratio that should be at least the target. */
    static String atLeast(double ratio, double target) {
        return judged(ratio, ratio >= target, target);
    }

    static String atMost(double ratio, double target) {
        return judged(ratio, ratio <= target, target);
    }

    private static String judged(double value, boolean met, double target) {
        if (!met && !Double.isNaN(target + value)) {
            System.out.println("in the next row, " + Grid.cell(value) + " misses its target of " + Grid.cell(target));
        }
        return Grid.cell(value);
    }

    void publish(Path page, String section) throws IOException {
        String mark = "<!-- " + section + " -->\n";
        String old = Files.readString(page);
        int from = old.indexOf(mark);
        if (from < 0) {
            // The manual shows only some sections; the rest are just printed.
            return;
        }
        String updated = old.substring(0, from) + mark + text + old.substring(old.indexOf("<!-- end -->", from));
        AtomicFile.write(page, out -> out.write(updated.getBytes(UTF_8)));
    }
}
