package org.kronflow.formula;

/** One node of a tape, applied to all lanes at once. */
public abstract class Step {
    final Expr expr;
    final Op op;
    public final int size;
    public final int slot;
    final Step[] args;

    /** Whether the value depends on x, and so needs an adjoint. */
    final boolean live;

    /** Whether the value feeds into a kink. */
    public boolean nested;

    Step(Expr expr, int slot, Step[] args) {
        this.expr = expr;
        this.slot = slot;
        this.args = args;
        op = expr.op();
        size = expr.size();
        live = !expr.isConstant();
    }

    /** The slots this step takes, its value's first. */
    int slots() {
        return size;
    }

    abstract void forward(Frame frame);

    /** Adds this step's adjoint, times its derivative, to its live arguments' adjoints. */
    abstract void backward(Frame frame);
}
