package org.kronflow.formula;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;
import org.kronflow.Text;

/** Parses a formula by recursive descent, checking shapes as it goes. The grammar can only compute. */
public final class Parser {
    static final int MAX_LENGTH = 1_000_000;
    static final int MAX_NESTING = 100;

    private final Tokens tokens;
    private Map<String, Expr> names;
    private final @Nullable Operators operators;
    private int nesting;
    private boolean countedBack;

    /** Where (rows, columns) is a shape. Anywhere else it is more likely a decimal comma. */
    private int shapeNesting;

    /** What a method's formulas have beyond a cost's: more functions, comparisons and remainders. */
    public interface Operators {
        Set<String> names();

        Expr call(String name, List<Expr> args);

        /** The names that a function gives to the arguments after its first. */
        Map<String, Expr> namesAfter(String function, Expr first);
    }

    private Parser(String text, Map<String, Expr> names) {
        this(text, 0, names, null);
    }

    private Parser(String text, int shift, Map<String, Expr> names, @Nullable Operators operators) {
        this.operators = operators;
        if (text.length() > MAX_LENGTH) {
            throw new InputException("a formula may have at most " + MAX_LENGTH + " characters");
        }
        tokens = new Tokens(text, shift);
        this.names = names;
    }

    public static Expr expression(String text, Map<String, Expr> names) {
        Parser parser = new Parser(text, names);
        Expr value = parser.sum();
        parser.requireEnd();
        return parser.located(0, () -> Algebra.dense(value));
    }

    /** Parses {@code a <= b}, or a chain of such, into values that must not be positive. An equality gives two. */
    public static Expr inequality(String text, Map<String, Expr> names) {
        return new Parser(text, names).relation(true);
    }

    /** Parses {@code h}, {@code a = b} or {@code a == b} into values that must be zero. */
    public static Expr equality(String text, Map<String, Expr> names) {
        return new Parser(text, names).relation(false);
    }

    /** Parses a method's formula from {@code from} on. The text starts {@code shift} columns into its line. */
    public static Expr ofMethod(String text, int from, int shift, Map<String, Expr> names, Operators operators) {
        Parser parser = new Parser(text, shift, names, operators);
        parser.tokens.expect(text.substring(0, from).strip());
        Expr value = parser.comparison();
        parser.requireEnd();
        return value;
    }

    /** The text of the first argument in the first call of a function. */
    public static Optional<String> firstArgument(String text, String function) {
        Matcher call = Pattern.compile("\\b" + function + "\\s*\\(").matcher(text);
        int depth = 0;
        for (int at = call.find() ? call.end() : text.length(); at < text.length(); at++) {
            if (depth == 0 && text.charAt(at) == ',') {
                return Optional.of(text.substring(call.end(), at));
            }
            depth += "([".indexOf(text.charAt(at)) >= 0 ? 1 : ")]".indexOf(text.charAt(at)) >= 0 ? -1 : 0;
        }
        return Optional.empty();
    }

    /** The names that a formula reads, other than functions. Mistakes in it are left for the parser to report. */
    public static Set<String> names(String text) {
        Set<String> names = new HashSet<>();
        for (Tokens tokens = new Tokens(text, 0); !tokens.atEnd(); ) {
            String name = tokens.name();
            if (name.isEmpty() && tokens.number().isEmpty()) {
                tokens.skip();
            } else if (!name.isEmpty() && !tokens.sees("(")) {
                names.add(name);
            }
        }
        return names;
    }

    private Expr comparison() {
        Expr left = sum();
        int at = tokens.position();
        for (String symbol : List.of("<=", ">=", "==", "!=", "<", ">")) {
            if (tokens.take(symbol)) {
                Expr right = sum();
                return operators != null
                        ? operator(at, symbol, List.of(left, right))
                        : located(at, () -> Composites.compare(symbol, left, right));
            }
        }
        return left;
    }

    private Expr operator(int at, String name, List<Expr> args) {
        return located(at, () -> requireNonNull(operators).call(name, args));
    }

