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

    /** Whether anything reads its value. On a tape for gradients alone, nothing may. */
    boolean wanted = true;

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

    /** Makes room for frames of so many lanes. */
    void prepare(int lanes) {}

    /** Whether the backward pass needs the forward one, even if nothing reads the value. */
    boolean storesSlopes() {
        return false;
    }

    /** Whether its derivative needs the value of this argument. */
    boolean reads(int argument) {
        return true;
    }

    abstract void forward(Frame frame);

    /** Adds this step's adjoint, times its derivative, to its live arguments' adjoints. */
    abstract void backward(Frame frame);
}
