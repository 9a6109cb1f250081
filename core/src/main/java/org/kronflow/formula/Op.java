package org.kronflow.formula;

/** What a node of an expression does. */
public enum Op {
    VARIABLE,
    CONSTANT,
    GATHER,
    CONCAT,
    SUM,
    MATMUL,
    SPARSE_MATRIX,
    SPARSE_TIMES,
    TIMES_SPARSE,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    SQUARE,
    /** One of the {@link ScalarFunction}s. */
    FUNCTION,
    LOG_SUM_EXP,
    /** Of each row of a matrix. */
    ROW_LOG_SUM_EXP,
    /** The rows of a constant that a minibatch draws. */
    DRAWN_ROWS,
    ABS,
    MAX,
    MAX_OF,
    NORM,
    /** Zero where every element is at most zero, and infinite elsewhere. */
    NONPOSITIVE,
    /** Zero on a set, and infinite elsewhere. */
    INSIDE,
    /** The distance from a set. */
    DISTANCE,
    USER_SMOOTH,
    USER_KINKED,
    /** A method's operator, such as a Laplacian or a prox. */
    OPERATOR;

    public boolean kinked() {
        return switch (this) {
            case ABS, MAX, MAX_OF, NORM, NONPOSITIVE, INSIDE, DISTANCE, USER_KINKED -> true;
            default -> false;
        };
    }
}
