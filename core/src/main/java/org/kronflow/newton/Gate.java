package org.kronflow.newton;

import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;

/** One operation of a {@link Circuit}. Its elements fill consecutive slots, and its arguments may lie anywhere. */
abstract class Gate {
    final Circuit circuit;
    final Op op;
    final int slot;
    final int size;
    final int[] a;
    final int[] b;

    Gate(Circuit circuit, Expr expr, int slot, int[] a, int[] b) {
        this.circuit = circuit;
        this.slot = slot;
        this.a = a;
        this.b = b;
        op = expr.op();
        size = expr.size();
    }

    /** Sets the values, and the magnitudes of the numbers that went into them. */
    abstract void forward();

    /** Passes the adjoints on to the arguments. */
    abstract void backward();

    /** Adds a multiple of element k's gradient. */
    abstract void addGradient(int k, double weight, SparseVector into);

    /** Adds this operation's own second derivatives, times its adjoints. */
    abstract void addHessian(Hessian into);
}
