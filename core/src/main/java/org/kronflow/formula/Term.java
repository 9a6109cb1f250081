package org.kronflow.formula;

import java.util.ArrayList;
import java.util.List;

/** One addend of a cost: the sum over elements of a constant weight times a body. */
public record Term(Expr weight, Expr body) {
    /** Splits a scalar cost at its sums and constant factors. Addends that do not depend on x are left out. */
    public static List<Term> split(Expr cost) {
        List<Term> terms = new ArrayList<>();
        split(Expr.number(1), cost, terms);
        return terms;
    }

    private static void split(Expr weight, Expr e, List<Term> terms) {
        if (e.isConstant() || weight.is(0)) {
            return;
        }
        if (e.op == Op.ADD || e.op == Op.SUBTRACT) {
            split(weight, e.arg(0), terms);
            split(e.op == Op.ADD ? weight : Algebra.negate(weight), e.arg(1), terms);
        } else if (e.op == Op.SUM) {
            split(weight, e.arg(0), terms);
        } else if (e.op == Op.MULTIPLY && (e.arg(0).isConstant() || e.arg(1).isConstant())) {
            int factor = e.arg(0).isConstant() ? 0 : 1;
            split(Algebra.multiply(weight, narrow(e.arg(factor))), e.arg(1 - factor), terms);
        } else if (e.op == Op.DIVIDE && e.arg(1).isConstant()) {
            split(Algebra.binary(Op.DIVIDE, weight, narrow(e.arg(1))), e.arg(0), terms);
        } else if (e.op == Op.GATHER && e.arg(0).size == 1) {
            split(Algebra.sum(Algebra.broadcast(weight, e)), e.arg(0), terms);
        } else {
            terms.add(new Term(weight, e));
        }
    }

    /** Undoes the broadcast of a scalar. */
    public static Expr narrow(Expr e) {
        return e.op == Op.GATHER && e.arg(0).size == 1 ? e.arg(0) : e;
    }

    public static Expr join(List<Term> terms) {
        return Algebra.total(terms.stream()
                .map(term -> Algebra.sum(Algebra.multiply(term.weight, term.body)))
                .toList());
    }
}
