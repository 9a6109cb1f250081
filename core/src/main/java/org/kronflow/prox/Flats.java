package org.kronflow.prox;

import org.kronflow.batch.BatchSet;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Planes;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Pointwise;
import org.kronflow.tile.Tile;

/** One halfspace, or an affine set. The rows are made orthonormal once, so a projection is two products. */
public final class Flats implements BatchSet {
    private final int dimension;
    private final int rows;
    private final boolean equality;
    private final Planes normals;
    private final Planes levels;
    private final int room;
    private final double[][] scratch;

    Flats(int dimension, int count, int workers, Column matrix, Column bounds, boolean equality) {
        this.dimension = dimension;
        this.equality = equality;
        rows = matrix.size() / dimension;
        int distinct = Column.distinct(count, matrix, bounds);
        double[] a = new double[distinct * matrix.size()];
        double[] b = new double[distinct * rows];
        for (int agent = 0; agent < distinct; agent++) {
            System.arraycopy(matrix.data(), matrix.start(agent), a, agent * matrix.size(), matrix.size());
            for (int row = agent * rows; row < (agent + 1) * rows; row++) {
                b[row] = bounds.get(agent, row - agent * rows);
                orthonormalise(a, b, agent * rows, row);
            }
        }
        normals = new Planes(new Column(a, matrix.size()), count);
        levels = new Planes(new Column(b, rows), count);
        room = Math.min(count, Tile.MAX_AGENTS);
        scratch = new double[workers][2 * room];
    }

    /** A row that depends on earlier ones becomes zero; whether it contradicts them is tested elsewhere. */
    private void orthonormalise(double[] a, double[] b, int firstRow, int row) {
        int at = row * dimension;
        double original = Math.sqrt(Dense.dot(a, at, a, at, dimension));
        double[] along = new double[row - firstRow];
        double length = Dense.orthogonalise(a, firstRow * dimension, along.length, dimension, along, 0);
        b[row] -= Dense.dot(along, 0, b, firstRow, along.length);
        double factor = length > 1e-11 * original ? 1 / length : 0;
        Linear.affine(a, at, factor, a, at, 0, dimension);
        b[row] = factor == 0 ? 0 : b[row] * factor;
    }

    public int rows() {
        return rows;
    }

    public boolean equality() {
        return equality;
    }

    /** The orthonormal rows, end to end. */
    public Planes normals() {
        return normals;
    }

    public Planes levels() {
        return levels;
    }

    @Override
    public void project(Lanes out, Lanes x, Span span) {
        int n = span.count();
        int first = span.first();
        double[] excess = scratch[span.worker()];
        for (int row = 0; row < rows; row++) {
            Linear.affine(excess, 0, -1, levels.data(), levels.at(row, first), 0, n);
            for (int k = 0; k < dimension; k++) {
                Pointwise.multiplyAdd(
                        excess,
                        0,
                        excess,
                        0,
                        1,
                        normals.data(),
                        normals.at(row * dimension + k, first),
                        x.data(),
                        x.at(k),
                        n);
            }
            if (!equality) {
                Pointwise.max(excess, 0, excess, 0, excess, room, n);
            }
            Lanes from = row == 0 ? x : out;
            for (int k = 0; k < dimension; k++) {
                Pointwise.multiplyAdd(
                        out.data(),
                        out.at(k),
                        from.data(),
                        from.at(k),
                        -1,
                        normals.data(),
                        normals.at(row * dimension + k, first),
                        excess,
                        0,
                        n);
            }
        }
    }
}