    private Expr call(int at, String name, List<Expr> args) {
        if (operators == null && name.equals("where")) {
            return located(at, () -> Composites.where(args));
        }
        if (operators == null || Functions.NAMES.contains(name)) {
            return located(at, () -> Functions.call(name, args));
        }
        if (!operators.names().contains(name)) {
            throw tokens.error(
                    at,
                    Text.unknown(
                            "function",
                            name,
                            Stream.concat(operators.names().stream(), Functions.NAMES.stream())
                                    .toList()));
        }
        return operator(at, name, args);
    }

    private Expr relation(boolean inequality) {
        List<Expr> parts = new ArrayList<>();
        Expr left = sum();
        while (true) {
            int at = tokens.position();
            boolean reversed = inequality && (tokens.take(">=") || tokens.take("≥"));
            boolean ordered = reversed || (inequality && (tokens.take("<=") || tokens.take("≤")));
            if (!ordered && !tokens.take("==") && !tokens.take("=")) {
                break;
            }
            Expr before = left;
            Expr after = sum();
            parts.add(located(at, () -> reversed ? Algebra.subtract(after, before) : Algebra.subtract(before, after)));
            if (inequality && !ordered) {
                if (!parts.getLast().isAffine()) {
                    throw tokens.error(at, "both sides of == must be affine, or the problem would not be convex");
                }
                parts.add(Algebra.negate(parts.getLast()));
            }
            left = after;
        }
        if (inequality && parts.isEmpty()) {
            throw tokens.unexpected("<=, >= or ==");
        }
        requireEnd();
        return parts.isEmpty() ? Algebra.dense(left) : Algebra.concat(parts);
    }

    private void requireEnd() {
        if (!tokens.atEnd()) {
            throw tokens.unexpected("an operator or the end");
        }
    }

    private Expr sum() {
        List<Expr> terms = new ArrayList<>(List.of(product()));
        Expr widest = terms.getFirst();
        while (tokens.sees("+") || tokens.sees("-")) {
            int at = tokens.position();
            boolean minus = tokens.take("-");
            Expr operand = product();
            Expr term = minus ? located(at, () -> Algebra.negate(operand)) : operand;
            Expr before = widest;
            located(at, () -> Algebra.binary(Op.ADD, before, term));
            widest = term.size() > widest.size() ? term : widest;
            terms.add(term);
        }
        return located(tokens.position(), () -> Algebra.total(terms));
    }

    private Expr product() {
        Expr value = signed();
        while (true) {
            int at = tokens.position();
            Expr left = value;
            if (tokens.take("*")) {
                Expr right = signed();
                value = located(at, () -> Algebra.multiply(left, right));
            } else if (tokens.take("/")) {
                Expr right = signed();
                value = located(at, () -> Algebra.binary(Op.DIVIDE, left, right));
            } else if (operators != null && tokens.take("%")) {
                value = operator(at, "%", List.of(left, signed()));
            } else if (tokens.take("@")) {
                Expr right = signed();
                value = located(at, () -> Algebra.matmul(left, right));
            } else {
                return value;
            }
        }
    }

    private Expr signed() {
        int at = tokens.position();
        if (++nesting > MAX_NESTING) {
            throw tokens.error(at, "nested more than " + MAX_NESTING + " deep");
        }
        Expr value;
        if (tokens.take("-")) {
            Expr operand = signed();
            value = located(at, () -> Algebra.negate(operand));
        } else {
            value = tokens.take("+") ? signed() : power();
        }
        nesting--;
        return value;
    }

    private Expr power() {
        Expr base = indexed();
        int at = tokens.position();
        if (!tokens.take("^") && !tokens.take("**")) {
            return base;
        }
        Expr exponent = signed();
        return located(at, () -> Algebra.power(base, exponent));
    }

    private Expr indexed() {
        Expr value = atom();
        while (tokens.sees("[") || tokens.sees(".T")) {
            if (tokens.take(".T")) {
                value = Algebra.transpose(value);
                continue;
            }
            tokens.expect("[");
            do {
                value = index(value);
            } while (tokens.take(","));
            tokens.expect("]");
        }
        return value;
    }

