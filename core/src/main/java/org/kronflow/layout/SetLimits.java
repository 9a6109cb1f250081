package org.kronflow.layout;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.kronflow.formula.Algebra;
import org.kronflow.formula.Column;
import org.kronflow.formula.Expr;
import org.kronflow.formula.Op;
import org.kronflow.prox.Region;

/** The flat parts of a set, beyond its bounds, as values that must not be positive. */
public final class SetLimits {
    private SetLimits() {}

    public static List<Expr> of(Region region, Expr x) {
        List<Expr> limits = new ArrayList<>();
        if (region.l1Ball() instanceof Region.Round(Column centre, Column radius)) {
            limits.add(Algebra.subtract(
                    Algebra.sum(Algebra.unary(Op.ABS, Algebra.subtract(x, Expr.constant(centre, 0)))),
                    Expr.constant(radius, 0)));
        }
        Optional.ofNullable(region.inequalities()).ifPresent(faces -> limits.add(excess(faces, x)));
        Optional.ofNullable(region.equalities()).ifPresent(faces -> limits.addAll(bothWays(excess(faces, x))));
        Column total = region.simplex();
        if (total != null) {
            limits.add(Algebra.negate(x));
            limits.addAll(bothWays(Algebra.subtract(Algebra.sum(x), Expr.constant(total, 0))));
        }
        return limits;
    }

    private static Expr excess(Region.Faces faces, Expr x) {
        return Algebra.subtract(
                Algebra.matmul(Expr.constant(faces.matrix(), x.size()), x), Expr.constant(faces.bounds(), 0));
    }

    private static List<Expr> bothWays(Expr values) {
        return List.of(values, Algebra.negate(values));
    }
}
