package org.kronflow.formula;

/** The drawn rows of a constant that has a row for each row of data, such as the labels. */
final class DrawnRowsStep extends Step {
    private final RowSampler sampler;
    private final Column column;
    private final int width;
    private final int[][] drawn;
    private final boolean[][] taken;

    DrawnRowsStep(Expr expr, int slot, Step[] args, int workers) {
        super(expr, slot, args);
        Minibatch.Drawn source = (Minibatch.Drawn) expr.payload();
        sampler = source.sampler();
        column = source.values();
        width = column.size() / source.rows();
        drawn = new int[workers][source.rows()];
        taken = new boolean[workers][source.rows()];
    }

    @Override
    void forward(Frame frame) {
        int m = frame.lanes;
        int worker = frame.span.worker();
        for (int lane = 0; lane < m; lane++) {
            sampler.draw(drawn[worker], taken[worker], worker, frame.span.agent(lane));
            for (int k = 0; k < size; k++) {
                frame.value[(slot + k) * m + lane] =
                        column.get(frame.span.first() + lane, drawn[worker][k / width] * width + k % width);
            }
        }
    }

    @Override
    void backward(Frame frame) {}
}
