package org.kronflow.formula;

import org.jspecify.annotations.Nullable;
import org.kronflow.function.Column;

/** The variable, or a constant. The tape loads both. */
final class LeafStep extends Step {
    private final @Nullable Column column;

    LeafStep(Expr expr, int slot, @Nullable Column column) {
        super(expr, slot, new Step[0]);
        this.column = column;
    }

    void load(Frame frame, boolean sameLanes) {
        if (column == null || (sameLanes && column.uniform())) {
            return;
        }
        int m = frame.lanes;
        int first = frame.span.first();
        double[] data = column.data();
        if (m == 1 || (size == 1 && !column.uniform())) {
            System.arraycopy(data, column.start(first), frame.value, slot * m, size * m);
            return;
        }
        for (int lane = 0; lane < m; lane++) {
            int start = column.start(first + lane);
            for (int k = 0; k < size; k++) {
                frame.value[(slot + k) * m + lane] = data[start + k];
            }
        }
    }

    @Override
    void forward(Frame frame) {}

    @Override
    void backward(Frame frame) {}
}
