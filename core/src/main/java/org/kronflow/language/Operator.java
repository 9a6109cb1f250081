package org.kronflow.language;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import org.kronflow.Heap;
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
    COST("cost", "b", 's'),
    HESSIAN("hessian", "b", 'm'),
    LMO("lmo", "b", 'b'),
    L("L", "v", 'v'),
    WEIGHTED_L("weighted", "vs", 'v'),
    W("W", "v", 'v'),
    R("R", "v", 'v'),
    C("C", "v", 'v'),
    NMAX("nmax", "v", 'v'),
    NMIN("nmin", "v", 'v'),
    AVERAGE("average", "v", 'v'),
    PARTNER("partner", "v", 'v'),
    OTHER("other", "v", 'v'),
    HEAR("hear", "vv", 'v'),
    LATEST("latest", "v", 'v'),
    EDGE_SUM("edgesum", "v", 'v'),
    EDGE_MAX("edgemax", "v", 'v'),
    EDGE_MIN("edgemin", "v", 'v'),
    EDGE_RANK("edgerank", "v", 'v'),
    BROADCAST("broadcast", "vs", 'v'),
    /** What a broadcast last sent. It is a name within the test, not a function. */
    LAST("(last)", "", 'v'),
    PAST("past", "vs", 'v'),
    JOIN("join", "aa", 'a'),
    SOLVE("solve", "aa", 'a'),
    EYE("eye", "a", 'a'),
    OUTER("outer", "aa", 'a'),
    TOPK("topk", "vs", 'v'),
    RANDK("randk", "vs", 'v'),
    QSGD("qsgd", "vs", 'v'),
    COMPRESS("compress", "vss", 'v'),
    QUANTIZE("quantize", "vv", 'v'),
    SIGN("sign", "v", 'v'),
    FLOOR("floor", "v", 'v'),
    RAND("rand", "", 'b'),
    RANDN("randn", "", 'b'),
    EDGE_RAND("edgerand", "", 'b'),
    EDGE_RANDN("edgerandn", "", 'b'),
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

    private static final Map<String, Operator> BY_WORD =
            Arrays.stream(values()).collect(Collectors.toMap(Operator::word, operator -> operator));
    private static final Set<String> NAMES = BY_WORD.keySet().stream()
            .filter(word -> Character.isLetter(word.charAt(0)))
            .collect(Collectors.toSet());

    private final String word;

    /**
     * b is an agent's block, m a square matrix of such rows, c a value for each constraint, s a scalar, v any one shape, and a
     * anything. A scalar serves for all.
     */
    private final String takes;

    private final char gives;

    Operator(String word, String takes, char gives) {
        this.word = word;
        this.takes = takes;
        this.gives = gives;
    }

    /** Whether it means anything in a partitioned problem. */
    boolean takesRaggedBlocks() {
        return compares()
                || switch (this) {
                    case GRAD,
                            SMOOTH_GRAD,
                            PROX,
                            PROX_REST,
                            ARGMIN,
                            PROJECT,
                            PROJECT_SET,
                            L,
                            HEAR,
                            LATEST,
                            EDGE_SUM,
                            QUANTIZE,
                            SIGN,
                            FLOOR,
                            COIN,
                            GAIN,
                            WHERE,
                            REMAINDER -> true;
                    default -> false;
                };
    }

    String word() {
        return word;
    }

    boolean compares() {
        return compareTo(LESS) >= 0;
    }

    /** Whether its value is one that jumps when its arguments move a little. */
    boolean jumps() {
        return compares()
                || List.of(SIGN, FLOOR, QUANTIZE, TOPK, QSGD, COMPRESS, EDGE_RANK, LMO)
                        .contains(this);
    }

    boolean givesBlock() {
        return gives == 'b';
    }

    /** In a partitioned problem, which is {@code ragged}, whatever lies on an edge is a block. */
    static Parser.Operators of(int block, int conditions, boolean ragged) {
        return new Parser.Operators() {
            @Override
            public Set<String> names() {
                return NAMES;
            }

            @Override
            public Expr call(String name, List<Expr> args) {
                return requireNonNull(BY_WORD.get(name)).call(args, block, conditions, ragged);
            }

            @Override
            public Map<String, Expr> namesAfter(String function, Expr first) {
                return function.equals(BROADCAST.word)
                        ? Map.of("last", Expr.operator(LAST, first.size(), first.columns(), List.of(first)))
                        : Map.of();
            }
        };
    }

    private Expr call(List<Expr> args, int block, int conditions, boolean ragged) {
        if (args.size() != takes.length()) {
            throw new InputException(word + " takes " + takes.length()
                    + (takes.length() == 1 ? " argument" : " arguments") + ", not " + args.size());
        }
        if (gives == 'a') {
            return this == JOIN ? Algebra.concat(args) : SmallMatrices.expression(this, args);
        }
        Expr widest =
                args.stream().reduce((a, b) -> b.size() > a.size() ? b : a).orElse(Expr.number(0));
        int any = ragged && List.of(HEAR, LATEST, EDGE_SUM).contains(this) ? block : widest.size();
        IntUnaryOperator length = kind -> kind == 'b'
                ? block
                : kind == 'c'
                        ? conditions
                        : kind == 'v' ? any : kind == 'm' ? Heap.length((double) block * block, "a Hessian") : 1;
        for (int k = 0; k < args.size(); k++) {
            int wanted = length.applyAsInt(takes.charAt(k));
            if (args.get(k).size() != 1 && args.get(k).size() != wanted) {
                throw new InputException("shapes differ: argument " + (k + 1) + " of " + word + " is "
                        + args.get(k).shape() + ", but must be a scalar"
                        + (wanted == 1 ? "" : " or have length " + wanted));
            }
        }
        return Expr.operator(
                this, length.applyAsInt(gives), gives == 'v' ? widest.columns() : gives == 'm' ? block : 0, args);
    }
}
