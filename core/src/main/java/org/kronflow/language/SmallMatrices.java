package org.kronflow.language;

import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.kronflow.Heap;
import org.kronflow.InputException;
import org.kronflow.compile.Call;
import org.kronflow.compile.Operand;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Functions;
import org.kronflow.formula.Op;
import org.kronflow.kernel.Dense;

/** An agent's own linear algebra. */
final class SmallMatrices {
    private SmallMatrices() {}

    static Expr expression(Operator operator, List<Expr> args) {
        Expr a = args.getFirst();
        Expr b = args.getLast();
        if (operator == Operator.OUTER) {
            int size = Heap.length((double) a.size() * b.size(), "an outer product");
            return Algebra.multiply(
                    Algebra.gather(
                            a, IntStream.range(0, size).map(k -> k / b.size()).toArray(), b.size()),
                    Algebra.gather(
                            b, IntStream.range(0, size).map(k -> k % b.size()).toArray(), b.size()));
        }
        if (operator == Operator.EYE) {
            int n = a.size() > 1 ? a.size() : Functions.whole(a, "the size of eye");
            if (n < 1) {
                throw new InputException("eye needs at least one row");
            }
            return Expr.constant(
                    Column.of(IntStream.range(0, Heap.length((double) n * n, "eye"))
                            .mapToDouble(k -> k % (n + 1) == 0 ? 1 : 0)
                            .toArray()),
                    n);
        }
        int n = Math.max(1, a.columns());
        if (a.size() == 1) {
            return Algebra.binary(Op.DIVIDE, b, a);
        }
        if (a.size() != n * n || b.size() / Math.max(1, b.columns()) != n) {
            throw new InputException("solve takes a square matrix and a right-hand side with as many rows, not "
                    + a.shape() + " and " + b.shape());
        }
        return Expr.operator(operator, b.size(), b.columns(), args);
    }

    /** By elimination with partial pivoting. A singular matrix gives numbers that are not finite. */
    static Call solver(int n, int sides, int workers, IntUnaryOperator rowsOfAgent) {
        int width = n + sides;
        double[][] rooms = new double[workers][n * width];
        return Call.of("a small linear solve for each agent", (tile, out, args) -> {
            double[] m = rooms[tile.worker()];
            for (int lane = 0; lane < out.count(tile); lane++) {
                for (int k = 0; k < m.length; k++) {
                    Operand from = args[k % width < n ? 0 : 1];
                    m[k] = from.data()[
                            from.at(tile, k % width < n ? k / width * n + k % width : k / width * sides + k % width - n)
                                    + lane];
                }
                int rows = rowsOfAgent.applyAsInt(tile.from() + lane);
                eliminate(m, rows, width);
                for (int k = 0; k < n * sides; k++) {
                    out.data()[out.at(tile, k) + lane] = k / sides < rows ? m[k / sides * width + n + k % sides] : 0;
                }
            }
        });
    }

    private static void eliminate(double[] m, int n, int width) {
        for (int p = 0; p < n; p++) {
            int best = p;
            for (int r = p + 1; r < n; r++) {
                best = Math.abs(m[r * width + p]) > Math.abs(m[best * width + p]) ? r : best;
            }
            double pivot = m[best * width + p];
            for (int c = p; c < width; c++) {
                double scaled = m[best * width + c] / pivot;
                m[best * width + c] = m[p * width + c];
                m[p * width + c] = scaled;
            }
            for (int r = 0; r < n; r++) {
                if (r != p) {
                    Dense.add(m, r * width + p, -m[r * width + p], m, p * width + p, width - p);
                }
            }
        }
    }
}
