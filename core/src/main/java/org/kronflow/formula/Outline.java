package org.kronflow.formula;

import java.util.HashSet;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;

/**
 * Formulas with a slot for each number, taken before parsing so that many that differ only in those are parsed once. Exponents
 * and indices are part of a formula's shape, and stay.
 */
public final class Outline {
    public static final char SLOT = '\u0001';

    private final StringBuilder text = new StringBuilder();
    private final DoubleStream.Builder numbers = DoubleStream.builder();
    private final Set<String> indexNames = new HashSet<>();
    private String formula = "";
    private int at;

    /** Returns the formula's outline, and adds its numbers and indices to those of earlier ones. */
    public String add(String stated) {
        formula = stated;
        text.setLength(0);
        boolean shaped = formula.contains("reshape") || formula.contains("axis");
        boolean afterValue = false;
        for (at = 0; at < formula.length(); ) {
            char c = formula.charAt(at);
            if (Character.isLetter(c) || c == '_') {
                keep(past(at, letter -> Character.isLetterOrDigit(letter) || letter == '_'));
                afterValue = true;
            } else if (c == '[' && afterValue) {
                index();
            } else if (c == '^' || formula.startsWith("**", at)) {
                afterValue = exponent();
            } else if (!shaped && number(afterValue)) {
                afterValue = true;
            } else {
                text.append(c == SLOT ? '?' : formula.charAt(at));
                at++;
                afterValue = c == ')' || c == ']' || (afterValue && Character.isWhitespace(c));
            }
        }
        return text.toString();
    }

    public double[] numbers() {
        return numbers.build().toArray();
    }

    /** The names that indices read. */
    public Set<String> indexNames() {
        return indexNames;
    }

    private int past(int from, IntPredicate test) {
        int end = from;
        while (end < formula.length() && test.test(formula.charAt(end))) {
            end++;
        }
        return end;
    }

    private void keep(int end) {
        text.append(formula, at, end);
        at = end;
    }

    private void index() {
        int end = at + 1;
        for (int depth = 1; end < formula.length() && depth > 0; end++) {
            depth += formula.charAt(end) == '[' ? 1 : formula.charAt(end) == ']' ? -1 : 0;
        }
        indexNames.addAll(Parser.names(formula.substring(at, end)));
        keep(end);
    }

    /** Returns whether the exponent is a number. */
    private boolean exponent() {
        int start = past(at, c -> "^*(+- ".indexOf(c) >= 0);
        int end = Tokens.numberEnd(formula, start);
        keep(end);
        return end > start;
    }

    /** A number takes its signs along, so that a + 2 and a - 3 have one outline. Returns false if none is at the cursor. */
    private boolean number(boolean afterValue) {
        int start = formula.charAt(at) == ' ' ? at : past(at, c -> c == '+' || c == '-' || c == ' ');
        int end = Tokens.numberEnd(formula, start);
        if (end == start) {
            // Passing over all the signs at once keeps a long run of them linear.
            if (start > at + 1) {
                keep(start - 1);
            }
            return false;
        }
        double value = Double.parseDouble(formula.substring(start, end));
        int next = past(end, Character::isWhitespace);
        if (Double.isInfinite(value) || formula.startsWith("^", next) || formula.startsWith("**", next)) {
            keep(end);
            return true;
        }
        text.append(afterValue && start > at ? "+" : "").append(SLOT);
        for (; at < start; at++) {
            value = formula.charAt(at) == '-' ? -value : value;
        }
        numbers.add(value);
        at = end;
        return true;
    }
}
