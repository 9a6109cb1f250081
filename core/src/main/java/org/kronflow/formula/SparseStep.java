package org.kronflow.formula;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.kronflow.kernel.Reductions;

/** A x or v A, where each agent has its own rows of one sparse matrix. */
final class SparseStep extends Step {
    private final Expr.Sparse sparse;

    private @Nullable RowSampler sampler;
    private boolean rowByRow;
    private int[][] drawn = new int[0][];
    private boolean[][] taken = new boolean[0][];

    private final DataBlock[] blocks;
    private final double[][] rooms;
    private final double[][] spills;

    SparseStep(Expr expr, int slot, Step[] args, int workers) {
        super(expr, slot, args);
        sparse = expr.arg(0).sparseMatrix();
        boolean laidOut = DataBlock.suits(sparse.rows(), sparse.columns());
        blocks = Arrays.stream(sparse.firstRows())
                .filter(_ -> laidOut)
                .mapToObj(first -> sparse.matrix().block(first, sparse.rows(), sparse.columns()))
                .toArray(DataBlock[]::new);
        rooms = new double[workers][laidOut ? DataBlock.room(sparse.rows(), sparse.columns()) : 0];
        spills = new double[workers][Reductions.SPILL];
    }

    /** With {@code independent}, no row's term depends on another row, so rows that are not drawn need no value. */
    void sample(RowSampler rows, boolean independent) {
        sampler = op == Op.SPARSE_TIMES ? rows : null;
        rowByRow = independent;
        drawn = new int[rooms.length][sparse.rows()];
        taken = new boolean[rooms.length][sparse.rows()];
    }

    @Override
    void forward(Frame frame) {
        Arrays.fill(frame.value, slot * frame.lanes, (slot + size) * frame.lanes, 0);
        if (sampler != null && rowByRow) {
            onDrawnRows(frame, sampler, true);
        } else {
            accumulate(frame, frame.value, slot, args[1].slot, op == Op.TIMES_SPARSE);
        }
    }

    @Override
    void backward(Frame frame) {
        if (sampler != null) {
            onDrawnRows(frame, sampler, false);
        } else {
            accumulate(frame, frame.adjoint, args[1].slot, slot, op == Op.SPARSE_TIMES);
        }
    }

    /** The backward pass is scaled, so that the gradient has no bias. */
    private void onDrawnRows(Frame frame, RowSampler rows, boolean forward) {
        int m = frame.lanes;
        int worker = frame.span.worker();
        for (int lane = 0; lane < m; lane++) {
            int first = sparse.firstRows()[frame.span.first() + lane];
            int count = rows.draw(drawn[worker], taken[worker], worker, frame.span.agent(lane));
            for (int k = 0; k < count; k++) {
                int row = drawn[worker][k];
                int at = (slot + row) * m + lane;
                if (forward) {
                    frame.value[at] = sparse.matrix().dot(first + row, frame.value, args[1].slot * m + lane, m);
                } else {
                    sparse.matrix()
                            .addTo(
                                    first + row,
                                    frame.adjoint[at] * sparse.rows() / count,
                                    frame.adjoint,
                                    args[1].slot * m + lane,
                                    m);
                }
            }
        }
    }

    private void accumulate(Frame frame, double[] v, int out, int in, boolean transposed) {
        int m = frame.lanes;
        SparseRows matrix = sparse.matrix();
        for (int lane = 0; lane < m; lane++) {
            if (blocks.length > 0) {
                blocks[frame.span.first() + lane].accumulate(
                        transposed,
                        v,
                        out * m + lane,
                        in * m + lane,
                        m,
                        rooms[frame.span.worker()],
                        spills[frame.span.worker()]);
                continue;
            }
            int first = sparse.firstRows()[frame.span.first() + lane];
            for (int r = 0; r < sparse.rows(); r++) {
                if (transposed) {
                    matrix.addTo(first + r, v[(in + r) * m + lane], v, out * m + lane, m);
                } else {
                    v[(out + r) * m + lane] += matrix.dot(first + r, v, in * m + lane, m);
                }
            }
        }
    }
}
