package org.kronflow.prox;

import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.kronflow.formula.Column;
import org.kronflow.kernel.Dense;
import org.kronflow.kernel.Linear;
import org.kronflow.kernel.Proximal;

/** The flat-faced parts of one agent's region: bounds, rows, a simplex and an l1 ball. */
final class Polytope {
    private static final double ROUNDING = 2e-15;

    /** Faces that are added between looks at the clock. */
    private static final int POLL_EVERY = 16;

    private final BooleanSupplier overdue;
    private final Region region;
    private final int n;
    private final int equalityRows;
    private final int rows;
    private final Column lowerBounds;
    private final Column upperBounds;
    private final double[] lower;
    private final double[] upper;
    private final double[] normals;
    private final double[] levels;
    private final double[] face;
    private final @Nullable ActiveSet active;
    private int agent;

    Polytope(Region region, BooleanSupplier overdue) {
        this.overdue = overdue;
        this.region = region;
        n = region.dimension();
        equalityRows = region.rows(region.equalities()) + (region.simplex() == null ? 0 : 1);
        rows = equalityRows + region.rows(region.inequalities());
        lowerBounds = region.lowerBounds();
        upperBounds = region.upperBounds();
        lower = new double[n];
        upper = new double[n];
        face = new double[n];
        normals = new double[Math.max(rows, 1) * n];
        levels = new double[rows];
        boolean oneMultiplier = region.l1Ball() == null ? rows <= 1 : rows == 0 && !region.bounded();
        active = oneMultiplier
                ? null
                : new ActiveSet(
                        n,
                        region.bounded() || region.simplex() != null || region.l1Ball() != null
                                ? n
                                : Math.min(n, rows));
    }

    void load(int agent) {
        this.agent = agent;
        Column simplex = region.simplex();
        for (int k = 0; k < n; k++) {
            lower[k] = simplex == null ? lowerBounds.get(agent, k) : Math.max(0, lowerBounds.get(agent, k));
            upper[k] = upperBounds.get(agent, k);
        }
        load(region.equalities(), 0);
        load(region.inequalities(), equalityRows);
        if (simplex != null) {
            Arrays.fill(normals, (equalityRows - 1) * n, equalityRows * n, 1);
            levels[equalityRows - 1] = simplex.get(agent, 0);
        }
    }

    private void load(Region.@Nullable Faces faces, int firstRow) {
        if (faces == null) {
            return;
        }
        System.arraycopy(
                faces.matrix().data(),
                faces.matrix().start(agent),
                normals,
                firstRow * n,
                faces.matrix().size());
        for (int row = 0; row < region.rows(faces); row++) {
            levels[firstRow + row] = faces.bounds().get(agent, row);
        }
    }

    /** Returns false if there is no point to project onto. */
    boolean project(double[] out, double[] x) {
        Region.Round l1Ball = region.l1Ball();
        if (active != null) {
            return addFaces(active, out, x);
        }
        if (l1Ball == null) {
            return Knapsack.project(out, x, lower, upper, normals, rows == 0 ? 0 : levels[0], equalityRows == 1);
        }
        // Within its own orthant, an l1 ball is a box cut by one row.
        for (int k = 0; k < n; k++) {
            double centre = l1Ball.centre().get(agent, k);
            lower[k] = x[k] < centre ? Double.NEGATIVE_INFINITY : centre;
            upper[k] = x[k] < centre ? centre : Double.POSITIVE_INFINITY;
        }
        return Knapsack.project(out, x, lower, upper, face, l1Face(l1Ball, x), false);
    }

    /** Writes the face of the l1 ball that looks at the point, and returns its level. */
    private double l1Face(Region.Round ball, double[] point) {
        double level = ball.radius().get(agent, 0);
        for (int k = 0; k < n; k++) {
            face[k] = point[k] < ball.centre().get(agent, k) ? -1 : 1;
            level += face[k] * ball.centre().get(agent, k);
        }
        return level;
    }

    private boolean addFaces(ActiveSet set, double[] out, double[] x) {
        System.arraycopy(x, 0, out, 0, n);
        set.clear();
        double reach = Dense.maxAbs(x, 0, n);
        for (int pass = 0; pass < 100 * (rows + n); pass++) {
            reach = Math.max(reach, Dense.maxAbs(out, 0, n));
            double level = violatedFace(out, ROUNDING * n * reach);
            if (Double.isNaN(level) || ((pass + 1) % POLL_EVERY == 0 && overdue.getAsBoolean())) {
                break;
            }
            if (!set.add(out, face, level)) {
                // A face that depends on the active ones can look violated through rounding alone.
                if (!Double.isNaN(violatedFace(out, 1e-10 * reach))) {
                    return false;
                }
                break;
            }
        }
        Proximal.clamp(out, 0, out, 0, lower, 0, upper, 0, n);
        return true;
    }

    /** Writes the most violated face and returns its level, or NaN if none is farther than the slack. */
    private double violatedFace(double[] x, double slack) {
        double worst = slack;
        int chosen = -1;
        double sign = 1;
        for (int row = 0; row < rows; row++) {
            double excess = Dense.dot(normals, row * n, x, 0, n) - levels[row];
            if (excess <= 0 && row >= equalityRows) {
                continue;
            }
            double distance = Math.abs(excess) / Math.sqrt(Dense.dot(normals, row * n, normals, row * n, n));
            if (distance > worst) {
                worst = distance;
                chosen = row;
                sign = Math.signum(excess);
            }
        }
        for (int k = 0; k < n; k++) {
            double distance = Math.max(lower[k] - x[k], x[k] - upper[k]);
            if (distance > worst) {
                worst = distance;
                chosen = rows + k;
                sign = x[k] > upper[k] ? 1 : -1;
            }
        }
        Region.Round l1Ball = region.l1Ball();
        if (l1Ball != null) {
            double level = l1Face(l1Ball, x);
            if ((Dense.dot(face, 0, x, 0, n) - level) / Math.sqrt(n) > worst) {
                return level;
            }
        }
        if (chosen < 0) {
            return Double.NaN;
        }
        if (chosen < rows) {
            Linear.affine(face, 0, sign, normals, chosen * n, 0, n);
            return sign * levels[chosen];
        }
        Arrays.fill(face, 0);
        face[chosen - rows] = sign;
        return sign > 0 ? upper[chosen - rows] : -lower[chosen - rows];
    }
}