    private Expr index(Expr value) {
        int at = tokens.position();
        int length = located(at, () -> Algebra.dense(value)).size() / Math.max(1, value.columns());
        countedBack = false;
        int from = tokens.sees(":") ? 0 : place(length);
        boolean range = tokens.take(":");
        int to = !range ? from + 1 : tokens.sees("]") ? length : place(length);
        if (from < 0 || to > length || from >= to) {
            throw tokens.error(
                    at, "the index is outside " + value.shape() + ", or selects nothing; indices count from 0");
        }
        if (range && tokens.sees(",")) {
            throw tokens.error(at, "only the last index may be a range");
        }
        Expr slice = Algebra.slice(value, from, to, range);
        return countedBack && !slice.equals(value) ? slice.countedFromEnd() : slice;
    }

    private int place(int length) {
        int at = tokens.position();
        Expr index = sum();
        int value = (int) located(at, () -> Expr.number(Functions.whole(index, "an index")))
                .column()
                .get(0, 0);
        countedBack |= value < 0;
        return value < 0 ? value + length : value;
    }

    private Expr atom() {
        int at = tokens.position();
        OptionalDouble number = tokens.number();
        if (number.isPresent()) {
            return Expr.number(number.getAsDouble());
        }
        if (tokens.take("(")) {
            if (nesting == shapeNesting) {
                List<Expr> items = items(")");
                return items.size() == 1 ? items.getFirst() : located(at, () -> Algebra.list(items));
            }
            Expr inner = comparison();
            tokens.expect(")");
            return inner;
        }
        if (tokens.take("[")) {
            List<Expr> items = items("]");
            return located(at, () -> Algebra.list(items));
        }
        String word = tokens.name();
        String name = operators != null
                        && List.of("edge", "agent").contains(word)
                        && !names.containsKey(word)
                        && tokens.take(".")
                ? word + "." + tokens.name()
                : word;
        if (name.isEmpty()) {
            throw tokens.unexpected("a number, a name or '('");
        }
        if (tokens.take("(")) {
            int outer = shapeNesting;
            shapeNesting = name.equals("reshape") ? nesting + 1 : 0;
            List<Expr> args = !Functions.NAMES.contains(name) && tokens.take(")") ? List.of() : items(")", name);
            shapeNesting = outer;
            return call(at, name, args);
        }
        Expr known = names.get(name);
        if (known != null) {
            return known;
        }
        if (name.equals("pi")) {
            return Expr.number(Math.PI);
        }
        if (name.equalsIgnoreCase("inf")) {
            return Expr.number(Double.POSITIVE_INFINITY);
        }
        if (name.equals("x") && operators == null) {
            throw tokens.error(at, "this value cannot depend on x");
        }
        throw tokens.error(
                at,
                Functions.NAMES.contains(name)
                        ? name + " is a function, and needs arguments"
                        : Text.unknown("name", name, names.keySet()));
    }

    private List<Expr> items(String closer) {
        return items(closer, "");
    }

    private List<Expr> items(String closer, String function) {
        Map<String, Expr> outer = names;
        List<Expr> items = new ArrayList<>();
        do {
            if (!items.isEmpty() && (tokens.sees("axis=") || tokens.sees("axis ="))) {
                tokens.expect("axis");
                tokens.expect("=");
            }
            items.add(comparison());
            Map<String, Expr> more =
                    operators == null || items.size() > 1 ? Map.of() : operators.namesAfter(function, items.getFirst());
            if (!more.isEmpty()) {
                names = new HashMap<>(outer);
                names.putAll(more);
            }
        } while (tokens.take(","));
        names = outer;
        tokens.expect(closer);
        return items;
    }

    private Expr located(int position, Supplier<Expr> build) {
        try {
            return build.get();
        } catch (InputException e) {
            throw tokens.error(position, String.valueOf(e.getMessage()));
        }
    }
}
