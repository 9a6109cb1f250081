package org.kronflow.io.tree;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import org.kronflow.Text;
import org.kronflow.io.Numbers;
import org.kronflow.problem.Value;

/** Numbers, lists and formulas of a problem file, as the library's values. */
public final class Values {
    private Values() {}

    public static Value of(Node node, String what) {
        if (!node.isList()) {
            double number = Numbers.parse(node.text(what));
            return Double.isNaN(number) ? Value.formula(formula(node, what)) : Value.of(number);
        }
        List<Node> items = node.items(what);
        if (items.isEmpty()) {
            throw node.error(what + " is an empty list");
        }
        boolean matrix = items.getFirst().isList();
        double[][] rows = matrix
                ? items.stream()
                        .map(row -> numbers(row.items("each row of " + what), what))
                        .toArray(double[][]::new)
                : new double[][] {numbers(items, what)};
        if (Arrays.stream(rows).anyMatch(row -> Arrays.stream(row).anyMatch(Double::isNaN))) {
            return Value.formula(formula(node, what));
        }
        return node.located(() -> matrix ? Value.matrix(rows) : Value.of(rows[0]));
    }

    private static double[] numbers(List<Node> items, String what) {
        double[] numbers = new double[items.size()];
        for (int k = 0; k < numbers.length; k++) {
            numbers[k] = Numbers.parse(items.get(k).text("each element of " + what));
        }
        return numbers;
    }

    /** A list with a formula in it is one formula. */
    public static String formula(Node node, String what) {
        if (node.isList()) {
            return node.items(what).stream()
                    .map(item -> formula(item, what))
                    .collect(Collectors.joining(", ", "[", "]"));
        }
        String text = node.text(what);
        if (text.strip().matches("[-+]?\\d+,\\d+")) {
            throw node.error(what + ": write " + Text.quote(text) + " with a decimal point");
        }
        double number = Numbers.parse(text);
        return Double.isInfinite(number) ? number > 0 ? "inf" : "-inf" : text;
    }
}
