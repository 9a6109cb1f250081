package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import org.kronflow.InputException;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Parser;

/** The functions that a method has beyond a cost's, with the shapes that they take and give. */
enum Operator {
    GRAD("grad", "b", 'b'),
    SMOOTH_GRAD("smoothgrad", "b", 'b'),
    VIOLATION_GRAD("violationgrad", "b", 'b'),
    IMPLICIT("implicit", "bbs", 'b'),
    PROX("prox", "bs", 'b'),
    PROX_REST("proxrest", "bs", 'b'),
    ARGMIN("argmin", "bs", 'b'),
    PROJECT("project", "b", 'b'),
    PROJECT_SET("projectset", "b", 'b'),
    USAGE("usage", "b", 'b'),
    CONSTRAINTS("constraints", "b", 'c'),
    PULLBACK("pullback", "bc", 'b'),
    L("L", "v", 'v'),
    WEIGHTED_L("weighted", "vs", 'v'),
    W("W", "v", 'v'),
    R("R", "v", 'v'),
    C("C", "v", 'v'),
    NMAX("nmax", "v", 'v'),
    NMIN("nmin", "v", 'v'),
    AVERAGE("average", "v", 'v'),
    EDGE_SUM("edgesum", "b", 'b'),
    HEAR("hear", "bb", 'b'),
    LATEST("latest", "b", 'b'),
    PARTNER("partner", "v", 'v'),
    JOIN("join", "aa", 'a'),
    TOPK("topk", "vs", 'v'),
    RANDK("randk", "vs", 'v'),
    QUANTIZE("quantize", "vv", 'v'),
    SIGN("sign", "v", 'v'),
    FLOOR("floor", "v", 'v'),
    RAND("rand", "", 'b'),
    RANDN("randn", "", 'b'),
    COIN("coin", "", 's'),
    GAIN("gain", "s", 's'),
    WHERE("where", "vvv", 'v'),
    REMAINDER("%", "vv", 'v'),
    LESS("<", "vv", 'v'),
    AT_MOST("<=", "vv", 'v'),
    GREATER(">", "vv", 'v'),
    AT_LEAST(">=", "vv", 'v'),
    EQUAL("==", "vv", 'v'),
    UNEQUAL("!=", "vv", 'v');

    private final String word;

    /** b is an agent's block, c a value for each constraint, s a scalar, v any one length, and a anything: it gives all lengths together. A scalar serves for all. */
    private final String takes;

    private final char gives;

    Operator(String word, String takes, char gives) {
        this.word = word;
        this.takes = takes;
        this.gives = gives;
    }

    /** Whether it means anything where blocks differ in length. */
    boolean takesRaggedBlocks() {
        return switch (this) {
            case VIOLATION_GRAD,
                    IMPLICIT,
                    USAGE,
                    CONSTRAINTS,
                    PULLBACK,
                    WEIGHTED_L,
                    W,
                    R,
                    C,
                    NMAX,
                    NMIN,
                    AVERAGE,
                    PARTNER,
                    TOPK,
                    RANDK,
                    RAND,
                    RANDN -> false;
            default -> true;
        };
    }

    String word() {
        return word;
    }

    boolean compares() {
        return compareTo(LESS) >= 0;
    }

    static Parser.Operators of(int block, int conditions) {
        Map<String, Operator> all =
                Arrays.stream(values()).collect(Collectors.toMap(operator -> operator.word, operator -> operator));
        return new Parser.Operators() {
            @Override
            public Set<String> names() {
                return all.keySet().stream()
                        .filter(word -> Character.isLetter(word.charAt(0)))
                        .collect(Collectors.toSet());
            }

            @Override
            public Expr call(String name, List<Expr> args) {
                return requireNonNull(all.get(name)).call(args, block, conditions);
            }
        };
    }

    private Expr call(List<Expr> args, int block, int conditions) {
        if (args.size() != takes.length()) {
            throw new InputException(word + " takes " + takes.length()
                    + (takes.length() == 1 ? " argument" : " arguments") + ", not " + args.size());
        }
        if (gives == 'a') {
            return Algebra.concat(args);
        }
        int longest = args.stream().mapToInt(Expr::size).max().orElse(1);
        IntUnaryOperator length = kind -> kind == 'b' ? block : kind == 'c' ? conditions : kind == 'v' ? longest : 1;
        for (int k = 0; k < args.size(); k++) {
            int wanted = length.applyAsInt(takes.charAt(k));
            if (args.get(k).size() != 1 && args.get(k).size() != wanted) {
                throw new InputException("shapes differ: argument " + (k + 1) + " of " + word + " is "
                        + args.get(k).shape() + ", but must be a scalar"
                        + (wanted == 1 ? "" : " or have length " + wanted));
            }
        }
        return Expr.operator(this, length.applyAsInt(gives), args);
    }
}
