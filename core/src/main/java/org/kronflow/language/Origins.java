package org.kronflow.language;

import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.stream.IntStream;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;

/**
 * Which component of the agent's point each element of a value stands for, if any. That decides whether the element is
 * private, and whether a shorter agent has it at all.
 */
final class Origins {
    static final int NONE = -1;

    private final IdentityHashMap<Expr, int[]> known = new IdentityHashMap<>();

    static int[] ofBlock(int length) {
        return IntStream.range(0, length).toArray();
    }

    static int[] none(int length) {
        return IntStream.generate(() -> NONE).limit(length).toArray();
    }

    static boolean any(int[] origins) {
        return Arrays.stream(origins).anyMatch(origin -> origin != NONE);
    }

    void declare(Expr variable, int[] origins) {
        known.put(variable, origins);
    }

    int[] of(Expr e) {
        int[] origins = known.get(e);
        if (origins == null) {
            origins = infer(e);
            known.put(e, origins);
        }
        return origins;
    }

    private int[] infer(Expr e) {
        if (e.op() == Op.OPERATOR && ((Operator) e.payload()).givesBlock()) {
            return ofBlock(e.size());
        }
        return switch (e.op()) {
            case GATHER ->
                e.arg(0).size() == 1
                        ? none(e.size())
                        : Arrays.stream(e.indices()).map(k -> of(e.arg(0))[k]).toArray();
            case CONCAT ->
                e.args().stream().flatMapToInt(arg -> Arrays.stream(of(arg))).toArray();
            case SUM, NORM, MAX_OF, LOG_SUM_EXP, ROW_LOG_SUM_EXP -> none(e.size());
            // A linear map of a point onto as many components is a point.
            default ->
                e.args().stream()
                        .filter(arg -> arg.size() == e.size())
                        .map(this::of)
                        .filter(Origins::any)
                        .findFirst()
                        .orElseGet(() -> none(e.size()));
        };
    }
}
