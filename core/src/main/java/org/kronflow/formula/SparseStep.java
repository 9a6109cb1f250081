package org.kronflow.formula;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A X or A' X, where each agent has its own rows of one matrix of data, and X is a vector or a matrix. */
final class SparseStep extends Step {
    private final Expr.Sparse sparse;

    /** The columns of X. */
    private final int width;

    private final DataBlock[] blocks;
    private final Multiplier[] multipliers;
    private final double[][] rooms;
    private @Nullable RowSampler sampler;
    private int[][] drawn = new int[0][];
    private boolean[][] taken = new boolean[0][];

    SparseStep(Expr expr, int slot, Step[] args, int workers) {
        super(expr, slot, args);
        sparse = expr.arg(0).sparseMatrix();
        width = Math.max(1, expr.arg(1).columns());
        boolean laidOut = DataBlock.suits(sparse.rows(), sparse.columns()) && !isCompact();
        blocks = Arrays.stream(sparse.firstRows())
                .filter(_ -> laidOut)
                .mapToObj(first -> DataBlock.of(sparse.matrix(), first, sparse.rows(), sparse.columns()))
                .toArray(DataBlock[]::new);
        multipliers = new Multiplier[workers];
        rooms = new double[workers]
                [laidOut
                        ? DataBlock.room(sparse.rows(), sparse.columns())
                        : copiesRows() ? size / width * sparse.columns() : 0];
    }

    /** Whether its value has the drawn rows only, as {@link Minibatch} makes it. */
    private boolean isCompact() {
        return op == Op.SPARSE_TIMES && size < sparse.rows() * width;
    }

    private boolean copiesRows() {
        return isCompact() && sparse.matrix().isDense();
    }

    /** How many agents in a row have the same data, as the copies of one agent do. */
    int sharing() {
        int[] firsts = sparse.firstRows();
        return (int)
                Arrays.stream(firsts).takeWhile(first -> first == firsts[0]).count();
    }

    @Override
    void prepare(int lanes) {
        int rows = blocks.length > 0 || copiesRows() ? Math.max(sparse.rows(), sparse.columns()) : 0;
        Arrays.setAll(multipliers, _ -> new Multiplier(rows, width * Math.min(lanes, sharing())));
    }

    void sample(RowSampler rows) {
        sampler = op == Op.SPARSE_TIMES ? rows : null;
        drawn = new int[rooms.length][sparse.rows()];
        taken = new boolean[rooms.length][sparse.rows()];
    }

    @Override
    boolean reads(int argument) {
        return false;
    }

    @Override
    void forward(Frame frame) {
        Arrays.fill(frame.value, slot * frame.lanes, (slot + size) * frame.lanes, 0);
        if (sampler != null && isCompact()) {
            onDrawnRows(frame, sampler, frame.value, true);
        } else {
            accumulate(frame, frame.value, slot, args[1].slot, op == Op.TIMES_SPARSE);
        }
    }

    @Override
    void backward(Frame frame) {
        if (sampler != null) {
            onDrawnRows(frame, sampler, frame.adjoint, false);
        } else {
            accumulate(frame, frame.adjoint, args[1].slot, slot, op == Op.SPARSE_TIMES);
        }
    }

    /** Where the value has all rows, the backward pass is scaled here, so that the gradient has no bias. */
    private void onDrawnRows(Frame frame, RowSampler rows, double[] v, boolean forward) {
        int m = frame.lanes;
        int worker = frame.span.worker();
        for (int lane = 0; lane < m; lane++) {
            int first = sparse.firstRows()[frame.span.first() + lane];
            int count = rows.draw(drawn[worker], taken[worker], worker, frame.span.agent(lane));
            int x = args[1].slot * m + lane;
            if (copiesRows()) {
                onCopiedRows(worker, first, count, v, slot * m + lane, x, m, forward);
                continue;
            }
            for (int k = 0; k < count; k++) {
                int row = first + drawn[worker][k];
                for (int c = 0, at = (slot + (isCompact() ? k : drawn[worker][k]) * width) * m + lane;
                        c < width;
                        c++, at += m) {
                    if (forward) {
                        v[at] = sparse.matrix().dot(row, v, x + c * m, width * m);
                    } else {
                        sparse.matrix()
                                .addTo(
                                        row,
                                        isCompact() ? v[at] : v[at] * sparse.rows() / count,
                                        v,
                                        x + c * m,
                                        width * m);
                    }
                }
            }
        }
    }

    private void onCopiedRows(
            int worker, int first, int count, double[] v, int product, int x, int m, boolean forward) {
        int features = sparse.columns();
        double[] rows = rooms[worker];
        for (int k = 0; k < count; k++) {
            System.arraycopy(
                    sparse.matrix().values(),
                    sparse.matrix().start(first + drawn[worker][k]),
                    rows,
                    k * features,
                    features);
        }
        if (forward) {
            multipliers[worker]
                    .by(v, x, width * m, m, features, width)
                    .dense(rows, 0, features, 1, count)
                    .addTo(v, product, width * m, m, count);
        } else {
            multipliers[worker]
                    .by(v, product, width * m, m, count, width)
                    .dense(rows, 0, 1, features, features)
                    .addTo(v, x, width * m, m, features);
        }
    }

    /** Lanes that share their rows are further columns of one product. */
    private void accumulate(Frame frame, double[] v, int out, int in, boolean transposed) {
        int m = frame.lanes;
        int[] firsts = sparse.firstRows();
        int agent = frame.span.first();
        for (int lane = 0, alike; lane < m; lane += alike) {
            alike = 1;
            if (blocks.length == 0) {
                rowByRow(firsts[agent + lane], v, out * m + lane, in * m + lane, m, transposed);
                continue;
            }
            while (lane + alike < m && firsts[agent + lane + alike] == firsts[agent + lane]) {
                alike++;
            }
            alike = width == 1 || alike == m ? alike : 1;
            blocks[agent + lane].accumulate(
                    transposed,
                    v,
                    out * m + lane,
                    in * m + lane,
                    width * m,
                    alike == 1 ? m : 1,
                    width * alike,
                    multipliers[frame.span.worker()],
                    rooms[frame.span.worker()]);
        }
    }

    private void rowByRow(int first, double[] v, int out, int in, int m, boolean transposed) {
        for (int c = 0; c < width * m; c += m) {
            for (int r = 0; r < sparse.rows(); r++) {
                if (transposed) {
                    sparse.matrix().addTo(first + r, v[in + c + r * width * m], v, out + c, width * m);
                } else {
                    v[out + c + r * width * m] += sparse.matrix().dot(first + r, v, in + c, width * m);
                }
            }
        }
    }
}
