package org.kronflow.io.matpower;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.kronflow.InputException;

/** Evaluates MATLAB arithmetic on matrices, as far as case files use it. */
final class Expressions {
    private static final int MAX_NESTING = 100;
    private static final int MAX_GROWTH = 100_000;
    private static final List<List<String>> LEVELS = List.of(
            List.of("||", "|"),
            List.of("&&", "&"),
            List.of("==", "~=", "<=", ">=", "<", ">"),
            List.of(":"),
            List.of("+", "-"),
            List.of(".*", "./", "*", "/"));

    private final Source source;
    private final Function<String, @Nullable Matrix> variables;
    private boolean inBrackets;
    private boolean padRows;
    private int nesting;
    private int end = -1;

    Expressions(Source source, Function<String, @Nullable Matrix> variables) {
        this.source = source;
        this.variables = variables;
    }

    /** With {@code ragged}, short rows of a literal are padded with NaN. */
    Matrix statement(boolean ragged) {
        inBrackets = false;
        nesting = 0;
        end = -1;
        padRows = ragged;
        return binary(0);
    }

    private Matrix binary(int level) {
        if (level == LEVELS.size()) {
            return unary();
        }
        Matrix value = binary(level + 1);
        for (String op = operator(LEVELS.get(level)); op != null; op = operator(LEVELS.get(level))) {
            Matrix right = binary(level + 1);
            value = !op.equals(":")
                    ? Builtins.apply(op, value, right)
                    : source.take(":")
                            ? Builtins.range(value, right, binary(level + 1))
                            : Builtins.range(value, Matrix.scalar(1), right);
        }
        return value;
    }

    private @Nullable String operator(List<String> symbols) {
        source.skipBlanks();
        // In brackets, "1 -2" is two elements and "1 - 2" is one.
        if (inBrackets
                && (source.peek() == '-' || source.peek() == '+')
                && (Source.blank(source.peek(-1)) || source.peek(-1) == '\n')
                && !Source.blank(source.peek(1))) {
            return null;
        }
        for (String symbol : symbols) {
            if (source.take(symbol)) {
                return symbol;
            }
        }
        return null;
    }

    private Matrix unary() {
        if (++nesting > MAX_NESTING) {
            throw new InputException("nested more than " + MAX_NESTING + " deep");
        }
        Matrix value;
        if (source.take("-") || source.take("\u2212")) {
            value = unary().map(x -> -x, false);
        } else if (source.take("+")) {
            value = unary();
        } else if (source.take("~")) {
            value = unary().map(x -> x == 0 ? 1 : 0, true);
        } else {
            value = power();
        }
        nesting--;
        return value;
    }

    private Matrix power() {
        Matrix value = primary();
        while (true) {
            if (source.peek() == '\'') {
                source.advance();
                value = value.transposed();
                continue;
            }
            String op = operator(List.of(".^", "^"));
            if (op == null) {
                return value;
            }
            value = Builtins.apply(op, value, source.take("-") ? primary().map(x -> -x, false) : primary());
        }
    }

    private Matrix primary() {
        source.skipBlanks();
        double number = source.number();
        if (!Double.isNaN(number)) {
            return Matrix.scalar(number);
        }
        if (source.take("[")) {
            return within(true, end, this::literal);
        }
        if (source.take("(")) {
            Matrix inner = within(false, end, () -> binary(0));
            source.expect(")");
            return inner;
        }
        String name = source.name();
        if (name.isEmpty()) {
            throw new InputException("expected a number before " + source.rest());
        }
        if (name.equals("end") && end >= 0) {
            return Matrix.scalar(end);
        }
        Matrix known = variables.apply(name);
        if (!inBrackets) {
            source.skipBlanks();
        }
        if (source.peek() != '(') {
            return known != null ? known : Builtins.constant(name);
        }
        source.advance();
        if (known != null) {
            int[][] places = subscripts(known, false);
            return known.select(places[0], places[1]);
        }
        List<Matrix> arguments = new ArrayList<>();
        do {
            arguments.add(within(false, end, () -> binary(0)));
        } while (source.take(","));
        source.expect(")");
        return Builtins.call(name, arguments);
    }

    private Matrix within(boolean brackets, int last, Supplier<Matrix> parse) {
        boolean outerBrackets = inBrackets;
        int outerEnd = end;
        inBrackets = brackets;
        end = last;
        Matrix value = parse.get();
        inBrackets = outerBrackets;
        end = outerEnd;
        return value;
    }

    /** The rows and the columns between parentheses, after the opening one. One subscript serves a vector. */
    int[][] subscripts(Matrix of, boolean mayGrow) {
        int room = mayGrow ? MAX_GROWTH : 0;
        int position = source.position();
        int line = source.line();
        if (Math.min(of.rows, of.columns) == 1) {
            int[] places = subscript(of.values.length, room);
            if (source.take(")")) {
                return of.rows == 1 ? new int[][] {{0}, places} : new int[][] {places, {0}};
            }
            source.rewind(position, line);
        }
        int[] rows = subscript(of.rows, room);
        source.expect(",");
        int[] columns = subscript(of.columns, room);
        source.expect(")");
        return new int[][] {rows, columns};
    }

    private int[] subscript(int length, int room) {
        return source.take(":")
                ? IntStream.range(0, length).toArray()
                : within(false, length, () -> binary(0)).subscripts(length + room);
    }

    private Matrix literal() {
        Literal literal = new Literal(padRows);
        while (true) {
            source.skipBlanks();
            char c = source.peek();
            if (source.atEnd()) {
                throw new InputException("the file ends inside a matrix");
            }
            if (c == ';' || c == '\n' || c == ']') {
                literal.endRow(source.line());
            }
            if (c == ';' || c == '\n' || c == ']' || c == ',') {
                source.advance();
                if (c == ']') {
                    return literal.matrix();
                }
            } else if (!plainNumber(literal)) {
                literal.add(binary(0));
                char after = source.peek(-1);
                if (!source.atStatementEnd() && source.peek() != ']' && !Source.blank(after) && after != '\n') {
                    throw new InputException("expected a blank or an operator before " + source.rest());
                }
            }
        }
    }

    /** The quick way for the usual cell: a number that no operator follows. */
    private boolean plainNumber(Literal literal) {
        int position = source.position();
        int line = source.line();
        boolean negative = source.peek() == '-';
        if (negative) {
            source.advance();
        }
        double value = source.number();
        int gap = 0;
        while (Source.blank(source.peek(gap))) {
            gap++;
        }
        char next = source.peek(gap);
        if (!Double.isNaN(value)
                && (next == ';'
                        || next == '\n'
                        || (gap > 0 && (source.digit(gap) || (next == '-' && source.digit(gap + 1)))))) {
            literal.add(negative ? -value : value);
            return true;
        }
        source.rewind(position, line);
        return false;
    }
}
