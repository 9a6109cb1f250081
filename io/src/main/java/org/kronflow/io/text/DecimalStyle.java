package org.kronflow.io.text;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;
import org.kronflow.io.Numbers;

/** Reads one file's numbers, with a decimal point or a decimal comma, and refuses a file that leaves it open which. */
public final class DecimalStyle {
    private static final Pattern COMMA_GROUPS = Pattern.compile("[-+]?[1-9]\\d{0,2}(,\\d{3})+(\\.\\d*)?");
    private static final Pattern POINT_GROUPS = Pattern.compile("[-+]?[1-9]\\d{0,2}(\\.\\d{3})+(,\\d*)?");
    private static final Pattern SPACE_GROUPS = Pattern.compile("[-+]?[1-9]\\d{0,2}([ '\u2019]\\d{3})+([.,]\\d*)?");

    private final boolean semicolons;
    private @Nullable String point;
    private @Nullable String comma;
    private @Nullable String doubtfulPoint;
    private @Nullable String doubtfulComma;

    /** Semicolons between cells are a sign of decimal commas. */
    public DecimalStyle(boolean semicolons) {
        this.semicolons = semicolons;
    }

    /** NaN if the text is not a number. */
    public double parse(String text, long line) {
        double value = Numbers.parse(text);
        if (!Double.isNaN(value)) {
            if (point == null && text.indexOf('.') >= 0) {
                if (!POINT_GROUPS.matcher(Numbers.trim(text)).matches()) {
                    point = place(text, line);
                } else if (doubtfulPoint == null) {
                    doubtfulPoint = place(text, line);
                }
            }
            return value;
        }
        String cell = Numbers.trim(text).replace('\u2212', '-');
        if (SPACE_GROUPS.matcher(cell).matches()) {
            return parse(cell.replaceAll("[ '\u2019]", ""), line);
        }
        boolean oneComma = cell.indexOf('.') < 0 && cell.indexOf(',') == cell.lastIndexOf(',');
        boolean grouped = COMMA_GROUPS.matcher(cell).matches();
        if (grouped && !oneComma) {
            return parse(cell.replace(",", ""), line);
        }
        value = Numbers.parse((POINT_GROUPS.matcher(cell).matches() ? cell.replace(".", "") : cell).replace(',', '.'));
        if (Double.isNaN(value)) {
            return value;
        }
        if (!grouped && comma == null) {
            comma = place(text, line);
        } else if (grouped && doubtfulComma == null) {
            doubtfulComma = place(text, line);
        }
        return value;
    }

    /** Whether a point has been seen that can only mark decimals. */
    public boolean hasPoints() {
        return point != null;
    }

    private static String place(String text, long line) {
        return "line " + line + ": " + Text.quote(text);
    }

    /** Call when every cell has been read. */
    public void finish() {
        String fix = "; write all numbers with one decimal mark and no thousands separator";
        if (point != null && comma != null) {
            throw new InputException(comma + " has a decimal comma, but " + point + " has a decimal point" + fix);
        }
        if (doubtfulComma != null && (point != null || (comma == null && (!semicolons || doubtfulPoint != null)))) {
            throw new InputException(doubtfulComma + " is ambiguous: the comma may mark decimals or thousands" + fix);
        }
        if (doubtfulPoint != null && (comma != null || (semicolons && point == null))) {
            throw new InputException(doubtfulPoint + " is ambiguous: the point may mark decimals or thousands" + fix
                    + ", and separate cells with commas");
        }
    }
}
