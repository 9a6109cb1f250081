package org.kronflow.formula;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The variable, or a constant. The tape loads both. */
final class LeafStep extends Step {
    private final @Nullable Column column;
    private @Nullable Planes planes;

    LeafStep(Expr expr, int slot, @Nullable Column column) {
        super(expr, slot, new Step[0]);
        this.column = column;
    }

    /** For a tape of many lanes: turning the constant once spares a transposition at every load. */
    void turn() {
        if (column != null && size > 1 && !column.uniform()) {
            planes = column.planes();
        }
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
        for (int k = 0; k < size; k++) {
            if (planes == null) {
                Arrays.fill(frame.value, (slot + k) * m, (slot + k + 1) * m, data[k]);
            } else {
                System.arraycopy(planes.data(), planes.at(k, first), frame.value, (slot + k) * m, m);
            }
        }
    }

    @Override
    void forward(Frame frame) {}

    @Override
    void backward(Frame frame) {}
}
